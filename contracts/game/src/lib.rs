//! An example dApp: players move along a track, and can buy a boost.
//!
//! It shows how a contract tells the keys of one account apart.

pub mod contract;
pub mod msg;

mod play;

type Result<T> = std::result::Result<T, subkey_api::Refusal>;
