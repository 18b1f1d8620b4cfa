//! What a transaction did with one request, whoever sent it.

use std::{sync::Arc, time::Duration};

use anyhow::Result;
use subkey_api::{
    Code, Refusal,
    account::{NonceResponse, QueryMsg, REQUEST_FAILED},
};
use subkey_node::{
    Error, Event, Order, Tx,
    relayer::{Standing, Status},
};

use crate::{
    book::Report,
    chain::Chain,
    job::Job,
    problem::{Own, Problem},
    relayer::Relayer,
};

/// For a node to index a block.
pub const INDEX_TIME: Duration = Duration::from_secs(1);
/// Of the transactions since a request came, in which its account used its nonce in any lane.
const MAX_FOUND: u8 = 100;

pub enum Fate {
    Ran(Standing),
    NotRun,
    /// Its nonce is used or its key is gone, and the index has no sign of it, or not yet.
    NotFound,
    /// The same, but the index is of no use, or shows a request that a contract relayed.
    Unknown,
}

/// Any refusal can mean that the request has run already, so the chain is asked first. The caller has
/// taken the job.
pub fn refuse(relayer: &Relayer, job: &Arc<Job>, problem: Problem) -> Result<()> {
    let ended = match look_up(&relayer.chain, job)? {
        Fate::Ran(standing) => vec![(job.clone(), standing)],
        Fate::NotFound | Fate::Unknown if relayer.book().put_off_once(job, INDEX_TIME) => {
            return Ok(());
        }
        Fate::NotFound => vec![(job.clone(), problem.into())],
        Fate::Unknown => vec![(job.clone(), may_have_run())],
        Fate::NotRun => {
            let gap = Refusal::new(Code::BadNonce, "a request before it in its lane was refused");
            let behind = relayer.book().successors(job).into_iter();
            let behind = behind.map(|job| (job, Problem::from(gap.clone()).into()));
            behind.chain([(job.clone(), problem.into())]).collect()
        }
    };
    relayer.record(Report { ended, ..Report::default() })
}

pub fn may_have_run() -> Standing {
    let why = "its nonce may have been used by this very request, which the node cannot show";
    Own::MayHaveRun.because(why).into()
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
    // An index reads all that ever matched each term, so there are few.
    let marks = [("_contract_address", &*job.account), ("nonce", &signed.nonce.to_string())];
    let Ok(found) = chain.node.search(&marks, Order::From(job.since), 1, MAX_FOUND) else {
        return chain.refresh().map(|_| Fate::Unknown);
    };
    let ran = found.txs.iter().filter(|tx| tx.failure.is_none()).find_map(|tx| {
        Some(in_transaction(job, tx, tx.position_of(&job.account, &signed.request)?))
    });
    let has_seen_all = found.total <= MAX_FOUND.into()
        && found.txs.iter().all(|tx| tx.shows_every_request(&job.account));
    Ok(ran.map_or(if has_seen_all { Fate::NotFound } else { Fate::Unknown }, Fate::Ran))
}
