//! What the wasm exports: the entry points of [`contract`], behind the account's own JSON reader.

#[cfg(not(feature = "library"))]
use cosmwasm_std::entry_point;
use cosmwasm_std::{Binary, Deps, DepsMut, Env, MessageInfo, Reply, Response};
use subkey_api::account::{ExecuteMsg, InstantiateMsg, MigrateMsg, QueryMsg, SudoMsg};

use crate::{contract, error::Result, json::Json};

#[cfg_attr(not(feature = "library"), entry_point)]
pub fn instantiate(
    deps: DepsMut,
    env: Env,
    info: MessageInfo,
    msg: Json<InstantiateMsg>,
) -> Result<Response> {
    contract::instantiate(deps, env, info, msg.0)
}

#[cfg_attr(not(feature = "library"), entry_point)]
pub fn execute(
    deps: DepsMut,
    env: Env,
    info: MessageInfo,
    msg: Json<ExecuteMsg>,
) -> Result<Response> {
    contract::execute(deps, env, info, msg.0)
}

#[cfg_attr(not(feature = "library"), entry_point)]
pub fn query(deps: Deps, env: Env, msg: Json<QueryMsg>) -> Result<Binary> {
    contract::query(deps, env, msg.0)
}

#[cfg_attr(not(feature = "library"), entry_point)]
pub fn sudo(deps: DepsMut, env: Env, msg: Json<SudoMsg>) -> Result<Response> {
    contract::sudo(deps, env, msg.0)
}

#[cfg_attr(not(feature = "library"), entry_point)]
pub fn reply(deps: DepsMut, env: Env, reply: Reply) -> Result<Response> {
    contract::reply(deps, env, reply)
}

#[cfg_attr(not(feature = "library"), entry_point)]
pub fn migrate(deps: DepsMut, env: Env, msg: Json<MigrateMsg>) -> Result<Response> {
    contract::migrate(deps, env, msg.0)
}
