//! One thread for each payer: take a batch, simulate it, send it, and see what became of it.

mod fate;
mod flight;
mod trial;
pub mod watch;

use std::{thread, time::Duration};

use anyhow::{Context, Result};

use crate::{book::Flight, payer::Payer, relayer::Relayer};

const IDLE_PAUSE: Duration = Duration::from_millis(20);
/// Also leaves a payer's requests to the other payers.
const ERROR_PAUSE: Duration = Duration::from_secs(1);
/// After this many blocks a transaction that was lost can no longer run.
const VALID_BLOCKS: u64 = 50;

/// `address` may be a former payer's, with a transaction still on its way. That needs no key.
pub fn run(relayer: &Relayer, address: &str) {
    let payer = relayer.payers.iter().find(|payer| payer.address == address);
    loop {
        let flight = relayer.book().flight(address);
        let turn = match (flight, payer) {
            (Some((flight, jobs)), _) => flight::follow(relayer, &flight, &jobs),
            (None, Some(payer)) if !relayer.is_stopping() => send_next(relayer, payer),
            (None, _) => return,
        };
        if let Err(error) = turn {
            tracing::warn!(payer = address, error = format!("{error:#}"), "a payer has to wait");
            relayer.book().release(address);
            thread::sleep(ERROR_PAUSE);
        }
    }
}

fn send_next(relayer: &Relayer, payer: &Payer) -> Result<()> {
    let (chain, address) = (&relayer.chain, &payer.address);
    let jobs =
        if payer.is_ready() { relayer.book().take(address, payer.funds())? } else { Vec::new() };
    if jobs.is_empty() {
        thread::sleep(IDLE_PAUSE);
        return Ok(());
    }
    let tip = chain.refresh()?;
    let Some((jobs, gas_limit)) = trial::run(relayer, payer, jobs, &tip)? else {
        relayer.book().release(address);
        return Ok(());
    };

    let sender = chain.node.sender(address)?.context("the chain does not know the payer")?;
    let messages = jobs.iter().map(|job| job.message(address)).collect::<Result<_>>()?;
    let mut tx = payer.draft(messages, sender.sequence);
    tx.timeout_height = tip.height.saturating_add(VALID_BLOCKS);
    (tx.fee, tx.gas_limit) = (chain.gas_price.fee(gas_limit)?, gas_limit);
    let flight = Flight {
        payer: address.clone(),
        bytes: payer.sign(&tx, &chain.id, sender.account_number)?.into(),
        sequence: sender.sequence,
        gas_limit,
        first_block: tip.height,
        last_block: tx.timeout_height,
        ids: jobs.iter().map(|job| job.id.clone()).collect(),
    };
    relayer.book().launch(flight.clone())?;
    flight::first_offer(relayer, &flight, &jobs)
}
