//! An example dApp: players move along a track, and can buy a boost.
//!
//! It shows how a contract tells the keys of one account apart, lets in players who have no
//! account, and pays the fees of its guests.

pub mod contract;
pub mod msg;

mod guests;
mod play;

type Result<T> = std::result::Result<T, subkey_api::Refusal>;
