//! Signed requests, which anyone can bring.

use cosmwasm_std::{Addr, BankMsg, Coin, DepsMut, Env, Response, SubMsg, from_json};
use subkey_api::{
    Code, Proof, Refusal, account::Request, bounds::MAX_REQUEST_BYTES, check_address, dapp::Charges,
};
use subkey_auth::{check_expiry, check_target, sign_bytes, verify};
use subkey_policy::{check_coins, check_len};

use crate::{
    Result,
    authenticate::Caller,
    dispatch,
    funds::Guard,
    request::{self, Accepted},
    sponsor,
    store::keys::Profile,
};

pub fn relay(
    mut deps: DepsMut,
    env: &Env,
    relayer: &Addr,
    json: &[u8],
    proof: &Proof,
) -> Result<Response> {
    check_len("bytes of request", json.len(), MAX_REQUEST_BYTES)?;
    let request: Request = from_json(json)
        .map_err(|error| Refusal::invalid(format!("the request cannot be read: {error}")))?;
    let Request { sub_key_number: number, lane, nonce, .. } = request;

    let caller = Caller::by_number(deps.storage, number)?;
    let profile = Profile::load(deps.storage, number)?;
    verify(deps.as_ref(), &env.contract.address, &profile.credential, &sign_bytes(json), proof)?;
    check_target(env, &request.chain_id, &request.account)?;
    check_expiry(env, request.expires)?;
    if let Some(named) = &request.relayer
        && check_address(deps.api, named)? != relayer
    {
        return Err(Refusal::new(
            Code::Unauthorized,
            format!("only {named} may relay this request"),
        ));
    }
    profile.lanes.consume(deps.storage, number, lane, nonce)?;

    let fee = check_fee(request.fee)?;
    let sponsor = sponsor::check(deps.as_ref(), env, request.sponsor.as_deref(), &fee)?;
    let own_fee = if sponsor.is_some() { &[] } else { &fee[..] };
    let Accepted { mut verdict, mut response, batch } =
        request::run(deps.branch(), env, caller, request.msg, own_fee)?;
    if let Some(sponsor) = sponsor {
        let charges = Charges { relayer: relayer.clone(), request: json.into() };
        response.messages.insert(0, sponsor::ask(deps.branch(), &sponsor, charges, &fee)?);
        response = response.add_attribute("sponsor", sponsor);
        // The sponsor runs between the checks and the messages, and may call back.
        verdict.guard = Guard::Afterwards;
    } else if !fee.is_empty() {
        let pay = BankMsg::Send { to_address: relayer.into(), amount: fee };
        response.messages.insert(0, SubMsg::new(pay));
    }
    let batch = dispatch::catching(deps.storage, env, batch, &verdict)?;
    Ok(response
        .add_submessages(batch)
        .add_attribute("lane", lane.to_string())
        .add_attribute("nonce", nonce.to_string()))
}

/// A fee of zero is no fee.
pub fn check_fee(mut fee: Vec<Coin>) -> Result<Vec<Coin>> {
    fee.retain(|coin| !coin.amount.is_zero());
    check_coins(&fee)
}
