//! The stages that a direct or relayed request takes once its key is known, up to its dispatch.

use cosmwasm_std::{CosmosMsg, DepsMut, Env, Response};
use subkey_api::account::ExecuteMsg;
use subkey_policy::authz_exec;

use super::{
    authenticate::Caller,
    authorize::{Ask, Verdict, authorize},
};
use crate::{
    error::Result,
    events::action,
    manage::{manager::Manager, perform::perform},
    store::lock,
};

/// A request that has passed and has been charged.
pub struct Accepted {
    pub verdict: Verdict,
    /// Its events, and the messages of anything but a batch.
    pub response: Response,
    /// The messages of an `execute`, which each entry sends in its own way.
    pub batch: Vec<CosmosMsg>,
}

/// Authorizes `msg`, charges the key, and carries out what concerns the account itself.
///
/// The fee is charged first, so that nothing the request does can take it back.
pub fn run(
    deps: DepsMut,
    env: &Env,
    caller: Caller,
    msg: ExecuteMsg,
    ask: Ask,
) -> Result<Accepted> {
    lock::require_free(deps.storage, env)?;
    let mut verdict = authorize(deps.as_ref(), env, &caller, Ask { msg: Some(&msg), ..ask })?;
    if ask.is_caught {
        verdict.defer_lost_fee();
    }
    verdict.charge(deps.storage, &env.block)?;

    let (response, mut batch) = match msg {
        ExecuteMsg::Execute { msgs } => (action("execute"), msgs),
        ExecuteMsg::ExecuteAsWallet { msgs } => (action("execute_as_wallet"), msgs),
        msg => {
            let manager = Manager { deps, env, header: caller.header };
            (perform(manager, &caller.key, msg, verdict.fee.own())?, Vec::new())
        }
    };
    for (index, call) in verdict.attested.drain(..) {
        if let Some(msg) = batch.get_mut(index) {
            *msg = call;
        }
    }
    if let Some(wallet) = &verdict.granter {
        batch = vec![authz_exec(env.contract.address.as_str(), wallet.as_str(), &batch)?];
    }
    Ok(Accepted { response: verdict.with_figures(response), verdict, batch })
}
