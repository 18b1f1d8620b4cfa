//! Funding and draining gas keys.

use cosmwasm_std::{Coin, DepsMut, Env, Response, Storage};
use subkey_api::{Code, Refusal};
use subkey_policy::{add_coins, amount_of, check_coins, subtract_coins};

use crate::{
    assets::held,
    error::Result,
    events::{action, with_coins},
    store::{
        account::Header,
        keys::Key,
        prepaid::{self, Reserve},
    },
};

/// `leaving` is a fee that is still in the account's balance.
pub fn transfer(
    deps: DepsMut,
    env: &Env,
    number: u64,
    amount: &[Coin],
    leaving: &[Coin],
) -> Result<Response> {
    let (key, mut balance, amount) = read(deps.storage, number, amount)?;
    let reserve = Reserve::total(deps.storage)?;
    for coin in &amount {
        let free = held(deps.as_ref(), env, &coin.denom)?;
        let free = free.saturating_sub(amount_of(&reserve, &coin.denom));
        let free = free.saturating_sub(amount_of(leaving, &coin.denom));
        if free < coin.amount {
            let message = format!("{coin} cannot be set aside with {free} free");
            return Err(Refusal::new(Code::PrepaidReserved, message));
        }
    }
    add_coins(&mut balance, &amount)?;
    write(deps.storage, "transfer_to_gas_key", &key, balance, &amount)
}

pub fn withdraw(storage: &mut dyn Storage, number: u64, amount: &[Coin]) -> Result<Response> {
    let (key, balance, amount) = read(storage, number, amount)?;
    let left = subtract_coins(&balance, &amount).map_err(|coin| {
        let held = amount_of(&balance, &coin.denom);
        Refusal::invalid(format!("gas key {number} holds {held}, so {coin} cannot be withdrawn"))
    })?;
    write(storage, "withdraw_from_gas_key", &key, left, &amount)
}

/// The gas key, its balance, and the checked amount.
fn read(
    storage: &dyn Storage,
    number: u64,
    amount: &[Coin],
) -> Result<(Key, Vec<Coin>, Vec<Coin>)> {
    let key = Key::load(storage, &Header::load(storage)?, number)?;
    let balance = prepaid::balance(storage, number)?
        .ok_or_else(|| Refusal::invalid(format!("key {number} was not added as a gas key")))?;
    if amount.is_empty() {
        return Err(Refusal::invalid("`amount` is empty"));
    }
    Ok((key, balance, check_coins(amount)?))
}

fn write(
    storage: &mut dyn Storage,
    name: &str,
    key: &Key,
    balance: Vec<Coin>,
    amount: &[Coin],
) -> Result<Response> {
    prepaid::set_balance(storage, key.number, key.class().share(), balance)?;
    let response = action(name).add_attribute("sub_key_number", key.number.to_string());
    Ok(with_coins(response, "amount", amount))
}
