//! The parameters and their owner.

use cosmwasm_std::{Addr, Coin, DepsMut, Response, Storage};
use subkey_api::{
    Code, Refusal, check_address,
    registry::{DEFAULT_SUB_KEY_LIMIT, Ownership, Params, ParamsUpdate},
};
use subkey_policy::check_coins;

use crate::{
    Result, action,
    state::{CREATION, Creation, HOOK_GAS_LIMIT, OWNERSHIP, SUB_KEY_LIMIT},
    sweep::MIN_HOOK_GAS,
};

/// In the staking denom.
const DEFAULT_MIN_DEPOSIT: u128 = 1_000_000;

pub fn load(storage: &dyn Storage) -> Result<Params> {
    let Creation { account_code_id, min_deposit } = CREATION.load(storage)?;
    Ok(Params {
        sub_key_limit: SUB_KEY_LIMIT.load(storage)?,
        min_deposit,
        account_code_id,
        hook_gas_limit: HOOK_GAS_LIMIT.may_load(storage)?,
    })
}

pub fn initialize(deps: DepsMut, account_code_id: u64, update: ParamsUpdate) -> Result<()> {
    // A chain without a staking module can still name its own deposit.
    let min_deposit = match update.min_deposit {
        Some(_) => Vec::new(),
        None => vec![Coin::new(DEFAULT_MIN_DEPOSIT, deps.querier.query_bonded_denom()?)],
    };
    let sub_key_limit = DEFAULT_SUB_KEY_LIMIT;
    apply(
        deps,
        Params { sub_key_limit, min_deposit, account_code_id, hook_gas_limit: None },
        update,
    )
}

pub fn update(deps: DepsMut, sender: &Addr, update: ParamsUpdate) -> Result<Response> {
    require_owner(deps.storage, sender)?;
    let params = load(deps.storage)?;
    apply(deps, params, update)?;
    Ok(action("update_params"))
}

fn apply(deps: DepsMut, old: Params, update: ParamsUpdate) -> Result<()> {
    let sub_key_limit = update.sub_key_limit.unwrap_or(old.sub_key_limit);
    if sub_key_limit == 0 {
        return Err(Refusal::invalid("`sub_key_limit` counts the master key, so it cannot be 0"));
    }
    let account_code_id = update.account_code_id.unwrap_or(old.account_code_id);
    if deps.querier.query_wasm_code_info(account_code_id).is_err() {
        return Err(Refusal::invalid(format!("there is no code {account_code_id}")));
    }
    let min_deposit = check_coins(&update.min_deposit.unwrap_or(old.min_deposit))?;
    if let Some(gas) = update.hook_gas_limit {
        if gas < MIN_HOOK_GAS {
            return Err(Refusal::invalid(format!("the hook needs {MIN_HOOK_GAS} gas at least")));
        }
        HOOK_GAS_LIMIT.save(deps.storage, &gas)?;
    }
    SUB_KEY_LIMIT.save(deps.storage, &sub_key_limit)?;
    Ok(CREATION.save(deps.storage, &Creation { account_code_id, min_deposit })?)
}

pub fn propose_owner(deps: DepsMut, sender: &Addr, owner: Option<String>) -> Result<Response> {
    let ownership = require_owner(deps.storage, sender)?;
    let pending_owner = owner.map(|owner| check_address(deps.api, &owner)).transpose()?;
    let response = action("propose_owner")
        .add_attributes(pending_owner.as_ref().map(|owner| ("pending_owner", owner)));
    OWNERSHIP.save(deps.storage, &Ownership { pending_owner, ..ownership })?;
    Ok(response)
}

pub fn accept_ownership(storage: &mut dyn Storage, sender: Addr) -> Result<Response> {
    if OWNERSHIP.load(storage)?.pending_owner.as_ref() != Some(&sender) {
        return Err(Refusal::new(
            Code::Unauthorized,
            format!("{sender} was not offered ownership"),
        ));
    }
    let response = action("accept_ownership").add_attribute("owner", &sender);
    OWNERSHIP.save(storage, &Ownership { owner: sender, pending_owner: None })?;
    Ok(response)
}

fn require_owner(storage: &dyn Storage, sender: &Addr) -> Result<Ownership> {
    let ownership = OWNERSHIP.load(storage)?;
    if ownership.owner != sender {
        return Err(Refusal::new(Code::Unauthorized, format!("{sender} is not the owner")));
    }
    Ok(ownership)
}
