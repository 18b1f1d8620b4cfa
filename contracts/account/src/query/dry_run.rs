//! Runs the real request on scratch storage, so that the answer cannot differ from the call's.

use cosmwasm_std::{CosmosMsg, Deps, DepsMut, Env};
use subkey_api::account::{CanExecuteResponse, Charge, DryRun, DryRunResponse, ExecuteMsg};
use subkey_policy::check_address;

use crate::{Result, authenticate::Caller, authorize::Verdict, request, store::scratch::Scratch};

pub fn dry_run(deps: Deps, env: &Env, request: DryRun) -> DryRunResponse {
    let caller = Caller::by_number(deps.storage, request.sub_key_number);
    match caller.and_then(|caller| rehearse(deps, env, caller, request.msg)) {
        Ok(verdict) => {
            let charges = verdict.charges.into_iter().map(|charge| Charge {
                sub_key_number: charge.number,
                meter: charge.meter,
                amount: charge.amount,
            });
            DryRunResponse { charges: charges.collect(), refusal: None }
        }
        Err(refusal) => DryRunResponse { charges: Vec::new(), refusal: Some(refusal) },
    }
}

pub fn can_execute(deps: Deps, env: &Env, sender: &str, msg: CosmosMsg) -> CanExecuteResponse {
    let verdict = check_address(deps.api, sender)
        .and_then(|sender| Caller::by_address(deps, &sender))
        .and_then(|caller| rehearse(deps, env, caller, ExecuteMsg::Execute { msgs: vec![msg] }));
    CanExecuteResponse { can_execute: verdict.is_ok() }
}

fn rehearse(deps: Deps, env: &Env, caller: Caller, msg: ExecuteMsg) -> Result<Verdict> {
    let storage = &mut Scratch::over(deps.storage);
    let deps = DepsMut { storage, api: deps.api, querier: deps.querier };
    request::run(deps, env, caller, msg).map(|(verdict, _)| verdict)
}
