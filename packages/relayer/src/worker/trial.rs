//! Simulates a batch, and parts the requests that would sink it from the others.

use std::{slice, sync::Arc};

use anyhow::Result;
use subkey_node::{Estimate, Event, Status};

use super::fate;
use crate::{
    job::Job,
    payer::Payer,
    pricing::gas_limit,
    problem::{Own, Problem},
    relayer::Relayer,
};

/// After this many bad requests, only those before the next one are sent.
const MAX_WEEDINGS: usize = 4;

/// The requests to send and their gas limit, unless none can go in this turn.
pub fn run(
    relayer: &Relayer,
    payer: &Payer,
    mut jobs: Vec<Arc<Job>>,
    tip: &Status,
) -> Result<Option<(Vec<Arc<Job>>, u64)>> {
    let late = |job: &Arc<Job>| Some((job.clone(), relayer.chain.lateness(job, tip)?));
    while let Some((job, problem)) = jobs.iter().find_map(late) {
        fate::refuse(relayer, &job, problem)?;
        jobs.retain(|other| other.steps_after(&job).is_none());
    }
    for weedings in 0..=MAX_WEEDINGS {
        if jobs.is_empty() {
            break;
        }
        let (place, problem) = match relayer.chain.simulate(payer, jobs.iter().map(|job| &**job))? {
            Ok(estimate) => match judge(relayer, payer, &jobs, &estimate) {
                Ok(gas_limit) => return Ok(Some((jobs, gas_limit))),
                Err(problem) => (None, problem),
            },
            Err(sunk) => (sunk.place, sunk.problem),
        };
        let Some((place, bad)) = relayer.book().blame(&jobs, place) else { break };
        if place == 0 {
            fate::refuse(relayer, &bad, problem)?;
        } else {
            // An earlier request may be the cause, so this one gets a trial of its own.
            relayer.book().set_apart(slice::from_ref(&bad), 1);
        }
        let later = jobs.split_off(place);
        if weedings + 1 < MAX_WEEDINGS {
            jobs.extend(later.into_iter().filter(|job| !job.has_key_of(&bad)));
        }
    }
    Ok(None)
}

/// The gas limit, if the fees pay for all of it, both as they are signed and as the bank shows them. A
/// contract can tell a simulation, and pay only there.
fn judge(
    relayer: &Relayer,
    payer: &Payer,
    jobs: &[Arc<Job>],
    estimate: &Estimate,
) -> Result<u64, Problem> {
    let gas_limit = gas_limit(estimate.gas);
    let signed = jobs.iter().map(|job| job.cover).fold(0, u64::saturating_add);
    let paid = relayer.prices.worth(&Event::received(&estimate.events, &payer.address));
    let gifts = jobs.iter().filter(|job| job.is_free).map(|job| job.cover);
    let covered = gifts.fold(paid, u64::saturating_add).min(signed);
    let why = format!("by its turn, the request needed {gas_limit} gas");
    let limits = &relayer.config.limits;
    if gas_limit > if jobs.len() == 1 { limits.max_request_gas } else { limits.max_batch_gas } {
        return Err(Own::GasTooHigh.because(why));
    }
    if gas_limit > covered { Err(Own::FeeTooLow.because(why)) } else { Ok(gas_limit) }
}
