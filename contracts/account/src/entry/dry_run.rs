//! Runs the real request on scratch storage, so that the answer cannot differ from the call's.

use cosmwasm_std::{CosmosMsg, Deps, Env};
use subkey_api::{
    account::{CanExecuteResponse, Charge, DryRun, DryRunReport, ExecuteMsg},
    check_address,
};

use super::{direct, relay};
use crate::store::scratch::Scratch;

pub fn dry_run(deps: Deps, env: &Env, request: DryRun) -> DryRunReport {
    match Scratch::run(deps, |deps| relay::accept(deps, env, request, None)).0 {
        Ok(accepted) => {
            let loss_unknown = accepted.verdict.settlement.loss_fits.is_some();
            let charges = accepted.verdict.charges.into_iter().map(|charge| Charge {
                sub_key_number: charge.number,
                meter: charge.meter,
                amount: charge.amount,
            });
            DryRunReport::allowed(charges.collect(), loss_unknown)
        }
        Err(refusal) => DryRunReport::refused(refusal),
    }
}

pub fn can_execute(deps: Deps, env: &Env, sender: &str, msg: CosmosMsg) -> CanExecuteResponse {
    let (accepted, _) = Scratch::run(deps, |deps| {
        let sender = check_address(deps.api, sender)?;
        direct::accept(deps, env, &sender, ExecuteMsg::Execute { msgs: vec![msg] })
    });
    CanExecuteResponse { can_execute: accepted.is_ok() }
}
