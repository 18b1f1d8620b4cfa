//! What the wasm exports: the entry points of [`contract`], behind the account's own JSON reader.

#[cfg(not(feature = "library"))]
use cosmwasm_std::entry_point;
use cosmwasm_std::{Binary, Deps, DepsMut, Env, MessageInfo, Response};
use subkey_api::account::{ExecuteMsg, InstantiateMsg, MigrateMsg, QueryMsg, SudoMsg};

pub use crate::contract::reply;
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
pub fn migrate(deps: DepsMut, env: Env, msg: Json<MigrateMsg>) -> Result<Response> {
    contract::migrate(deps, env, msg.0)
}

/// `entry_point` would parse each event of a submessage, which the account never looks at. That costs
/// gas for every reply, and 12 KiB of wasm.
#[cfg(all(target_arch = "wasm32", not(feature = "library")))]
mod lean_reply {
    use cosmwasm_std::{Binary, DepsMut, Env, Response, do_sudo};
    use serde::{Deserialize, de::IgnoredAny};

    use crate::{error::Result, json::Json, request::reply::handle};

    #[derive(Deserialize)]
    struct Reply {
        id: u64,
        #[serde(default)]
        payload: Binary,
        result: Outcome,
    }

    #[derive(Deserialize)]
    #[serde(rename_all = "snake_case")]
    enum Outcome {
        Ok(IgnoredAny),
        Error(String),
    }

    fn answer(deps: DepsMut, env: Env, Json(reply): Json<Reply>) -> Result<Response> {
        let error = match reply.result {
            Outcome::Ok(IgnoredAny) => None,
            Outcome::Error(error) => Some(error),
        };
        handle(deps, &env, reply.id, &reply.payload, error)
    }

    /// The VM calls `reply` and `sudo` alike, and only `sudo`'s glue lets us choose the type.
    #[expect(unsafe_code, reason = "an export needs its name unmangled")]
    #[unsafe(no_mangle)]
    extern "C" fn reply(env: u32, msg: u32) -> u32 {
        do_sudo(&answer, env, msg)
    }
}
