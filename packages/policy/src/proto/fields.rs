//! Checks the fields that many messages share: the signer, and coins.

use cosmwasm_std::Coin;
use subkey_api::{Refusal, bounds::MAX_COINS, parse_amount};

use super::types;
use crate::{Result, check_len, coins::check_some_coins, denied, normalize_address};

pub(super) fn require_signer(signer: &str, sender: &str) -> Result<()> {
    if normalize_address(signer) != sender {
        return Err(denied(format!(
            "the message is from {}, not {sender}",
            Refusal::quote(signer)
        )));
    }
    Ok(())
}

fn coin(coin: &types::Coin) -> Result<Coin> {
    Ok(Coin::new(parse_amount(&coin.amount)?, &coin.denom))
}

pub(super) fn one_coin(field: Option<types::Coin>) -> Result<Coin> {
    coin(&field.unwrap_or_default())
}

pub(super) fn coins(list: &[types::Coin]) -> Result<Vec<Coin>> {
    check_len("coins", list.len(), MAX_COINS)?;
    list.iter().map(coin).collect()
}

pub(super) fn some_coins(list: &[types::Coin]) -> Result<Vec<Coin>> {
    check_some_coins(&coins(list)?)
}
