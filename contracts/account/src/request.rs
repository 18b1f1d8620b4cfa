//! The way that a direct or relayed request takes once its key is known.

use cosmwasm_std::{Coin, CosmosMsg, DepsMut, Env, Response};
use subkey_api::{Refusal, account::ExecuteMsg};
use subkey_policy::authz_exec;

use crate::{
    Result,
    authenticate::Caller,
    authorize::{Ask, Verdict, authorize},
    destroy,
    events::{action, with_figures},
    gas_key,
    manage::Manager,
    prune, settings,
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
/// The fee is settled first, so that nothing the request does can take it back.
pub fn run(
    deps: DepsMut,
    env: &Env,
    caller: Caller,
    msg: ExecuteMsg,
    fee: &[Coin],
) -> Result<Accepted> {
    let ask = Ask { msg: Some(&msg), fee, ..Ask::default() };
    let mut verdict = authorize(deps.as_ref(), env, &caller, ask)?;
    verdict.charge(deps.storage, &env.block)?;

    let by = caller.key.number;
    let (response, mut batch) = match msg {
        ExecuteMsg::Execute { msgs } => (action("execute"), msgs),
        ExecuteMsg::ExecuteAsWallet { msgs } => (action("execute_as_wallet"), msgs),
        msg => (manage(deps, env, caller, msg, fee)?, Vec::new()),
    };
    for (index, call) in verdict.attested.drain(..) {
        if let Some(msg) = batch.get_mut(index) {
            *msg = call;
        }
    }
    if let Some(wallet) = &verdict.granter {
        batch = vec![authz_exec(env.contract.address.as_str(), wallet.as_str(), &batch)?];
    }
    let response = with_figures(response, by, &verdict, fee);
    Ok(Accepted { verdict, response, batch })
}

fn manage(
    deps: DepsMut,
    env: &Env,
    caller: Caller,
    msg: ExecuteMsg,
    fee: &[Coin],
) -> Result<Response> {
    let Caller { header, key } = caller;
    let manager = |deps| Manager { deps, env, header };
    match msg {
        ExecuteMsg::AddSubKey(new) => manager(deps).add(&key, new),
        ExecuteMsg::EditSubKeyPermission { sub_key_number, permission } => {
            manager(deps).edit(sub_key_number, permission)
        }
        ExecuteMsg::SwapSubKey { sub_key_number, credential } => {
            manager(deps).swap(sub_key_number, &credential)
        }
        ExecuteMsg::DeleteSubKey { sub_key_number, allow_lockout } => {
            manager(deps).delete(sub_key_number, allow_lockout)
        }
        ExecuteMsg::RevokeLimitedKeys {} => manager(deps).revoke_limited(),
        ExecuteMsg::VoidRequests { sub_key_number } => {
            manager(deps).void_requests(sub_key_number.unwrap_or(key.number))
        }
        ExecuteMsg::TransferToGasKey { sub_key_number, amount } => {
            gas_key::transfer(deps, env, sub_key_number, &amount, fee)
        }
        ExecuteMsg::WithdrawFromGasKey { sub_key_number, amount } => {
            gas_key::withdraw(deps.storage, sub_key_number, &amount)
        }
        ExecuteMsg::HandOver { credential } => manager(deps).hand_over(credential),
        ExecuteMsg::ProposeRecovery { credential } => {
            manager(deps).propose_recovery(&key, &credential)
        }
        ExecuteMsg::CancelRecovery { sub_key_number } => {
            manager(deps).cancel_recovery(sub_key_number)
        }
        ExecuteMsg::CompleteRecovery { sub_key_number } => {
            manager(deps).complete_recovery(sub_key_number)
        }
        ExecuteMsg::SetAnteHook { enabled } => settings::set_ante_hook(deps.storage, enabled),
        ExecuteMsg::BindWallet { address } => settings::bind_wallet(deps, env, &address),
        ExecuteMsg::UnbindWallet {} => settings::unbind_wallet(deps.storage),
        ExecuteMsg::DestroySubKeyAccount { refund_address, denoms } => {
            destroy::destroy(deps, env, &refund_address, denoms)
        }
        ExecuteMsg::Sweep { denoms } => destroy::sweep(deps.as_ref(), env, &denoms),
        ExecuteMsg::Prune { limit } => prune::prune(deps.storage, &env.block, limit),
        ExecuteMsg::Execute { .. }
        | ExecuteMsg::ExecuteAsWallet { .. }
        | ExecuteMsg::Relay { .. }
        | ExecuteMsg::RunBatch { .. } => {
            Err(Refusal::invalid("that message does not manage the account"))
        }
    }
}
