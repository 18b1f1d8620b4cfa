//! A smart account with many keys.
//!
//! Every request takes one way, whatever its entry:
//!
//! ```text
//! authenticate -> classify -> authorize -> charge -> dispatch -> settle
//! ```
//!
//! `entry` has the ways in which a request arrives, `request` a file for each stage, and `manage`
//! what a request can do to the account itself. Imports run in that order, down to `store`. The
//! messages are in `subkey-api`, and the rules in `subkey-policy`.

pub mod contract;
#[doc(hidden)]
pub mod exports;

mod assets;
mod entry;
mod error;
mod events;
mod json;
mod loss;
mod manage;
mod prune;
mod query;
mod request;
mod store;
