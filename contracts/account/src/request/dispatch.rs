//! Sends a request's messages.

use std::mem;

use cosmwasm_std::{
    Addr, AnyMsg, CosmosMsg, DepsMut, Env, Response, Storage, SubMsg, to_json_vec, wasm_execute,
};
use sha2::{Digest, Sha256};
use subkey_api::account::ExecuteMsg;

use super::{
    authorize::Verdict,
    charge::Charge,
    reply::{Sequel, no_ticket},
    settle::Settlement,
};
use crate::{
    error::{Result, corrupt},
    store::{layout, lock, records},
};

/// Messages whose failure, or that of their settlement, undoes the call that sends them. The
/// settlement has begun.
pub fn plain(
    mut batch: Vec<CosmosMsg>,
    settlement: Settlement,
    as_wallet: bool,
) -> Result<Vec<SubMsg>> {
    let sequel = Sequel { as_wallet, settlement, ..Sequel::default() };
    let last = batch.pop().map(|last| sequel.follow(last));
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
    // So does a measured one, which its loss must be able to undo. Any other saves that call.
    let Verdict { mut settlement, charges, granter, .. } = verdict;
    let (mut ticket, lost_fee) = (None, mem::take(&mut settlement.deferred_spends));
    if let loss_fits @ Some(_) = settlement.loss_fits.take() {
        let deferred_spends = lost_fee.clone();
        batch.push(rider(Settlement { deferred_spends, loss_fits, ..Settlement::default() })?);
        // A sponsor runs first, and must not be able to relay an edit of this key or of the wallet.
        lock::take_for(storage, &digest(&batch)?);
        ticket = Some(layout::LOCK.to_vec());
    } else if batch.len() > 1 {
        storage.set(ticket.insert(layout::batch_ticket(&digest(&batch)?)), &[1]);
    }
    if ticket.is_some() {
        let run = ExecuteMsg::RunBatch { msgs: batch };
        batch = vec![wasm_execute(&env.contract.address, &run, vec![])?.into()];
    }
    let refunds = Some(charges.iter().filter_map(Charge::spend).collect());
    let sequel = Sequel { as_wallet: granter.is_some(), refunds, lost_fee, ticket, settlement };
    batch.pop().map(|msg| sequel.follow(msg)).transpose()
}

/// The sender alone would not do: an authz grant to call contracts also sends as the account, and
/// would then reach every other message too.
pub fn run_batch(
    deps: DepsMut,
    env: &Env,
    sender: &Addr,
    mut msgs: Vec<CosmosMsg>,
) -> Result<Response> {
    if sender != env.contract.address {
        return Err(no_ticket());
    }
    let (digest, mut settlement) = (digest(&msgs)?, Settlement::default());
    if lock::waits_for(deps.storage, &digest) {
        // That uses up the ticket.
        lock::take(deps.storage, env)?;
        let Some(CosmosMsg::Any(rider)) = msgs.pop() else { return Err(corrupt()) };
        settlement = records::decode_grown::<Sequel>(&rider.value)?.settlement;
        // Only now has the fee been paid, and has the sponsor run.
        settlement.loss_fits.as_mut().ok_or_else(corrupt)?.read_before(deps.as_ref(), env)?;
    } else {
        let ticket = layout::batch_ticket(&digest);
        records::get(deps.storage, &ticket).ok_or_else(no_ticket)?;
        lock::require_free(deps.storage, env)?;
        deps.storage.remove(&ticket);
    }
    Ok(Response::new().add_submessages(plain(msgs, settlement, false)?))
}

/// A measured batch's settlement rides behind its messages, where a byte costs a thirtieth of a
/// stored one. The digest in the lock covers it.
fn rider(settlement: Settlement) -> Result<CosmosMsg> {
    let value = records::encode(&Sequel { settlement, ..Sequel::default() })?.into();
    Ok(AnyMsg { type_url: String::new(), value }.into())
}

fn digest(msgs: &[CosmosMsg]) -> Result<lock::Digest> {
    Ok(Sha256::digest(to_json_vec(msgs)?).into())
}
