//! Players whose fees the game pays. Tickets bound the cost, since keys and accounts are free to make.

use cosmwasm_std::{
    Addr, BankMsg, Binary, Coin, CosmosMsg, Deps, DepsMut, Env, Response, Storage, WasmMsg,
};
use cw_storage_plus::{Item, Map};
use subkey_api::{Code, Credential, Proof, Refusal, account, check_address, dapp::Charges};
use subkey_auth::{address_identity, identify, next_nonce, require_charges, require_key};

use crate::{
    Result,
    msg::{GuestResponse, Hosting},
    play::{PlayerId, play},
};

pub const HOSTING: Item<Hosting> = Item::new("hosting");
/// By the guest's identity.
const TICKETS: Map<&[u8], u32> = Map::new("tickets");

fn refuse(why: &str) -> Refusal {
    Refusal::new(Code::Unauthorized, why)
}

fn hosting(storage: &dyn Storage) -> Result<Hosting> {
    HOSTING.may_load(storage)?.ok_or_else(|| refuse("this game has no guests"))
}

pub fn invite(deps: DepsMut, sender: &Addr, guest: &Credential, tickets: u32) -> Result<Response> {
    if check_address(deps.api, &hosting(deps.storage)?.host)? != sender {
        return Err(refuse("only the host invites"));
    }
    let guest = identify(deps.as_ref(), guest)?;
    TICKETS.save(deps.storage, &guest.identity, &tickets)?;
    Ok(Response::new())
}

/// A player with no account: the game checks the key itself, and pays whoever brought the call.
pub fn signed(
    mut deps: DepsMut,
    env: &Env,
    relayer: &Addr,
    call: &Binary,
    proof: &Proof,
) -> Result<Response> {
    let (guest, msg) = require_key(deps.branch(), env, call, proof)?;
    let fee = hosting(deps.storage)?.fee;
    let pay = use_ticket(deps.storage, &guest.identity, relayer, fee)?;
    Ok(play(deps.storage, &PlayerId::key(&guest.identity), msg, &[])?.add_message(pay))
}

/// A player with an account: the account has checked the key, and the game checks what it pays for.
pub fn accept_charges(
    deps: DepsMut,
    env: &Env,
    account: &Addr,
    charges: &Charges,
) -> Result<Response> {
    let Hosting { fee: most, account_code_id, .. } = hosting(deps.storage)?;
    let request = require_charges(deps.as_ref(), env, account, charges, &[account_code_id])?;
    let calls_game = |msg: &CosmosMsg| {
        matches!(msg, CosmosMsg::Wasm(WasmMsg::Execute { contract_addr, .. })
            if contract_addr == env.contract.address.as_str())
    };
    if !matches!(&request.msg, account::ExecuteMsg::Execute { msgs } if msgs.iter().all(calls_game))
    {
        return Err(refuse("the game pays only for calls to itself"));
    }
    match request.fee.as_slice() {
        [fee] if fee.denom == most.denom && fee.amount <= most.amount => {
            let guest = address_identity(deps.api, account)?;
            let pay = use_ticket(deps.storage, &guest, &charges.relayer, fee.clone())?;
            Ok(Response::new().add_message(pay))
        }
        _ => Err(refuse(&format!("the game pays {most} at most"))),
    }
}

fn use_ticket(
    storage: &mut dyn Storage,
    guest: &[u8],
    relayer: &Addr,
    fee: Coin,
) -> Result<BankMsg> {
    let left = TICKETS.may_load(storage, guest)?.unwrap_or_default().checked_sub(1);
    TICKETS.save(storage, guest, &left.ok_or_else(|| refuse("the player has no ticket"))?)?;
    Ok(BankMsg::Send { to_address: relayer.into(), amount: vec![fee] })
}

pub fn describe(deps: Deps, guest: &Credential) -> Result<GuestResponse> {
    let guest = identify(deps, guest)?;
    Ok(GuestResponse {
        tickets: TICKETS.may_load(deps.storage, &guest.identity)?.unwrap_or_default(),
        nonce: next_nonce(deps, &guest),
        player: PlayerId::key(&guest.identity).load(deps.storage)?,
    })
}
