//! The entry points.

#[cfg(not(feature = "library"))]
use cosmwasm_std::entry_point;
use cosmwasm_std::{Binary, Deps, DepsMut, Env, MessageInfo, Response, from_json, to_json_binary};
use subkey_api::{Refusal, check_address, dapp::Attestation};

use crate::{
    Result, guests,
    msg::{ExecuteMsg, InstantiateMsg, QueryMsg},
    play::{PlayerId, play},
};

#[cfg_attr(not(feature = "library"), entry_point)]
pub fn instantiate(deps: DepsMut, _: Env, _: MessageInfo, msg: InstantiateMsg) -> Result<Response> {
    if let Some(hosting) = msg.hosting {
        guests::HOSTING.save(deps.storage, &hosting)?;
    }
    Ok(Response::new())
}

#[cfg_attr(not(feature = "library"), entry_point)]
pub fn execute(deps: DepsMut, env: Env, info: MessageInfo, msg: ExecuteMsg) -> Result<Response> {
    match msg {
        ExecuteMsg::Move { .. } | ExecuteMsg::BuyBoost {} => {
            play(deps.storage, &PlayerId::address(&info.sender, None), msg, &info.funds)
        }
        ExecuteMsg::Invite { guest, tickets } => {
            guests::invite(deps, &info.sender, &guest, tickets)
        }
        ExecuteMsg::Signed { call, proof } => {
            guests::signed(deps, &env, &info.sender, &call, &proof)
        }
        ExecuteMsg::AcceptCharges(charges) => {
            guests::accept_charges(deps, &env, &info.sender, &charges)
        }
        ExecuteMsg::SubKeyCall(Attestation { sub_key_number, msg }) => {
            let player = PlayerId::address(&info.sender, Some(sub_key_number));
            play(deps.storage, &player, read(&msg)?, &info.funds)
        }
    }
}

fn read(json: &[u8]) -> Result<ExecuteMsg> {
    from_json(json).map_err(|error| Refusal::invalid(error.to_string()))
}

#[cfg_attr(not(feature = "library"), entry_point)]
pub fn query(deps: Deps, _env: Env, msg: QueryMsg) -> Result<Binary> {
    match msg {
        QueryMsg::Guest { guest } => Ok(to_json_binary(&guests::describe(deps, &guest)?)?),
        QueryMsg::Player { address, sub_key_number } => {
            let id = PlayerId::address(&check_address(deps.api, &address)?, sub_key_number);
            Ok(to_json_binary(&id.load(deps.storage)?)?)
        }
    }
}
