//! What a permission allows or a message does, in words, and the risks in it.
//!
//! A credential or permission is checked before it is described, so one that the account would
//! refuse is an error here too. Nothing here reads a clock, a file or a node, so a browser can run
//! it.
//!
//! ```
//! use cosmwasm_std::Timestamp;
//! use subkey_explain::{Document, Explanation, Offline, json};
//!
//! let text = r#"{"limited":{"permissioned_routes":[{"gov":{}}]}}"#;
//! let document = Document::read(json::parse(text)?)?;
//! let now = Timestamp::from_seconds(1_900_000_000);
//! let explanation = Explanation::of_document(&document, &Offline::default(), now)?;
//!
//! assert_eq!(explanation.statements()[0].text, "It may vote and deposit on proposals.");
//! assert!(explanation.warnings().any(|warning| warning.text.contains("no expiry")));
//! # Ok::<(), subkey_explain::Error>(())
//! ```

pub mod account;
mod allowances;
mod cover;
mod difference;
mod document;
mod draft;
mod error;
mod escape;
mod explanation;
mod fields;
mod grant;
mod history;
mod holder;
pub mod json;
mod messages;
mod narrator;
mod nominal;
mod offline;
mod risks;
mod stakes;
mod statement;
mod types;
mod units;
mod widening;
mod words;

pub use difference::Difference;
pub use document::{Document, Relay, read_request};
pub use draft::{Draft, FieldKind, Form, FormField, Loosening, Preset};
pub use error::Error;
pub use escape::escape;
pub use explanation::Explanation;
pub use grant::Grant;
pub use history::{Deed, Event};
pub use holder::Holder;
pub use messages::Messages;
pub use nominal::Holdings;
pub use offline::Offline;
pub use stakes::Stakes;
pub use statement::Statement;
pub use types::{NumberedPath, Types};
pub use units::{Shown, Unit, Units};

type Result<T> = std::result::Result<T, Error>;
