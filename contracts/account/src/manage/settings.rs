//! The two switches by which an owner opens the account to a chain's ante handler and to a wallet.

use cosmwasm_std::{DepsMut, Env, Response, Storage};
use subkey_api::{Refusal, check_address};

use crate::{
    error::Result,
    events::action,
    store::account::{Header, Setup},
};

pub fn set_ante_hook(storage: &mut dyn Storage, enabled: bool) -> Result<Response> {
    Header { ante_hook: enabled, ..Header::load(storage)? }.save(storage)?;
    Ok(action("set_ante_hook").add_attribute("enabled", enabled.to_string()))
}

pub fn bind_wallet(deps: DepsMut, env: &Env, address: &str) -> Result<Response> {
    let wallet = check_address(deps.api, address)?;
    if wallet == env.contract.address {
        return Err(Refusal::invalid("the account cannot be its own wallet"));
    }
    let response = action("bind_wallet").add_attribute("wallet", &wallet);
    Setup { wallet: Some(wallet), ..Setup::load(deps.storage)? }.save(deps.storage)?;
    Ok(response)
}

pub fn unbind_wallet(storage: &mut dyn Storage) -> Result<Response> {
    Setup { wallet: None, ..Setup::load(storage)? }.save(storage)?;
    Ok(action("unbind_wallet"))
}
