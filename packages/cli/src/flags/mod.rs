//! The short forms in which flags write credentials, permissions, coins and times.

mod amend;
mod credential;
mod permission;
mod preset;
mod route;
mod sample;
pub mod typed;
mod types;

use std::time::{SystemTime, UNIX_EPOCH};

use anyhow::{Context, Error, Result, ensure};
use cosmwasm_std::{Binary, Coin, Timestamp};
use cw_utils::Expiration;
use subkey_sim::scenario::{parse_coins, parse_duration};

pub use self::{
    amend::Amendments, credential::CredentialFlags, permission::PermissionFlags, types::TypeFlags,
};

/// One flag's list of coins or cw20 amounts. clap would take a bare `Vec` for a repeated flag.
#[derive(Clone, Default)]
pub struct Coins(pub Vec<Coin>);

pub fn assets(text: &str) -> Result<Coins> {
    let coins = parse_coins(&typed::coins(text)?).map_err(Error::msg)?;
    ensure!(!coins.is_empty(), "there is no coin in the list");
    Ok(Coins(coins))
}

pub fn bank_coins(text: &str) -> Result<Coins> {
    let coins = subkey_policy::check_coins(&assets(text)?.0);
    coins.map(Coins).map_err(|refusal| Error::msg(refusal.message))
}

fn one_asset(text: &str) -> Result<Coin> {
    let coins = <[Coin; 1]>::try_from(assets(text)?.0);
    coins.map(|[coin]| coin).ok().context("only one coin fits here")
}

pub fn seconds(text: &str) -> Result<u64> {
    parse_duration(&typed::duration(text)).map_err(Error::msg)
}

/// By this computer's clock, in whole seconds.
pub fn now() -> Timestamp {
    let elapsed = SystemTime::now().duration_since(UNIX_EPOCH).unwrap_or_default();
    Timestamp::from_seconds(elapsed.as_secs())
}

/// A duration from now, a date and time, `block:N` or `never`.
pub fn moment(text: &str) -> Result<Expiration> {
    let text = text.trim();
    if text == "never" {
        return Ok(Expiration::Never {});
    }
    if let Some(height) = text.strip_prefix("block:") {
        return Ok(Expiration::AtHeight(height.parse().context("a height is a whole number")?));
    }
    let nanos = if text.contains(['-', '/', ':']) {
        let time: jiff::Timestamp = text.parse().ok().or_else(|| typed::date(text)).context(
            "a date needs a time and a zone, as in 2030-01-31T00:00:00Z or 2030-01-31T09:00:00+09:00",
        )?;
        time.as_nanosecond()
    } else {
        let wait =
            seconds(text).map_err(|why| Error::msg(format!("{why}; a height is block:N")))?;
        i128::from(now().nanos()) + i128::from(wait) * 1_000_000_000
    };
    let nanos = u64::try_from(nanos).ok().context("a chain's time runs from 1970 to 2554")?;
    Ok(Expiration::AtTime(Timestamp::from_nanos(nanos)))
}

pub fn salt(text: Option<String>) -> Option<Binary> {
    text.map(|text| text.into_bytes().into())
}

pub fn hex_bytes(text: &str) -> Option<Vec<u8>> {
    let text = text.trim();
    hex::decode(text.strip_prefix("0x").unwrap_or(text)).ok()
}
