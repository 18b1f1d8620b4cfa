//! A smart account with many keys.
//!
//! Every request takes one way, whatever its entry:
//!
//! ```text
//! authenticate -> classify -> authorize -> charge -> dispatch
//! ```
//!
//! All entries share one `authorize`. The messages are in `subkey-api`, and the rules in `subkey-policy`.

pub mod contract;

mod ante;
mod assets;
mod authenticate;
mod authorize;
mod destroy;
mod dispatch;
mod events;
mod funds;
mod gas_key;
mod manage;
mod prune;
mod query;
mod relay;
mod request;
mod settings;
mod sponsor;
mod store;
mod tally;

type Result<T> = std::result::Result<T, subkey_api::Refusal>;
