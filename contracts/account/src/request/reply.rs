//! Deals with the outcome of a request's messages.

use cosmwasm_std::{CosmosMsg, DepsMut, Env, Response, SubMsg};
use serde::{Deserialize, Serialize};
use subkey_api::{Code, Refusal, account::REQUEST_FAILED};

use super::{
    charge::Spend,
    settle::{Settlement, settle},
    sponsor,
};
use crate::{
    error::Result,
    events::action,
    store::records::{self, decode, decode_grown, encode},
};

/// The reply to a request's last message.
const BATCH: u64 = 3;
/// The same as version 0.1.0 asks for it. A request that migrates the account from that version
/// has its reply answered by this one.
const FORMER_BATCH: u64 = 1;

/// Failures that a relayer can bring about, by calling from deep in other contracts or with little
/// gas. They must not earn it the fee or use the nonce. The first is wasmd's call depth.
const RELAYER_FAULTS: [&str; 2] = ["codespace: wasm, code: 30", "codespace: sdk, code: 11"];

/// x/authz's errors for a grant that is not there and for one that has expired.
const GRANT_FAULTS: [&str; 2] = ["codespace: authz, code: 2", "codespace: authz, code: 6"];

/// The payload of a [`BATCH`] reply. A later version has to read it too.
#[derive(Default, Serialize, Deserialize)]
pub struct Sequel {
    pub as_wallet: bool,
    /// What a failure gives back. `None` in a direct call, where it fails the transaction.
    pub refunds: Option<Vec<Spend>>,
    /// What a failure has yet to charge: the fee, where `run_batch` was to count it as lost.
    pub lost_fee: Vec<Spend>,
    /// The storage key of the ticket for `run_batch`. A measured batch has its ticket in the lock.
    pub ticket: Option<Vec<u8>>,
    pub settlement: Settlement,
}

impl Sequel {
    /// A reply costs gas, and hides the chain's own error text, so it comes only where it is needed.
    pub fn follow(&self, msg: CosmosMsg) -> Result<SubMsg> {
        let reads_errors = self.as_wallet || self.refunds.is_some();
        let msg = match (self.settlement.is_needed(), reads_errors) {
            (false, false) => return Ok(SubMsg::new(msg)),
            (false, true) => SubMsg::reply_on_error(msg, BATCH),
            (true, false) => SubMsg::reply_on_success(msg, BATCH),
            (true, true) => SubMsg::reply_always(msg, BATCH),
        };
        Ok(msg.with_payload(encode(self)?))
    }

    fn of_former(payload: &[u8]) -> Result<Self> {
        let (key_alive, as_wallet, refunds, ticket) = decode(payload)?;
        let settlement = Settlement { key_alive, reserve_covered: true, ..Settlement::default() };
        Ok(Self { settlement, as_wallet, refunds, ticket, ..Self::default() })
    }
}

pub fn no_ticket() -> Refusal {
    Refusal::new(Code::Unauthorized, "only a relayed request leads to `run_batch`")
}

/// `error` is the submessage's, if it failed.
pub fn handle(
    deps: DepsMut,
    env: &Env,
    id: u64,
    payload: &[u8],
    error: Option<String>,
) -> Result<Response> {
    let sequel = match id {
        BATCH => decode_grown(payload)?,
        FORMER_BATCH => Sequel::of_former(payload)?,
        sponsor::REPLY => return sponsor::confirm(deps, payload, error),
        id => return Err(Refusal::invalid(format!("the account asked for no reply {id}"))),
    };
    match error {
        None => settle(deps, env, &sequel.settlement),
        Some(error) => fail(deps, env, sequel, error),
    }
}

fn fail(deps: DepsMut, env: &Env, sequel: Sequel, error: String) -> Result<Response> {
    if sequel.as_wallet && GRANT_FAULTS.contains(&error.as_str()) {
        let message =
            "the wallet has given the account no authz grant for a message, or it has expired";
        return Err(Refusal::new(Code::GrantMissing, message));
    }
    let Some(spends) = sequel.refunds else {
        return Err(Refusal::new(
            Code::ChainError,
            format!("the wallet's messages failed ({error})"),
        ));
    };
    if RELAYER_FAULTS.contains(&error.as_str()) {
        let message = format!("the relayer left too little gas or call depth ({error})");
        return Err(Refusal::new(Code::ChainError, message));
    }
    if let Some(ticket) = sequel.ticket {
        // The failure has put it back, unless someone else ran the batch, which then did not fail.
        records::get(deps.storage, &ticket).ok_or_else(no_ticket)?;
        deps.storage.remove(&ticket);
    }
    spends.iter().try_for_each(|spend| spend.refund(deps.storage))?;
    let lost_fee = Settlement { deferred_spends: sequel.lost_fee, ..Settlement::default() };
    let losses = settle(deps, env, &lost_fee)?.events;
    Ok(action(REQUEST_FAILED).add_attribute("error", error).add_events(losses))
}
