//! Keeps an eye on the node and the payers' balances, ends requests that wait in vain, and clears the
//! journal of what is old.

use std::{collections::BTreeSet, sync::atomic::Ordering::Relaxed, thread, time::Duration};

use anyhow::Result;
use cosmrs::proto::cosmos::bank::v1beta1::{QueryBalanceRequest, QueryBalanceResponse};
use cosmwasm_std::Uint256;
use subkey_node::{GasPrice, Status};

use super::fate;
use crate::{budget::DAY, job::Job, payer::Payer, problem::Own, relayer::Relayer};

const INTERVAL: Duration = Duration::from_secs(1);
/// How long a request waits for a payer to get the funds for it. Its key's later ones wait too.
const MAX_WAIT_FOR_FUNDS: Duration = Duration::from_secs(60);
const WATCH: &str = "the watch";

pub fn run(relayer: &Relayer) {
    let mut was_well = true;
    while !relayer.is_stopping() {
        thread::sleep(INTERVAL);
        let looked = relayer.book().forget();
        match looked.and_then(|()| look(relayer)).and_then(|tip| end_hopeless(relayer, &tip)) {
            Err(error) if was_well => {
                tracing::warn!(error = format!("{error:#}"), "the watch failed")
            }
            Ok(()) if !was_well => tracing::info!("the watch works again"),
            _ => continue,
        }
        was_well = !was_well;
    }
}

fn end_hopeless(relayer: &Relayer, tip: &Status) -> Result<()> {
    let is_hopeless = |job: &Job, age: Duration| {
        let may_send = |it: &&Payer| job.payer.as_ref().is_none_or(|named| *named == it.address);
        let can_send =
            |it: &Payer| age <= MAX_WAIT_FOR_FUNDS || it.is_ready() && it.can_pay(job.gas);
        let is_stuck = age > DAY || !relayer.payers.iter().filter(may_send).any(can_send);
        let stuck = || is_stuck.then(|| Own::Unavailable.because("no payer could send it"));
        relayer.chain.lateness(job, tip).or_else(stuck)
    };
    let hopeless = relayer.book().take_hopeless(WATCH, is_hopeless);
    // One refusal ends all that are behind it in its lane.
    let mut hopeless =
        hopeless.into_iter().filter(|(job, _)| relayer.book().is_taken_by(job, WATCH));
    let ended = hopeless.try_for_each(|(job, why)| fate::refuse(relayer, &job, why));
    relayer.book().release(WATCH);
    ended
}

pub fn look(relayer: &Relayer) -> Result<Status> {
    let tip = relayer.chain.refresh()?;
    let (cost, gifts) = (&relayer.chain.gas_price, &relayer.config.gifts.new_account_funds);
    let prices = relayer.prices.all().iter().chain([cost]).map(GasPrice::denom);
    let denoms: BTreeSet<_> = prices.chain(gifts.iter().map(|coin| coin.denom.as_str())).collect();
    for payer in &relayer.payers {
        for denom in &denoms {
            let amount = balance(relayer, payer, denom)?;
            let labels = [("payer", payer.address.clone()), ("denom", (*denom).to_owned())];
            relayer.metrics.balances.get_or_create(&labels).set(amount.to_string().parse()?);
            if *denom == cost.denom() {
                let was_ready = payer.is_ready();
                payer.funds.store(cost.gas_for(amount), Relaxed);
                if was_ready && !payer.is_ready() {
                    tracing::warn!(payer = payer.address, denom, "a payer has run out of funds");
                }
            }
        }
    }
    Ok(tip)
}

/// By its denom, since anyone can send a payer more kinds of coin than a list holds.
fn balance(relayer: &Relayer, payer: &Payer, denom: &str) -> Result<Uint256> {
    let request = QueryBalanceRequest { address: payer.address.clone(), denom: denom.to_owned() };
    let answer: QueryBalanceResponse =
        relayer.chain.node.query("/cosmos.bank.v1beta1.Query/Balance", &request)?;
    Ok(answer.balance.and_then(|coin| coin.amount.parse().ok()).unwrap_or_default())
}
