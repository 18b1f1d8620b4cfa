//! Follows a signed transaction until it is in a block or can no longer be.
//!
//! Only the same bytes are ever offered again, and a payer signs nothing else meanwhile.

use std::{
    sync::Arc,
    thread,
    time::{Duration, Instant},
};

use anyhow::{Context, Result, bail};
use subkey_api::Code;
use subkey_node::{Error, Event, Rejection, Tx, TxHash};

use super::fate::{self, Fate};
use crate::{
    book::{Flight, Offence, Report},
    chain::Chain,
    job::Job,
    problem::Problem,
    relayer::Relayer,
};

/// How the account passes on that a message of its own ran out of gas.
const OUT_OF_GAS: &str = "too little gas or call depth (codespace: sdk, code: 11)";
const POLL_INTERVAL: Duration = Duration::from_millis(50);
/// A node forgets its mempool when it restarts, and a full one has room later.
const OFFER_INTERVAL: Duration = Duration::from_secs(1);
/// Lets other requests go before those that the node has rejected.
const REJECTION_PAUSE: Duration = Duration::from_secs(3);

enum Landing {
    In(Box<Tx>),
    /// It is in no block, and never will be.
    Nowhere,
    /// The node keeps no results. The nonces still keep each request from a second run.
    Unknown,
}

/// Only a first offer's rejection shows that the transaction is nowhere.
pub fn first_offer(relayer: &Relayer, flight: &Flight, jobs: &[Arc<Job>]) -> Result<()> {
    let (payer, tx) = (&flight.payer, TxHash::of(&flight.bytes).to_string());
    tracing::info!(
        payer,
        tx,
        requests = jobs.len(),
        gas = flight.gas_limit,
        "sending a transaction"
    );
    let (no, is_the_sequence) = match relayer.chain.node.offer(&flight.bytes) {
        Err(Error::Rejected(no)) => (no.log.clone(), no.expected_sequence().is_some()),
        Err(Error::Declined(why)) if why.contains("too large") => (why, false),
        offered => return Ok(offered?),
    };
    if !is_the_sequence {
        // It may be too large for the node, or too dear for what the payer has left.
        let mut book = relayer.book();
        book.halve(jobs);
        for job in jobs {
            book.put_off(job, REJECTION_PAUSE);
        }
    }
    finish(relayer, flight, "rejected", Report::default())?;
    bail!("the node rejected the transaction: {no}")
}

pub fn follow(relayer: &Relayer, flight: &Flight, jobs: &[Arc<Job>]) -> Result<()> {
    let tx = match await_block(&relayer.chain, flight)? {
        Landing::In(tx) => *tx,
        Landing::Nowhere => return finish(relayer, flight, "lost", Report::default()),
        Landing::Unknown => {
            let report = Report { spent: flight.gas_limit, ..Report::default() };
            return finish(relayer, flight, "unknown", report);
        }
    };
    let (result, report) = match &tx.failure {
        None => ("succeeded", succeeded(relayer, flight, jobs, &tx)),
        Some(no) => ("failed", failed(relayer, flight, jobs, no)?),
    };
    finish(relayer, flight, result, report)?;
    relayer.metrics.gas_used.inc_by(tx.gas_used);
    relayer.metrics.gas_paid.inc_by(flight.gas_limit);
    Ok(())
}

fn finish(relayer: &Relayer, flight: &Flight, result: &str, report: Report) -> Result<()> {
    let (payer, tx) = (&flight.payer, TxHash::of(&flight.bytes).to_string());
    tracing::info!(payer, tx, result, "a transaction has ended");
    relayer.conclude(payer, report)?;
    relayer.metrics.transactions.get_or_create(&[("result", result.to_owned())]).inc();
    Ok(())
}

