//! Hands each query to the code that answers it.

use cosmwasm_std::{Binary, Deps, Env, to_json_binary};
use subkey_api::account::{AccountResponse, NonceResponse, PendingChargesResponse, QueryMsg};

use super::{
    keys::{by_credential, describe, recoveries, spent_queue, sub_keys},
    spendable,
};
use crate::{
    entry::dry_run,
    error::Result,
    manage::manager::sub_key_limit,
    request::{authenticate::Caller, sponsor},
    store::{
        account::{Header, Setup},
        keys::Profile,
        prepaid::Reserve,
    },
};

pub fn answer(deps: Deps, env: &Env, msg: QueryMsg) -> Result<Binary> {
    let (storage, block) = (deps.storage, &env.block);
    Ok(match msg {
        QueryMsg::Account {} => to_json_binary(&account(deps)?),
        QueryMsg::SubKey { sub_key_number } => {
            let key = Caller::by_number(storage, sub_key_number)?.key;
            to_json_binary(&describe(storage, block, key)?)
        }
        QueryMsg::SubKeyByCredential { credential } => {
            to_json_binary(&describe(storage, block, by_credential(deps, &credential)?)?)
        }
        QueryMsg::SubKeys { start_after, limit } => {
            to_json_binary(&sub_keys(storage, block, start_after, limit)?)
        }
        QueryMsg::Spendable { sub_key_number } => {
            to_json_binary(&spendable::spendable(deps, env, sub_key_number)?)
        }
        QueryMsg::Losses { sub_key_number } => {
            to_json_binary(&spendable::losses(deps, env, sub_key_number)?)
        }
        QueryMsg::SpentQueue { sub_key_number, start_after, limit } => {
            to_json_binary(&spent_queue(storage, sub_key_number, start_after, limit)?)
        }
        QueryMsg::Nonce { sub_key_number: number, lane } => {
            Caller::by_number(storage, number)?;
            let nonce =
                Profile::load(storage, number)?.lanes.next(storage, number, lane.unwrap_or(0))?;
            to_json_binary(&NonceResponse { nonce })
        }
        QueryMsg::Recoveries { start_after, limit } => {
            to_json_binary(&recoveries(storage, block, start_after, limit)?)
        }
        QueryMsg::PendingCharges {} => {
            to_json_binary(&PendingChargesResponse { digest: sponsor::pending(storage) })
        }
        QueryMsg::DryRun(request) => to_json_binary(&dry_run::dry_run(deps, env, *request)),
        QueryMsg::CanExecute { sender, msg } => {
            to_json_binary(&dry_run::can_execute(deps, env, &sender, msg))
        }
    }?)
}

fn account(deps: Deps) -> Result<AccountResponse> {
    let (header, setup) = (Header::load(deps.storage)?, Setup::load(deps.storage)?);
    Ok(AccountResponse {
        sub_key_count: header.key_count(),
        sub_key_limit: sub_key_limit(deps, &setup),
        next_sub_key_number: header.next_number,
        prepaid: Reserve::total(deps.storage)?,
        ante_hook: header.ante_hook,
        wallet: setup.wallet,
        registry: setup.registry,
        refund_address: setup.refund_address,
    })
}
