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
    events::action,
    funds::{self, Guard},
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

/// x/authz's errors for a grant that is not there and for one that has expired.
const GRANT_FAULTS: [&str; 2] = ["codespace: authz, code: 2", "codespace: authz, code: 6"];

/// The payload of a [`BATCH`] reply.
#[derive(Serialize, Deserialize)]
struct Sequel {
    limited_key: Option<u64>,
    as_wallet: bool,
    /// What a failure gives back. `None` in a direct call, where it fails the transaction.
    spends: Option<Vec<Spend>>,
    /// The storage key of the ticket for `run_batch`.
    ticket: Option<Vec<u8>>,
}

impl Sequel {
    fn of(verdict: &Verdict) -> Self {
        let as_wallet = verdict.granter.is_some();
        Self { limited_key: verdict.limited_key, as_wallet, spends: None, ticket: None }
    }

    /// A reply costs gas, and hides the chain's own error text, so it comes only where it is needed.
    fn follow(&self, msg: CosmosMsg, guard: Guard) -> Result<SubMsg> {
        let msg = match (guard, self.as_wallet || self.spends.is_some()) {
            (Guard::Unneeded, false) => return Ok(SubMsg::new(msg)),
            (Guard::Unneeded, true) => SubMsg::reply_on_error(msg, BATCH),
            (Guard::Afterwards, false) => SubMsg::reply_on_success(msg, BATCH),
            (Guard::Afterwards, true) => SubMsg::reply_always(msg, BATCH),
        };
        Ok(msg.with_payload(encode(self)?))
    }
}

/// The messages of a direct call, where a failure undoes the whole transaction.
pub fn plain(mut batch: Vec<CosmosMsg>, verdict: &Verdict) -> Result<Vec<SubMsg>> {
    let last = batch.pop().map(|last| Sequel::of(verdict).follow(last, verdict.guard));
    batch.into_iter().map(|msg| Ok(SubMsg::new(msg))).chain(last).collect()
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
    let spends = Some(verdict.charges.iter().filter_map(Charge::spend).collect());
    let sequel = Sequel { spends, ticket, ..Sequel::of(verdict) };
    batch.pop().map(|msg| sequel.follow(msg, verdict.guard)).transpose()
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
        (BATCH, SubMsgResult::Err(error)) => fail(deps.storage, decode(&reply.payload)?, error),
        (SPONSOR, result) => sponsor::confirm(deps, &reply.payload, result),
        (id, _) => Err(Refusal::invalid(format!("the account asked for no reply {id}"))),
    }
}

fn fail(storage: &mut dyn Storage, sequel: Sequel, error: String) -> Result<Response> {
    if sequel.as_wallet && GRANT_FAULTS.contains(&error.as_str()) {
        let message =
            "the wallet has given the account no authz grant for a message, or it has expired";
        return Err(Refusal::new(Code::GrantMissing, message));
    }
    let Some(spends) = sequel.spends else {
        return Err(Refusal::new(
            Code::ChainError,
            format!("the wallet's messages failed ({error})"),
        ));
    };
    if RELAYER_FAULTS.contains(&error.as_str()) {
        let message = format!("the relayer left too little gas or call depth ({error})");
        return Err(Refusal::new(Code::ChainError, message));
    }
    if let Some(ticket) = sequel.ticket {
        storage.remove(&ticket);
    }
    spends.iter().try_for_each(|spend| spend.refund(storage))?;
    Ok(action(REQUEST_FAILED).add_attribute("error", error))
}
