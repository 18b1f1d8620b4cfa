//! Hands each managing message to the code that carries it out.

use cosmwasm_std::{Coin, DepsMut, Env, Response};
use subkey_api::{Refusal, account::ExecuteMsg};

use super::{
    destroy, gas_key,
    manager::Manager,
    overtaken::{Change, watching},
    settings,
};
use crate::{
    error::Result,
    prune,
    store::{account::Header, keys::Key, lock},
};

/// `leaving` is the request's fee, which is still in the account's balance.
pub fn perform(manager: Manager, by: &Key, msg: ExecuteMsg, leaving: &[Coin]) -> Result<Response> {
    let Manager { deps, env, header } = manager;
    let edits = match msg {
        ExecuteMsg::EditSubKeyPermission { sub_key_number, .. } => Some(sub_key_number),
        _ => None,
    };
    watching(deps, &header.clone(), Change { by: Some(by), edits }, |deps| {
        carry_out(Manager { deps, env, header }, by, msg, leaving)
    })
}

/// Needs no key.
pub fn complete_recovery(deps: DepsMut, env: &Env, guardian: u64) -> Result<Response> {
    lock::require_free(deps.storage, env)?;
    let header = Header::load_live(deps.storage)?;
    watching(deps, &header.clone(), Change::default(), |deps| {
        Manager { deps, env, header }.complete_recovery(guardian)
    })
}

fn carry_out(manager: Manager, by: &Key, msg: ExecuteMsg, leaving: &[Coin]) -> Result<Response> {
    let env = manager.env;
    match msg {
        ExecuteMsg::AddSubKey(new) => manager.add(by, new),
        ExecuteMsg::EditSubKeyPermission { sub_key_number, permission } => {
            manager.edit(by, sub_key_number, permission)
        }
        ExecuteMsg::SwapSubKey { sub_key_number, credential } => {
            manager.swap(sub_key_number, &credential)
        }
        ExecuteMsg::DeleteSubKey { sub_key_number, allow_lockout } => {
            manager.delete(sub_key_number, allow_lockout)
        }
        ExecuteMsg::RevokeLimitedKeys {} => manager.revoke_limited(),
        ExecuteMsg::VoidRequests { sub_key_number } => {
            manager.void_requests(sub_key_number.unwrap_or(by.number))
        }
        ExecuteMsg::TransferToGasKey { sub_key_number, amount } => {
            gas_key::transfer(manager.deps, env, sub_key_number, &amount, leaving)
        }
        ExecuteMsg::WithdrawFromGasKey { sub_key_number, amount } => {
            gas_key::withdraw(manager.deps.storage, sub_key_number, &amount)
        }
        ExecuteMsg::HandOver { credential } => manager.hand_over(credential),
        ExecuteMsg::ProposeRecovery { credential } => manager.propose_recovery(by, &credential),
        ExecuteMsg::CancelRecovery { sub_key_number } => manager.cancel_recovery(sub_key_number),
        ExecuteMsg::CompleteRecovery { sub_key_number } => {
            manager.complete_recovery(sub_key_number)
        }
        ExecuteMsg::SetAnteHook { enabled } => {
            settings::set_ante_hook(manager.deps.storage, enabled)
        }
        ExecuteMsg::BindWallet { address } => settings::bind_wallet(manager.deps, env, &address),
        ExecuteMsg::UnbindWallet {} => settings::unbind_wallet(manager.deps.storage),
        ExecuteMsg::DestroySubKeyAccount { refund_address, denoms } => {
            destroy::destroy(manager.deps, env, &refund_address, denoms)
        }
        ExecuteMsg::Sweep { denoms } => destroy::sweep(manager.deps.as_ref(), env, &denoms),
        ExecuteMsg::Prune { limit } => prune::prune(manager.deps.storage, &env.block, limit),
        ExecuteMsg::Execute { .. }
        | ExecuteMsg::ExecuteAsWallet { .. }
        | ExecuteMsg::Relay { .. }
        | ExecuteMsg::RunBatch { .. }
        | ExecuteMsg::Salvage { .. } => {
            Err(Refusal::invalid("that message does not manage the account"))
        }
    }
}
