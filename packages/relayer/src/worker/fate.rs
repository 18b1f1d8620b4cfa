//! What a transaction did with one request, whoever sent it.

use anyhow::Result;
use subkey_api::account::{NonceResponse, QueryMsg, REQUEST_FAILED};
use subkey_node::{
    Error, Event, Order, Tx,
    relayer::{Standing, Status},
};

use crate::{chain::Chain, job::Job};

/// Transactions in which an account used one key, lane and nonce. Honestly there is one.
const MAX_FOUND: u8 = 20;

pub enum Fate {
    Ran(Standing),
    NotRun,
    /// Or its key is gone. The index may be behind, or a contract may have relayed this very request.
    NonceIsUsed,
}

/// `tx` has succeeded, and its message `index` is this job's.
pub fn in_transaction(job: &Job, tx: &Tx, index: usize) -> Standing {
    let failure = Event::request_failure(Event::of_message(&tx.events, index), &job.account);
    let mut standing = Standing::default();
    standing.status = if failure.is_some() { Status::Failed } else { Status::Done };
    (standing.tx, standing.msg_index) = (Some(tx.hash.to_string()), Some(index));
    standing.code = failure.map(|_| REQUEST_FAILED.to_owned());
    standing.message = failure.map(str::to_owned);
    standing
}

pub fn look_up(chain: &Chain, job: &Job) -> Result<Fate> {
    let Some(signed) = job.signed() else { return Ok(Fate::NotRun) };
    let question = QueryMsg::Nonce { sub_key_number: signed.key, lane: Some(signed.lane) };
    match chain.node.query_contract(&job.account, &question) {
        Ok(NonceResponse { nonce }) if nonce <= signed.nonce => return Ok(Fate::NotRun),
        Ok(_) | Err(Error::Rejected(_) | Error::Unreadable(_)) => {}
        Err(error) => return Err(error.into()),
    }
    let [key, lane, nonce] =
        [signed.key, signed.lane.into(), signed.nonce].map(|it| it.to_string());
    let marks =
        [("_contract_address", &*job.account), ("by", &key), ("lane", &lane), ("nonce", &nonce)];
    let found = match chain.node.search(&marks, Order::From(job.since), 1, MAX_FOUND) {
        Err(Error::NoIndex | Error::Declined(_) | Error::Unreadable(_)) => Vec::new(),
        page => page?.txs,
    };
    let ran = found.iter().filter(|tx| tx.failure.is_none()).find_map(|tx| {
        Some(in_transaction(job, tx, tx.position_of(&job.account, &signed.request)?))
    });
    Ok(ran.map_or(Fate::NonceIsUsed, Fate::Ran))
}
