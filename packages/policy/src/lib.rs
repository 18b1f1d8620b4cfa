//! The rules of a limited key, free of storage.
//!
//! [`Reading::of`] says what a message does. [`Rules::judge`] finds the route that allows it, what it
//! moves, and which caps that draws on. The account holds those against its spent queues.

mod action;
mod call;
mod caps;
mod coins;
mod json;
mod loss;
mod matcher;
mod proto;
mod reading;
mod route;
mod rules;
mod settings;
mod stored;
mod typed;
mod validate;
mod wire;

pub use action::Action;
pub use call::{Approval, Call, is_counted_method};
pub use caps::{Cap, Release, Use};
pub use coins::{
    Asset, add_coins, amount_of, check_asset, check_coins, saturating_add_coins, subtract_coins,
};
pub use loss::LossLimit;
pub use matcher::{Encoding, Step, compare_decimals, parse_path};
pub use proto::{
    SignedTx, authz_exec, can_reach_grants, runs_no_contract, type_urls, wallet_grants,
};
pub use reading::{Reading, Sender, check_batch, classify};
pub use route::Effect;
pub use rules::{Judgement, Rules};
pub use settings::{check_guardian_delay, check_label, check_lanes};

use subkey_api::{Code, Refusal, check_address, normalize_address};

type Result<T> = std::result::Result<T, Refusal>;

fn denied(message: impl Into<String>) -> Refusal {
    Refusal::new(Code::RouteDenied, message)
}

/// Refuses a list or text that is longer than its named bound.
pub fn check_len(what: &str, len: usize, max: usize) -> Result<()> {
    if len > max {
        return Err(Refusal::invalid(format!("{len} {what} is above the limit of {max}")));
    }
    Ok(())
}

/// The bytes of a bech32 address, whatever its prefix.
fn address_bytes(address: &str) -> Result<Vec<u8>> {
    bech32::decode(address).map(|(_, bytes)| bytes).map_err(|_| {
        Refusal::invalid(format!("{} is not a bech32 address", Refusal::quote(address)))
    })
}
