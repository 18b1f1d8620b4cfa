//! Runs the real request on scratch storage, so that the answer cannot differ from the call's.

use cosmwasm_std::{CosmosMsg, Deps, DepsMut, Env};
use subkey_api::{
    account::{CanExecuteResponse, Charge, DryRun, DryRunResponse, ExecuteMsg},
    check_address,
};

use subkey_auth::{check_expiry, check_target};

use crate::{
    Result,
    authenticate::Caller,
    relay,
    request::{self, Accepted},
    sponsor,
    store::{keys::Profile, scratch::Scratch},
};

pub fn dry_run(deps: Deps, env: &Env, request: DryRun) -> DryRunResponse {
    match Scratch::run(deps, |deps| rehearse(deps, env, request)).0 {
        Ok(Accepted { verdict, .. }) => {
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

/// The steps of `relay`, but for the proof and for fields that are left out.
fn rehearse(deps: DepsMut, env: &Env, request: DryRun) -> Result<Accepted> {
    let number = request.sub_key_number;
    let caller = Caller::by_number(deps.storage, number)?;
    let chain_id = request.chain_id.as_ref().unwrap_or(&env.block.chain_id);
    let account = request.account.as_deref().unwrap_or(env.contract.address.as_str());
    check_target(env, chain_id, account)?;
    request.expires.map(|expires| check_expiry(env, expires)).transpose()?;
    request.relayer.map(|relayer| check_address(deps.api, &relayer)).transpose()?;
    let (lanes, lane) = (Profile::load(deps.storage, number)?.lanes, request.lane.unwrap_or(0));
    let next = lanes.next(deps.storage, number, lane)?;
    lanes.consume(deps.storage, number, lane, request.nonce.unwrap_or(next))?;
    let fee = relay::check_fee(request.fee)?;
    let sponsor = sponsor::check(deps.as_ref(), env, request.sponsor.as_deref(), &fee)?;
    request::run(deps, env, caller, request.msg, if sponsor.is_some() { &[] } else { &fee })
}

pub fn can_execute(deps: Deps, env: &Env, sender: &str, msg: CosmosMsg) -> CanExecuteResponse {
    let (accepted, _) = Scratch::run(deps, |deps| {
        let caller = Caller::by_address(deps.as_ref(), &check_address(deps.api, sender)?)?;
        request::run(deps, env, caller, ExecuteMsg::Execute { msgs: vec![msg] }, &[])
    });
    CanExecuteResponse { can_execute: accepted.is_ok() }
}
