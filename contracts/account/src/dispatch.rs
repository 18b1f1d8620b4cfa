//! Sends a request's messages, and deals with their outcome.

use cosmwasm_std::{
    Addr, CosmosMsg, DepsMut, Env, Reply, Response, Storage, SubMsg, SubMsgResult, to_json_vec,
    wasm_execute,
};
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};
use subkey_api::{
    Code, Refusal,
    account::{ExecuteMsg, REQUEST_FAILED},
};

use crate::{
    Result,
    authenticate::Caller,
    authorize::Verdict,
    funds::{self, Guard},
    request::action,
    sponsor,
    store::{self, decode, encode, layout},
    tally::{Charge, Spend},
};

/// The reply to a request's last message.
const BATCH: u64 = 1;
pub const SPONSOR: u64 = 2;

/// Failures that a relayer can bring about, by calling from deep in other contracts or with little
/// gas. They must not earn it the fee or use the nonce. The first is wasmd's call depth.
const RELAYER_FAULTS: [&str; 2] = ["codespace: wasm, code: 30", "codespace: sdk, code: 11"];

/// The payload of a [`BATCH`] reply.
#[derive(Serialize, Deserialize)]
struct Sequel {
    limited_key: Option<u64>,
    /// What a failure gives back.
    spends: Vec<Spend>,
    /// The storage key of the ticket for `run_batch`.
    ticket: Option<Vec<u8>>,
}

/// The messages of a direct call, where a failure undoes the whole transaction.
pub fn plain(mut batch: Vec<CosmosMsg>, verdict: &Verdict) -> Result<Vec<SubMsg>> {
    let guarded = batch.pop_if(|_| verdict.guard == Guard::Afterwards);
    let mut msgs: Vec<_> = batch.into_iter().map(SubMsg::new).collect();
    if let Some(last) = guarded {
        let sequel = Sequel { limited_key: verdict.limited_key, spends: Vec::new(), ticket: None };
        msgs.push(SubMsg::reply_on_success(last, BATCH).with_payload(encode(&sequel)?));
    }
    Ok(msgs)
}

/// The messages of a relayed request as one, whose failure keeps the fee and the nonce.
///
/// It has no gas limit of its own, so running out of gas cannot be caught: that fails the
/// transaction, fee included.
pub fn catching(
    storage: &mut dyn Storage,
    env: &Env,
    mut batch: Vec<CosmosMsg>,
    verdict: &Verdict,
) -> Result<Option<SubMsg>> {
    // The chain undoes submessages one by one, so several go through a call to the account itself.
    // A single one does not, which saves loading the contract again.
    let mut ticket = None;
    if batch.len() > 1 {
        storage.set(ticket.insert(ticket_for(&batch)?), &[1]);
        let run = ExecuteMsg::RunBatch { msgs: batch };
        batch = vec![wasm_execute(&env.contract.address, &run, vec![])?.into()];
    }
    let Some(msg) = batch.pop() else { return Ok(None) };
    let msg = match verdict.guard {
        Guard::Unneeded => SubMsg::reply_on_error(msg, BATCH),
        Guard::Afterwards => SubMsg::reply_always(msg, BATCH),
    };
    let spends = verdict.charges.iter().filter_map(Charge::spend).collect();
    Ok(Some(msg.with_payload(encode(&Sequel {
        limited_key: verdict.limited_key,
        spends,
        ticket,
    })?)))
}

/// The sender alone would not do: an authz grant to call contracts also sends as the account, and
/// would then reach every other message too.
pub fn run_batch(
    storage: &mut dyn Storage,
    env: &Env,
    sender: &Addr,
    msgs: Vec<CosmosMsg>,
) -> Result<Response> {
    let ticket = ticket_for(&msgs)?;
    if sender != env.contract.address || store::get(storage, &ticket).is_none() {
        return Err(Refusal::new(
            Code::Unauthorized,
            "only a relayed request leads to `run_batch`",
        ));
    }
    storage.remove(&ticket);
    Ok(Response::new().add_messages(msgs))
}

fn ticket_for(msgs: &[CosmosMsg]) -> Result<Vec<u8>> {
    Ok(layout::batch_ticket(&Sha256::digest(to_json_vec(msgs)?)))
}

pub fn handle(deps: DepsMut, env: &Env, reply: Reply) -> Result<Response> {
    match (reply.id, reply.result) {
        (BATCH, SubMsgResult::Ok(_)) => {
            if let Some(number) = decode::<Sequel>(&reply.payload)?.limited_key {
                Caller::by_number(deps.storage, number)?;
            }
            funds::require_reserve_covered(deps.as_ref(), env)?;
            Ok(Response::new())
        }
        (BATCH, SubMsgResult::Err(error)) => {
            if RELAYER_FAULTS.contains(&error.as_str()) {
                let message = format!("the relayer left too little gas or call depth ({error})");
                return Err(Refusal::new(Code::ChainError, message));
            }
            let Sequel { spends, ticket, .. } = decode(&reply.payload)?;
            if let Some(ticket) = ticket {
                deps.storage.remove(&ticket);
            }
            for spend in spends {
                spend.refund(deps.storage)?;
            }
            Ok(action(REQUEST_FAILED).add_attribute("error", error))
        }
        (SPONSOR, result) => sponsor::confirm(deps, &reply.payload, result),
        (id, _) => Err(Refusal::invalid(format!("the account asked for no reply {id}"))),
    }
}
