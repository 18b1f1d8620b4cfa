//! A simulated chain for Subkey accounts and the dApps that use them.
//!
//! Bank, staking and distribution are those of cw-multi-test. Messages, replies and errors follow
//! wasmd. The Subkey contracts run as native code or, with the `vm` feature, as compiled wasm with
//! a gas meter, so one test serves both.
//!
//! ```toml
//! [dev-dependencies]
//! subkey-sim = { path = "../subkey/packages/sim" }
//! ```
//!
//! ```
//! use cosmwasm_std::{Uint256, coins};
//! use serde_json::json;
//! use subkey_sim::{Backend, Chain, addr};
//!
//! let (alice, phone, shop) = (addr("alice"), addr("phone"), addr("shop"));
//! let mut chain = Chain::new(&Backend::Native)?;
//! chain.mint(&alice, &coins(5_000_000, "ustake"))?;
//! let account = chain.create_account(&alice, None, &coins(5_000_000, "ustake"))?;
//!
//! let add_key = json!({"add_sub_key": {
//!     "credential": {"address": phone},
//!     "permission": {"limited": {
//!         "permissioned_routes": [{"bank": {}}],
//!         "daily_spendable_allowance": [{"denom": "ustake", "amount": "100"}],
//!     }},
//! }});
//! chain.execute(&alice, &account, &add_key, &[])?;
//!
//! let send = json!({"bank": {"send": {"to_address": shop, "amount": coins(60, "ustake")}}});
//! let pay = json!({"execute": {"msgs": [send]}});
//! chain.execute(&phone, &account, &pay, &[])?;
//! let refusal = chain.execute(&phone, &account, &pay, &[]).unwrap_err();
//! assert_eq!(refusal.code(), Some("allowance_exceeded"));
//!
//! chain.wait(24 * 60 * 60);
//! chain.execute(&phone, &account, &pay, &[])?;
//! assert_eq!(chain.balance(&shop, "ustake"), Uint256::new(120));
//! # Ok::<(), subkey_sim::Error>(())
//! ```
//!
//! Add a contract of your own with [`Chain::store`] and [`Chain::instantiate`].
//!
//! # Differences from a node
//!
//! - Governance, IBC, slashing, crisis, custom messages and other protobuf types do not run. They
//!   fail the whole call with [`Error::Unsupported`], which no contract can catch.
//! - Transactions carry no signature or fee, except those of the `ante` feature. Gas limits bind
//!   only what [`Gas`] counts, so native contracts never reach them.
//! - Authz has only generic grants.
//! - Stake earns 10% a year less 5% commission, and unbonds in 21 days. Unbondings and
//!   redelegations in progress are not limited in number or order.
//! - The responses to bank, staking and distribution messages have their type URL but no fields.

mod address;
#[cfg(feature = "ante")]
pub mod ante;
mod chain;
mod code;
mod error;
mod example;
mod gas;
mod host;
pub mod scenario;
mod store;
#[cfg(test)]
mod tests;
mod token;

pub use address::addr;
pub use chain::{Backend, Chain, Receipt};
pub use cw_multi_test;
pub use error::Error;
pub use example::Example;
pub use gas::Gas;
