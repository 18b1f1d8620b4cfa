//! Sends a request's messages.

use cosmwasm_std::{
    Addr, CosmosMsg, DepsMut, Env, Response, Storage, SubMsg, to_json_vec, wasm_execute,
};
use sha2::{Digest, Sha256};
use subkey_api::{Code, Refusal, account::ExecuteMsg};

use super::{authorize::Verdict, charge::Charge, reply::Sequel, settle::Settlement};
use crate::{
    error::Result,
    loss::measurement::Measurement,
    store::{layout, lock, records},
};

/// Messages whose failure, or that of their settlement, undoes the call that sends them. The
/// settlement has begun.
pub fn plain(
    mut batch: Vec<CosmosMsg>,
    settlement: Settlement,
    as_wallet: bool,
) -> Result<Vec<SubMsg>> {
    let sequel = Sequel { as_wallet, refunds: None, ticket: None, settlement };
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
    // A sponsor runs first, and must not be able to relay an edit of this key or of the wallet.
    settlement.begin(storage, env)?;
    let (mut ticket, measurement) = (None, settlement.loss_fits.take());
    if batch.len() > 1 || measurement.is_some() {
        records::save(storage, ticket.insert(ticket_for(&batch)?), &measurement)?;
        let run = ExecuteMsg::RunBatch { msgs: batch };
        batch = vec![wasm_execute(&env.contract.address, &run, vec![])?.into()];
    }
    let refunds = Some(charges.iter().filter_map(Charge::spend).collect());
    let sequel = Sequel { as_wallet: granter.is_some(), refunds, ticket, settlement };
    batch.pop().map(|msg| sequel.follow(msg)).transpose()
}

/// The sender alone would not do: an authz grant to call contracts also sends as the account, and
/// would then reach every other message too.
pub fn run_batch(
    deps: DepsMut,
    env: &Env,
    sender: &Addr,
    msgs: Vec<CosmosMsg>,
) -> Result<Response> {
    let ticket = ticket_for(&msgs)?;
    let found: Option<Option<Measurement>> = records::load(deps.storage, &ticket)?;
    let mut loss_fits = found.filter(|_| sender == env.contract.address).ok_or_else(|| {
        Refusal::new(Code::Unauthorized, "only a relayed request leads to `run_batch`")
    })?;
    // A measured batch holds the lock itself.
    if loss_fits.is_none() {
        lock::require_free(deps.storage, env)?;
    }
    deps.storage.remove(&ticket);
    // The fee has been paid since the request was checked, and the sponsor has run.
    loss_fits.as_mut().map(|it| it.read_before(deps.as_ref(), env)).transpose()?;
    let settlement = Settlement { loss_fits, ..Settlement::default() };
    Ok(Response::new().add_submessages(plain(msgs, settlement, false)?))
}

fn ticket_for(msgs: &[CosmosMsg]) -> Result<Vec<u8>> {
    Ok(layout::batch_ticket(&Sha256::digest(to_json_vec(msgs)?)))
}
