//! Signed requests, which anyone can bring.

use cosmwasm_std::{Addr, BankMsg, Deps, DepsMut, Env, Response, SubMsg};
use subkey_api::{
    Code, Proof, Refusal,
    account::{DryRun, Request},
    bounds::MAX_REQUEST_BYTES,
    check_address,
    dapp::Charges,
};
use subkey_auth::{check_expiry, check_target, sign_bytes, verify};
use subkey_policy::check_len;

use crate::{
    error::Result,
    json,
    request::{
        authenticate::Caller,
        authorize::Ask,
        dispatch,
        fee::{Offer, Payer},
        run::{Accepted, run},
        sponsor,
    },
    store::keys::Profile,
};

/// What a real request has and a dry run lacks.
#[derive(Clone, Copy)]
pub struct Delivery<'a> {
    pub relayer: &'a Addr,
    /// What was signed.
    pub json: &'a [u8],
    pub proof: &'a Proof,
}

pub fn relay(mut deps: DepsMut, env: &Env, delivery: Delivery) -> Result<Response> {
    let Delivery { relayer, json, .. } = delivery;
    check_len("bytes of request", json.len(), MAX_REQUEST_BYTES)?;
    let request: Request = json::read(json)
        .map_err(|error| Refusal::invalid(format!("the request cannot be read: {error}")))?;
    let (lane, nonce) = (request.lane, request.nonce);
    let Accepted { verdict, mut response, batch } =
        accept(deps.branch(), env, with_every_field(request), Some(delivery))?;

    let fee = &verdict.fee;
    if let Payer::Sponsor(sponsor) = &fee.payer {
        let charges = Charges { relayer: relayer.clone(), request: json.into() };
        response.messages.insert(0, sponsor::ask(deps.branch(), sponsor, charges, &fee.coins)?);
        response = response.add_attribute("sponsor", sponsor);
    } else if !fee.coins.is_empty() {
        let pay = BankMsg::Send { to_address: relayer.into(), amount: fee.coins.clone() };
        response.messages.insert(0, SubMsg::new(pay));
    }
    Ok(response
        .add_submessages(dispatch::catching(deps.storage, env, batch, verdict)?)
        .add_attribute("lane", lane.to_string())
        .add_attribute("nonce", nonce.to_string()))
}

/// Checks each field that `request` has, uses up its nonce and runs it.
pub fn accept(
    deps: DepsMut,
    env: &Env,
    request: DryRun,
    delivery: Option<Delivery>,
) -> Result<Accepted> {
    let (number, account) = (request.sub_key_number, &env.contract.address);
    let caller = Caller::by_number(deps.storage, number)?;
    let Profile { credential, lanes, .. } = Profile::load(deps.storage, number)?;
    if let Some(Delivery { json, proof, .. }) = delivery {
        verify(deps.as_ref(), account, &credential, &sign_bytes(json), proof)?;
    }
    let chain_id = request.chain_id.as_ref().unwrap_or(&env.block.chain_id);
    check_target(env, chain_id, request.account.as_deref().unwrap_or(account.as_str()))?;
    request.expires.map(|expires| check_expiry(env, expires)).transpose()?;
    request.relayer.map(|named| check_relayer(deps.as_ref(), &named, delivery)).transpose()?;

    let lane = request.lane.unwrap_or(0);
    let nonce = request.nonce.map_or_else(|| lanes.next(deps.storage, number, lane), Ok)?;
    lanes.consume(deps.storage, number, lane, nonce)?;
    let offer = Offer { coins: &request.fee, sponsor: request.sponsor.as_deref(), granter: None };
    run(
        deps,
        env,
        caller,
        request.msg,
        Ask { offer, is_caught: delivery.is_some(), ..Ask::default() },
    )
}

fn check_relayer(deps: Deps, named: &str, delivery: Option<Delivery>) -> Result<()> {
    let only = check_address(deps.api, named)?;
    if delivery.is_some_and(|delivery| delivery.relayer != only) {
        let message = format!("only {named} may relay this request");
        return Err(Refusal::new(Code::Unauthorized, message));
    }
    Ok(())
}

fn with_every_field(request: Request) -> DryRun {
    DryRun {
        sub_key_number: request.sub_key_number,
        msg: request.msg,
        fee: request.fee,
        chain_id: Some(request.chain_id),
        account: Some(request.account),
        lane: Some(request.lane),
        nonce: Some(request.nonce),
        expires: Some(request.expires),
        relayer: request.relayer,
        sponsor: request.sponsor,
    }
}
