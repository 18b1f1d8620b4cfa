use cosmwasm_std::{Addr, Api, Coin, Uint256};
use subkey_api::{
    CW20_PREFIX, Refusal,
    bounds::{MAX_COINS, MAX_NAME_BYTES},
};

use crate::{Result, check_address, check_len};

/// Something that an allowance can name.
#[derive(Clone, Debug, PartialEq)]
pub enum Asset {
    Bank(String),
    Cw20(Addr),
}

impl Asset {
    /// The name under which the asset is listed and counted.
    pub fn into_denom(self) -> String {
        match self {
            Self::Bank(denom) => denom,
            Self::Cw20(token) => token_denom(token.as_str()),
        }
    }
}

pub fn check_asset(api: &dyn Api, denom: &str) -> Result<Asset> {
    match denom.strip_prefix(CW20_PREFIX) {
        Some(token) => check_address(api, token).map(Asset::Cw20),
        None => check_denom(denom).map(|()| Asset::Bank(denom.to_owned())),
    }
}

pub(crate) fn token_denom(contract: &str) -> String {
    format!("{CW20_PREFIX}{contract}")
}

/// The SDK also allows a bank denom to start with `cw20:`. It is refused here, or it could be moved
/// on a token's allowance.
pub(crate) fn check_denom(denom: &str) -> Result<()> {
    let valid = denom.len() <= MAX_NAME_BYTES
        && denom.as_bytes().first().is_some_and(u8::is_ascii_alphabetic)
        && denom.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"/:._-".contains(&byte))
        && !denom.starts_with(CW20_PREFIX);
    if !valid {
        return Err(Refusal::invalid(format!("{} is not a bank denom", Refusal::quote(denom))));
    }
    Ok(())
}

/// Checks bank coins and adds up repeated denoms, as the chain does.
pub fn check_coins(coins: &[Coin]) -> Result<Vec<Coin>> {
    check_len("coins", coins.len(), MAX_COINS)?;
    for coin in coins {
        check_denom(&coin.denom)?;
        if coin.amount.is_zero() {
            return Err(Refusal::invalid(format!("{coin} is a zero coin")));
        }
    }
    // Most messages have one, which has nothing to be added to.
    if let [coin] = coins {
        return Ok(vec![coin.clone()]);
    }
    let mut total = Vec::new();
    add_coins(&mut total, coins)?;
    Ok(total)
}

/// As [`check_coins`], for a message that exists to move them.
pub(crate) fn check_some_coins(coins: &[Coin]) -> Result<Vec<Coin>> {
    if coins.is_empty() {
        return Err(Refusal::invalid("the message moves no coins"));
    }
    check_coins(coins)
}

/// Adds `coins` to `total`, which keeps one entry to a denom.
pub fn add_coins(total: &mut Vec<Coin>, coins: &[Coin]) -> Result<()> {
    for coin in coins {
        match total.iter_mut().find(|held| held.denom == coin.denom) {
            Some(held) => {
                held.amount = held.amount.checked_add(coin.amount).map_err(|_| {
                    Refusal::invalid(format!("the amounts of {} overflow", coin.denom))
                })?;
            }
            None => total.push(coin.clone()),
        }
    }
    check_len("denoms", total.len(), MAX_COINS)
}

/// As [`add_coins`], for a total that is only shown or compared: it stops at the largest amount.
pub fn saturating_add_coins(total: &mut Vec<Coin>, coins: &[Coin]) {
    for coin in coins {
        match total.iter_mut().find(|held| held.denom == coin.denom) {
            Some(held) => held.amount = held.amount.saturating_add(coin.amount),
            None => total.push(coin.clone()),
        }
    }
}

pub fn amount_of(coins: &[Coin], denom: &str) -> Uint256 {
    coins.iter().find(|coin| coin.denom == denom).map(|coin| coin.amount).unwrap_or_default()
}

/// What is left of `total` after `coins`, without zeros, or else the first coin that is not covered.
pub fn subtract_coins<'a>(
    total: &[Coin],
    coins: &'a [Coin],
) -> std::result::Result<Vec<Coin>, &'a Coin> {
    let mut left = total.to_vec();
    for coin in coins {
        let held = left.iter_mut().find(|held| held.denom == coin.denom).ok_or(coin)?;
        held.amount = held.amount.checked_sub(coin.amount).map_err(|_| coin)?;
    }
    left.retain(|coin| !coin.amount.is_zero());
    Ok(left)
}
