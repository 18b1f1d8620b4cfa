//! Sends a request's messages.

use cosmwasm_std::{Addr, CosmosMsg, Env, Response, Storage, SubMsg, to_json_vec, wasm_execute};
use sha2::{Digest, Sha256};
use subkey_api::{Code, Refusal, account::ExecuteMsg};

use super::{authorize::Verdict, charge::Charge, reply::Sequel};
use crate::{
    error::Result,
    store::{layout, records},
};

fn sequel(verdict: Verdict) -> Sequel {
    let as_wallet = verdict.granter.is_some();
    Sequel { settlement: verdict.settlement, as_wallet, refunds: None, ticket: None }
}

/// The messages of a direct call, where a failure undoes the whole transaction.
pub fn plain(mut batch: Vec<CosmosMsg>, verdict: Verdict) -> Result<Vec<SubMsg>> {
    let last = batch.pop().map(|last| sequel(verdict).follow(last));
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
    verdict: Verdict,
) -> Result<Option<SubMsg>> {
    // The chain undoes submessages one by one, so several go through a call to the account itself.
    // A single one does not, which saves loading the contract again.
    let mut ticket = None;
    if batch.len() > 1 {
        storage.set(ticket.insert(ticket_for(&batch)?), &[1]);
        let run = ExecuteMsg::RunBatch { msgs: batch };
        batch = vec![wasm_execute(&env.contract.address, &run, vec![])?.into()];
    }
    let refunds = Some(verdict.charges.iter().filter_map(Charge::spend).collect());
    let sequel = Sequel { refunds, ticket, ..sequel(verdict) };
    batch.pop().map(|msg| sequel.follow(msg)).transpose()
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
    if sender != env.contract.address || records::get(storage, &ticket).is_none() {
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