fn await_block(chain: &Chain, flight: &Flight) -> Result<Landing> {
    let mut offered = Instant::now();
    loop {
        // Before the sequence, which may be a block behind it.
        let height = chain.refresh()?.height;
        let sender =
            chain.node.sender(&flight.payer)?.context("the chain does not know the payer")?;
        if sender.sequence > flight.sequence {
            return find(chain, flight);
        }
        if height > flight.last_block.saturating_add(1) {
            return Ok(Landing::Nowhere);
        }
        if offered.elapsed() > OFFER_INTERVAL {
            // A refusal now says nothing: an earlier copy may hold the sequence.
            if let Err(error) = chain.node.offer(&flight.bytes) {
                tracing::warn!(payer = flight.payer, %error, "the node did not take a transaction");
            }
            offered = Instant::now();
        }
        thread::sleep(POLL_INTERVAL);
    }
}

/// Its sequence is used, by it or by another transaction of the same key.
fn find(chain: &Chain, flight: &Flight) -> Result<Landing> {
    let hash = TxHash::of(&flight.bytes);
    match chain.node.find(hash) {
        Ok(Some(tx)) => return Ok(Landing::In(tx.into())),
        Ok(None) | Err(Error::NoIndex) => {}
        Err(error) => return Err(error.into()),
    }
    let tip = chain.refresh()?;
    let mut has_seen_all = tip.earliest_height <= flight.first_block;
    for height in (flight.first_block..=flight.last_block.min(tip.height)).rev() {
        match chain.node.find_in_block(hash, height) {
            Ok(Some(tx)) => return Ok(Landing::In(tx.into())),
            Ok(None) => {}
            Err(Error::Declined(_) | Error::Pruned(_)) => has_seen_all = false,
            Err(error) => return Err(error.into()),
        }
    }
    Ok(if has_seen_all { Landing::Nowhere } else { Landing::Unknown })
}

fn succeeded(relayer: &Relayer, flight: &Flight, jobs: &[Arc<Job>], tx: &Tx) -> Report {
    let mut report = Report { spent: flight.gas_limit, ..Report::default() };
    for (index, job) in jobs.iter().enumerate() {
        let fee = Event::received(Event::of_message(&tx.events, index), &flight.payer);
        let worth = relayer.prices.worth(&fee);
        report.earned = report.earned.saturating_add(worth);
        if job.is_free {
            report.spent = report.spent.saturating_sub(job.cover);
        } else if worth < job.gas {
            // The account has moved to other code since it was checked.
            report.offences.push((job.key(), Offence::Refused));
        }
        report.ended.push((job.clone(), fate::in_transaction(job, tx, index)));
    }
    report
}

/// None of its requests has run, and the payer has paid for all of it.
fn failed(relayer: &Relayer, flight: &Flight, jobs: &[Arc<Job>], no: &Rejection) -> Result<Report> {
    let (mut report, problem) =
        (Report { spent: flight.gas_limit, ..Report::default() }, Problem::from(no));
    // Where the gas runs out says nothing of who burned it.
    let named = no.message_index().filter(|_| !no.log.contains(OUT_OF_GAS));
    let Some((_, job)) = relayer.book().blame(jobs, named) else { return Ok(report) };
    let mut fate = fate::look_up(&relayer.chain, &job)?;
    if matches!(fate, Fate::NotFound | Fate::Unknown) {
        thread::sleep(fate::INDEX_TIME);
        fate = fate::look_up(&relayer.chain, &job)?;
    }
    let is_overtaken = matches!(fate, Fate::Ran(_)) || problem.is(Code::BadNonce);
    let standing = match fate {
        Fate::Ran(standing) => standing,
        Fate::Unknown => fate::may_have_run(),
        Fate::NotFound | Fate::NotRun => problem.into(),
    };
    let offence =
        if is_overtaken && job.payer.is_none() { Offence::RanElsewhere } else { Offence::Refused };
    report.offences.push((job.key(), offence));
    report.ended.push((job, standing));
    Ok(report)
}
