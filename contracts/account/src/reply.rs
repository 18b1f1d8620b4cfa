//! What happens once a request's messages have run.

use cosmwasm_std::{CosmosMsg, DepsMut, Env, Reply, Response, SubMsg, SubMsgResult};
use subkey_api::{Code, Refusal, account::REQUEST_FAILED};

use crate::{
    Result,
    authorize::Verdict,
    funds::{self, Guard},
    request::action,
    sponsor,
    store::{decode, encode},
    tally::{Charge, Spend},
};

/// The reply to a request's last message. Its payload is the refunds that a failure brings.
const BATCH: u64 = 1;
pub const SPONSOR: u64 = 2;

/// Failures that a relayer can bring about, by calling from deep in other contracts or with little
/// gas. They must not earn it the fee or use the nonce. The first is wasmd's call depth.
const RELAYER_FAULTS: [&str; 2] = ["codespace: wasm, code: 30", "codespace: sdk, code: 11"];

/// The messages of a direct call, where a failure undoes the whole transaction.
pub fn plain(mut batch: Vec<CosmosMsg>, verdict: &Verdict) -> Vec<SubMsg> {
    let guarded = batch.pop_if(|_| verdict.guard == Guard::Afterwards);
    let guarded = guarded.map(|last| SubMsg::reply_on_success(last, BATCH));
    batch.into_iter().map(SubMsg::new).chain(guarded).collect()
}

/// The message of a relayed request, whose failure keeps the fee and the nonce.
///
/// It has no gas limit of its own, so running out of gas cannot be caught: that fails the
/// transaction, fee included.
pub fn catching(msg: CosmosMsg, verdict: &Verdict) -> Result<SubMsg> {
    let refunds: Vec<_> = verdict.charges.iter().filter_map(Charge::spend).collect();
    let msg = match verdict.guard {
        Guard::Unneeded => SubMsg::reply_on_error(msg, BATCH),
        Guard::Afterwards => SubMsg::reply_always(msg, BATCH),
    };
    Ok(msg.with_payload(encode(&refunds)?))
}

pub fn handle(deps: DepsMut, env: &Env, reply: Reply) -> Result<Response> {
    match (reply.id, reply.result) {
        (BATCH, SubMsgResult::Ok(_)) => {
            funds::require_reserve_covered(deps.as_ref(), env)?;
            Ok(Response::new())
        }
        (BATCH, SubMsgResult::Err(error)) => {
            if RELAYER_FAULTS.contains(&error.as_str()) {
                let message = format!("the relayer left too little gas or call depth ({error})");
                return Err(Refusal::new(Code::ChainError, message));
            }
            for spend in decode::<Vec<Spend>>(&reply.payload)? {
                spend.refund(deps.storage)?;
            }
            Ok(action(REQUEST_FAILED).add_attribute("error", error))
        }
        (SPONSOR, result) => sponsor::confirm(deps, &reply.payload, result),
        (id, _) => Err(Refusal::invalid(format!("the account asked for no reply {id}"))),
    }
}
