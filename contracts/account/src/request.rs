//! The way that every request takes once its key is known.

use cosmwasm_std::{Coin, DepsMut, Env, Response};
use subkey_api::account::ExecuteMsg;

use crate::{
    Result,
    authenticate::Caller,
    authorize::{Verdict, authorize},
    destroy,
    manage::Manager,
    prune,
};

/// Authorizes `msg`, charges the key and carries the message out.
pub fn run(
    deps: DepsMut,
    env: &Env,
    caller: Caller,
    msg: ExecuteMsg,
) -> Result<(Verdict, Response)> {
    let verdict = authorize(deps.as_ref(), env, &caller, &msg)?;
    for charge in &verdict.charges {
        charge.apply(deps.storage, &env.block)?;
    }
    let number = caller.key.number;
    let mut response = dispatch(deps, env, caller, msg)?.add_attribute("by", number.to_string());
    if !verdict.outflows.is_empty() {
        response = response.add_attribute("spent", list(&verdict.outflows));
    }
    Ok((verdict, response))
}

fn dispatch(deps: DepsMut, env: &Env, caller: Caller, msg: ExecuteMsg) -> Result<Response> {
    let Caller { header, key: _ } = caller;
    let manager = |deps| Manager { deps, env, header };
    match msg {
        ExecuteMsg::Execute { msgs } => Ok(action("execute").add_messages(msgs)),
        ExecuteMsg::AddSubKey(new) => manager(deps).add(new),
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
        ExecuteMsg::DestroySubKeyAccount { refund_address, denoms } => {
            destroy::destroy(deps, env, &refund_address, denoms)
        }
        ExecuteMsg::Sweep { denoms } => destroy::sweep(deps.as_ref(), env, &denoms),
        ExecuteMsg::Prune { limit } => prune::prune(deps.storage, &env.block, limit),
    }
}

/// A response whose event names what was done.
pub fn action(name: &str) -> Response {
    Response::new().add_attribute("action", name)
}

pub fn list(coins: &[Coin]) -> String {
    coins.iter().map(Coin::to_string).collect::<Vec<_>>().join(",")
}
