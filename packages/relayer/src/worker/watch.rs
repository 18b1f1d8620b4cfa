//! Keeps an eye on the node and the payers' balances, ends requests that wait in vain, and clears the
//! journal of what is old.

use std::{collections::BTreeSet, sync::atomic::Ordering::Relaxed, thread, time::Duration};

use anyhow::Result;
use cosmrs::proto::cosmos::bank::v1beta1::{QueryBalanceRequest, QueryBalanceResponse};
use cosmwasm_std::Uint256;
use subkey_node::GasPrice;

use super::fate;
use crate::{budget::DAY, job::Job, payer::Payer, problem::Own, relayer::Relayer};

const INTERVAL: Duration = Duration::from_secs(1);
/// A payer takes requests while it can pay for a lone one of about this much gas.
const LEAST_GAS: u64 = 250_000;
/// How long a request waits for the payer that it names to get funds.
const MAX_WAIT_FOR_FUNDS: Duration = Duration::from_secs(60);
const WATCH: &str = "the watch";

pub fn run(relayer: &Relayer) {
    let mut was_well = true;
    while !relayer.is_stopping() {
        thread::sleep(INTERVAL);
        let looked = relayer.book().forget();
        match looked.and_then(|()| look(relayer)).and_then(|()| end_hopeless(relayer)) {
            Err(error) if was_well => {
                tracing::warn!(error = format!("{error:#}"), "the watch failed")
            }
            Ok(()) if !was_well => tracing::info!("the watch works again"),
            _ => continue,
        }
        was_well = !was_well;
    }
}

fn end_hopeless(relayer: &Relayer) -> Result<()> {
    let tip = relayer.chain.refresh()?;
    let is_hopeless = |job: &Job, age: Duration| {
        let lacks_funds =
            |payer: &Payer| !payer.is_ready() && job.payer.as_ref() == Some(&payer.address);
        let is_stuck =
            age > DAY || (age > MAX_WAIT_FOR_FUNDS && relayer.payers.iter().any(lacks_funds));
        let stuck = || is_stuck.then(|| Own::Unavailable.because("no payer could send it"));
        relayer.chain.lateness(job, &tip).or_else(stuck)
    };
    let hopeless = relayer.book().take_hopeless(WATCH, is_hopeless);
    let ended = hopeless.into_iter().try_for_each(|(job, why)| fate::refuse(relayer, &job, why));
    relayer.book().release(WATCH);
    ended
}

pub fn look(relayer: &Relayer) -> Result<()> {
    relayer.chain.refresh()?;
    let (cost, gifts) = (&relayer.chain.gas_price, &relayer.config.gifts.new_account_funds);
    let prices = relayer.prices.all().iter().chain([cost]).map(GasPrice::denom);
    let denoms: BTreeSet<_> = prices.chain(gifts.iter().map(|coin| coin.denom.as_str())).collect();
    for payer in &relayer.payers {
        for denom in &denoms {
            let amount = balance(relayer, payer, denom)?;
            let labels = [("payer", payer.address.clone()), ("denom", (*denom).to_owned())];
            relayer.metrics.balances.get_or_create(&labels).set(amount.to_string().parse()?);
            if *denom == cost.denom() {
                let has_funds = cost.gas_for(amount) >= LEAST_GAS;
                if payer.has_funds.swap(has_funds, Relaxed) && !has_funds {
                    tracing::warn!(payer = payer.address, denom, "a payer has run out of funds");
                }
            }
        }
    }
    Ok(())
}

/// By its denom, since anyone can send a payer more kinds of coin than a list holds.
fn balance(relayer: &Relayer, payer: &Payer, denom: &str) -> Result<Uint256> {
    let request = QueryBalanceRequest { address: payer.address.clone(), denom: denom.to_owned() };
    let answer: QueryBalanceResponse =
        relayer.chain.node.query("/cosmos.bank.v1beta1.Query/Balance", &request)?;
    Ok(answer.balance.and_then(|coin| coin.amount.parse().ok()).unwrap_or_default())
}
