//! Lets a destroyed account's refund address fetch what a sweep cannot.

use cosmwasm_std::{Addr, AnyMsg, CosmosMsg, Deps, Env, Response, WasmMsg};
use subkey_api::{Code, Refusal, check_address};
use subkey_policy::{can_reach_grants, check_batch};

use crate::{error::Result, events::action, store::account::Setup};

pub fn salvage(deps: Deps, env: &Env, sender: &Addr, msgs: Vec<CosmosMsg>) -> Result<Response> {
    let heir = Setup::load(deps.storage)?.refund_address.ok_or_else(|| {
        Refusal::new(Code::AccountActive, "only a destroyed account can be salvaged")
    })?;
    if heir != sender {
        return Err(Refusal::new(Code::Unauthorized, format!("only {heir} can salvage")));
    }
    check_batch(&msgs)?;
    for (index, msg) in (0..).zip(&msgs) {
        let at = |refusal| Refusal { msg_index: Some(index), ..refusal };
        require_own_means(deps, env, msg).map_err(at)?;
    }
    Ok(action("salvage").add_messages(msgs))
}

/// The refund address inherits what the account holds, and not the authz grants that a wallet has
/// given it. So it cannot use those, pass them on, or bring in code that would.
fn require_own_means(deps: Deps, env: &Env, msg: &CosmosMsg) -> Result<()> {
    let is_refused = match msg {
        CosmosMsg::Wasm(
            WasmMsg::Migrate { contract_addr, .. }
            | WasmMsg::UpdateAdmin { contract_addr, .. }
            | WasmMsg::ClearAdmin { contract_addr },
        ) => check_address(deps.api, contract_addr)? == env.contract.address,
        #[expect(deprecated, reason = "chains still accept the older name of `any`")]
        CosmosMsg::Any(AnyMsg { type_url, .. }) | CosmosMsg::Stargate { type_url, .. } => {
            can_reach_grants(type_url)
        }
        _ => false,
    };
    if is_refused {
        let message = "salvage cannot use or give grants, nor change the account's code or admin";
        return Err(Refusal::new(Code::RouteDenied, message));
    }
    Ok(())
}
