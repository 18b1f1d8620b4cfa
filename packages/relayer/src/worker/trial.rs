//! Simulates a batch, and parts the requests that would sink it from the others.

use std::{sync::Arc, time::Duration};

use anyhow::Result;
use subkey_node::{Error, Estimate, Event, Status};

use super::fate::{self, Fate};
use crate::{
    book::Report,
    job::Job,
    payer::Payer,
    pricing::gas_limit,
    problem::{Own, Problem},
    relayer::Relayer,
};

/// After this many bad requests, only those before the next one are sent.
const MAX_WEEDINGS: usize = 4;
/// For a node to index a block, or to finish a simulation that it has not answered.
const PUT_OFF: Duration = Duration::from_secs(1);

pub enum Verdict {
    Send {
        jobs: Vec<Arc<Job>>,
        gas_limit: u64,
    },
    /// Nothing is sent in this turn.
    Report(Report),
}

pub fn run(
    relayer: &Relayer,
    payer: &Payer,
    mut jobs: Vec<Arc<Job>>,
    tip: &Status,
) -> Result<Verdict> {
    let is_late = |job: &Arc<Job>| {
        let problem = relayer.chain.require_time_left(job.signed()?.expires, tip).err()?;
        Some((job.clone(), problem))
    };
    let late: Vec<_> = jobs.iter().filter_map(is_late).collect();
    if !late.is_empty() {
        return refuse(relayer, late);
    }
    for weedings in 0..=MAX_WEEDINGS {
        let simulated = relayer.chain.simulate(payer, jobs.iter().map(|job| &**job));
        let no = match simulated.inspect_err(|error| note_slowness(relayer, &jobs, error))? {
            Ok(estimate) => return judge(relayer, payer, jobs, &estimate),
            Err(no) => no,
        };
        let place = no.message_index().or((jobs.len() == 1).then_some(0));
        let Some((place, bad)) = place.and_then(|it| Some((it, jobs.get(it)?.clone()))) else {
            break;
        };
        if place == 0 {
            return refuse(relayer, vec![(bad, Problem::from(&no))]);
        }
        // An earlier request may be the cause, so this one gets a trial of its own.
        relayer.book().set_apart(std::slice::from_ref(&bad), 1);
        let later = jobs.split_off(place);
        if weedings + 1 < MAX_WEEDINGS {
            jobs.extend(later.into_iter().filter(|job| job.account != bad.account));
        }
    }
    Ok(halve(relayer, &jobs))
}

/// A batch is sent only if its fees, as the bank shows them, pay for all its gas.
fn judge(
    relayer: &Relayer,
    payer: &Payer,
    jobs: Vec<Arc<Job>>,
    estimate: &Estimate,
) -> Result<Verdict> {
    let gas_limit = gas_limit(estimate.gas);
    let gifts = jobs.iter().filter(|job| job.is_free).map(|job| job.gas);
    let fees = relayer.prices.worth(&Event::received(&estimate.events, &payer.address));
    let is_covered = gifts.fold(fees, u64::saturating_add) >= gas_limit;
    let verdict = match jobs.as_slice() {
        [_] if !is_covered => {
            Err(Own::FeeTooLow.because(format!("by its turn, the request needed {gas_limit} gas")))
        }
        [_] => relayer.require_within_gas(gas_limit),
        _ if is_covered && gas_limit <= relayer.config.limits.max_batch_gas => Ok(()),
        _ => return Ok(halve(relayer, &jobs)),
    };
    match verdict {
        Ok(()) => Ok(Verdict::Send { jobs, gas_limit }),
        Err(problem) => {
            refuse(relayer, jobs.into_iter().map(|job| (job, problem.clone())).collect())
        }
    }
}

fn halve(relayer: &Relayer, jobs: &[Arc<Job>]) -> Verdict {
    relayer.book().set_apart(jobs, jobs.len().div_ceil(2));
    Verdict::Report(Report::default())
}

/// A request that keeps the node busy must not stay at the head of every batch.
fn note_slowness(relayer: &Relayer, jobs: &[Arc<Job>], error: &anyhow::Error) {
    if matches!(error.downcast_ref(), Some(Error::Slow { .. })) {
        halve(relayer, jobs);
        for job in jobs {
            relayer.book().put_off(job, 2 * PUT_OFF);
        }
    }
}

/// Any refusal can mean that the request has run already, so the chain is asked first.
fn refuse(relayer: &Relayer, refused: Vec<(Arc<Job>, Problem)>) -> Result<Verdict> {
    let mut report = Report::default();
    for (job, problem) in refused {
        match fate::look_up(&relayer.chain, &job)? {
            Fate::Ran(standing) => report.ended.push((job, standing)),
            Fate::NonceIsUsed if relayer.book().put_off(&job, PUT_OFF) => {}
            Fate::NonceIsUsed | Fate::NotRun => report.ended.push((job, problem.into())),
        }
    }
    Ok(Verdict::Report(report))
}
