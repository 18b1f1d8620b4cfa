//! The end of an account, and the way out for whatever it holds or receives afterwards.

use cosmwasm_std::{Addr, Coin, Deps, DepsMut, Env, Response, wasm_execute};
use serde::de::IgnoredAny;
use subkey_api::{Code, Refusal, account::ExecuteMsg, bounds::MAX_COINS, check_address, registry};
use subkey_policy::{Asset, check_asset, check_len};

use crate::{
    assets::{balance, stakes, transfer},
    error::Result,
    events::{action, with_coins},
    store::account::{Header, Setup},
};

pub fn destroy(deps: DepsMut, env: &Env, refund: &str, denoms: Vec<String>) -> Result<Response> {
    let account = &env.contract.address;
    let mut setup = Setup::load(deps.storage)?;
    let refund = check_address(deps.api, refund)?;
    if refund == account || setup.registry.as_ref() == Some(&refund) {
        return Err(Refusal::invalid("a refund to the account or its registry would be lost"));
    }
    assets(deps.as_ref(), &denoms)?;
    // A sweep cannot undelegate. Stake that is unbonding arrives later and is swept.
    let delegations = stakes(deps.as_ref(), account);
    if let Some(stake) = delegations.iter().find(|stake| !stake.amount.amount.is_zero()) {
        let message = format!("{} is delegated to {}", stake.amount, stake.validator);
        return Err(Refusal::new(Code::StakeDelegated, message));
    }

    let mut header = Header { destroyed: true, ..Header::load(deps.storage)? };
    header.revoke_all(deps.storage)?;
    header.save(deps.storage)?;
    let mut response = action("destroy_sub_key_account").add_attribute("refund_address", &refund);
    setup.refund_address = Some(refund);
    setup.save(deps.storage)?;

    if let Some(registry) = setup.registry.filter(|it| holds_deposit(deps.as_ref(), it, account)) {
        let refund_deposit = registry::ExecuteMsg::RefundDeposit {};
        response = response.add_message(wasm_execute(registry, &refund_deposit, vec![])?);
    }
    if !denoms.is_empty() {
        // As a later message it sees the balances after everything else in this request.
        let sweep = ExecuteMsg::Sweep { denoms };
        response = response.add_message(wasm_execute(account, &sweep, vec![])?);
    }
    Ok(response)
}

/// Asking for a deposit that was refunded before would fail the destruction.
fn holds_deposit(deps: Deps, registry: &Addr, account: &Addr) -> bool {
    let query = registry::QueryMsg::Account { address: account.into() };
    deps.querier.query_wasm_smart::<IgnoredAny>(registry, &query).is_ok()
}

pub fn sweep(deps: Deps, env: &Env, denoms: &[String]) -> Result<Response> {
    let recipient = Setup::load(deps.storage)?.refund_address.ok_or_else(|| {
        Refusal::new(Code::AccountActive, "only a destroyed account can be swept")
    })?;
    let (mut swept, mut msgs) = (Vec::new(), Vec::new());
    for asset in assets(deps, denoms)? {
        let amount = balance(deps, &asset, &env.contract.address)?;
        if amount.is_zero() {
            continue;
        }
        msgs.push(transfer(&asset, &recipient, amount)?);
        swept.push(Coin::new(amount, asset.into_denom()));
    }
    Ok(with_coins(action("sweep"), "swept", &swept).add_messages(msgs))
}

/// The named assets, each once.
fn assets(deps: Deps, denoms: &[String]) -> Result<Vec<Asset>> {
    check_len("denoms", denoms.len(), MAX_COINS)?;
    let mut assets = Vec::new();
    for denom in denoms {
        let asset = check_asset(deps.api, denom)?;
        if !assets.contains(&asset) {
            assets.push(asset);
        }
    }
    Ok(assets)
}
