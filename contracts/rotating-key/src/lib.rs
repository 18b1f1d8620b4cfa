//! An example auth contract. It holds one credential, which its owner can replace.
//!
//! A company names it as a key in many accounts, and then rotates the key of all of them at once.
//! It keeps no nonce: each account prevents replay itself.

use cosmwasm_schema::cw_serde;
#[cfg(not(feature = "library"))]
use cosmwasm_std::entry_point;
use cosmwasm_std::{
    Addr, Binary, Deps, DepsMut, Env, MessageInfo, Response, from_json, to_json_binary,
};
use cw_storage_plus::Item;
use subkey_api::{
    Code, Credential, Refusal, check_address,
    dapp::{AuthQuery, AuthResponse},
};
use subkey_auth::{identify, verify};

const OWNER: Item<Addr> = Item::new("owner");
const CREDENTIAL: Item<Credential> = Item::new("credential");

#[cw_serde]
pub struct InstantiateMsg {
    pub owner: String,
    pub credential: Credential,
}

#[cw_serde]
pub enum ExecuteMsg {
    Rotate { credential: Credential },
}

#[cfg_attr(not(feature = "library"), entry_point)]
pub fn instantiate(
    deps: DepsMut,
    _: Env,
    _: MessageInfo,
    msg: InstantiateMsg,
) -> Result<Response, Refusal> {
    OWNER.save(deps.storage, &check_address(deps.api, &msg.owner)?)?;
    store(deps, &msg.credential)
}

#[cfg_attr(not(feature = "library"), entry_point)]
pub fn execute(
    deps: DepsMut,
    _: Env,
    info: MessageInfo,
    msg: ExecuteMsg,
) -> Result<Response, Refusal> {
    if info.sender != OWNER.load(deps.storage)? {
        return Err(Refusal::new(Code::Unauthorized, "only the owner rotates the key"));
    }
    let ExecuteMsg::Rotate { credential } = msg;
    store(deps, &credential)
}

fn store(deps: DepsMut, credential: &Credential) -> Result<Response, Refusal> {
    let credential = identify(deps.as_ref(), credential)?.credential;
    CREDENTIAL.save(deps.storage, &credential)?;
    Ok(Response::new())
}

/// `auth_data` is the JSON of a proof. It must cover `message`, or it would be good for any request.
#[cfg_attr(not(feature = "library"), entry_point)]
pub fn query(deps: Deps, _: Env, msg: AuthQuery) -> Result<Binary, Refusal> {
    let AuthQuery::Authorize { account, message, auth_data } = msg;
    let credential = CREDENTIAL.load(deps.storage)?;
    let authorized = from_json(auth_data)
        .is_ok_and(|proof| verify(deps, &account, &credential, &message, &proof).is_ok());
    Ok(to_json_binary(&AuthResponse { authorized })?)
}
