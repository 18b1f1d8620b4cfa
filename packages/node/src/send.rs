//! Estimates, and sending so that a lost answer never leads to a second payment.

use std::{
    thread,
    time::{Duration, Instant},
};

use cosmrs::proto::cosmos::tx::v1beta1::{SimulateRequest, SimulateResponse};
use tendermint_rpc::endpoint::broadcast::{tx_commit, tx_sync};

use crate::{Error, Event, Node, Rejection, Result, Tx, TxHash};

const POLL_INTERVAL: Duration = Duration::from_millis(400);
/// CometBFT's text for bytes that it has seen.
const KNOWN: &str = "already exists in cache";

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Estimate {
    pub gas: u64,
    pub events: Vec<Event>,
}

impl Node {
    /// Runs a transaction without checking its signatures or keeping its effects.
    pub fn simulate(&self, tx: &[u8]) -> Result<Estimate> {
        let request = SimulateRequest { tx_bytes: tx.to_vec(), ..Default::default() };
        let answer: SimulateResponse =
            self.query("/cosmos.tx.v1beta1.Service/Simulate", &request)?;
        let events = answer.result.unwrap_or_default().events.into_iter().map(|event| Event {
            kind: event.r#type,
            attributes: event.attributes.into_iter().map(|it| (it.key, it.value)).collect(),
        });
        Ok(Estimate { gas: answer.gas_info.unwrap_or_default().gas_used, events: events.collect() })
    }

    /// Sends a signed transaction and waits for its block.
    ///
    /// After [`Error::Unconfirmed`] it may have run, or may still. After any other error but a
    /// rejection in a block, it has not and will not.
    pub fn send(&self, tx: &[u8]) -> Result<Tx> {
        if !self.status()?.has_index {
            return self.send_and_hold(tx);
        }
        let (hash, start) = (TxHash::of(tx), Instant::now());
        let mut is_taken = match self.offer(tx) {
            Ok(()) => true,
            Err(error) if was_not_taken(&error) => return Err(error),
            Err(_) => false,
        };
        loop {
            let cause = match self.find(hash) {
                Ok(Some(found)) => return found.succeeded(),
                Ok(None) => Error::NotIncluded(start.elapsed().as_secs()),
                Err(error) => error,
            };
            if start.elapsed() > self.patience {
                return Err(Error::Unconfirmed { hash, cause: Box::new(cause) });
            }
            thread::sleep(POLL_INTERVAL);
            // A refusal now says nothing: the first copy may have used the sequence.
            is_taken = is_taken || self.offer(tx).is_ok();
        }
    }

    /// As [`Self::send`], in one call that the node holds open until the block. That needs no index,
    /// but a lost answer cannot be made good.
    pub fn send_and_hold(&self, tx: &[u8]) -> Result<Tx> {
        let hash = TxHash::of(tx);
        let answer = self.call(tx_commit::Request::new(tx)).map_err(|error| match error {
            Error::Down { .. } => error,
            cause => Error::Unconfirmed { hash, cause: Box::new(cause) },
        })?;
        checked(answer.check_tx.code.value(), answer.check_tx.codespace, answer.check_tx.log)?;
        Tx::new(tx, answer.height.value(), answer.tx_result).succeeded()
    }

    /// Succeeds if the node has the transaction. It does not wait for a block.
    pub fn offer(&self, tx: &[u8]) -> Result<()> {
        match self.call(tx_sync::Request::new(tx)) {
            Ok(answer) => checked(answer.code.value(), answer.codespace, answer.log),
            Err(Error::Declined(why)) if why.contains(KNOWN) => Ok(()),
            Err(error) => Err(error),
        }
    }
}

/// Whether it is certain that a first offer has put the transaction nowhere.
fn was_not_taken(error: &Error) -> bool {
    match error {
        Error::Down { .. } | Error::Rejected(_) => true,
        Error::Declined(why) => ["mempool is full", "too large"].iter().any(|it| why.contains(it)),
        _ => false,
    }
}

fn checked(code: u32, codespace: String, log: String) -> Result<()> {
    if code == 0 {
        return Ok(());
    }
    Err(Error::Rejected(Rejection { log, codespace, code, in_block: None }))
}
