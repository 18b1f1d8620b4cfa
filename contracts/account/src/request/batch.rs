//! The part of `authorize` that goes through a request's messages one by one.

use cosmwasm_std::{AnyMsg, Coin, CosmosMsg, WasmMsg, to_json_binary};
use subkey_api::{
    Refusal, RouteName,
    dapp::{Attestation, DappMsg},
};
use subkey_policy::{Action, Reading, Sender, runs_no_contract, saturating_add_coins};

use super::{reserve::Drain, tally::Line};
use crate::{
    error::Result,
    loss::appraisal::{Appraisal, Exposure},
    store::keys::{Class, Key},
};

/// What the messages add up to.
pub struct Batch<'a> {
    key: &'a Key,
    sender: Sender<'a>,
    pub drain: Drain,
    /// What a limited key's messages move.
    pub outflows: Vec<Coin>,
    /// Attested calls, each with the position of the message that it replaces.
    pub attested: Vec<(usize, CosmosMsg)>,
    /// Whether a contract runs before one of the messages.
    pub others_run_first: bool,
    pub appraisal: Appraisal,
    pub exposure: Exposure,
}

impl<'a> Batch<'a> {
    pub fn new(key: &'a Key, sender: Sender<'a>, reserve: Vec<Coin>, appraisal: Appraisal) -> Self {
        let (outflows, attested, drain) = (Vec::new(), Vec::new(), Drain::of(reserve));
        Self {
            key,
            sender,
            drain,
            outflows,
            attested,
            others_run_first: false,
            appraisal,
            exposure: Exposure::default(),
        }
    }

    pub fn admit_all(&mut self, msgs: &[CosmosMsg], line: &mut Line) -> Result<()> {
        for (index, msg) in msgs.iter().enumerate() {
            self.others_run_first |= index + 1 < msgs.len() && may_call_back(msg);
            if self.key.class() == Class::Limited {
                let at = |refusal| Refusal { msg_index: index.try_into().ok(), ..refusal };
                self.admit(msg, index, line).map_err(at)?;
            } else if self.spends_own_coins() && !self.drain.reserve.is_empty() {
                let reading = Reading::of(msg, self.sender).ok();
                self.drain.note(reading.as_ref().map(|reading| &reading.action));
            }
        }
        Ok(())
    }

    fn spends_own_coins(&self) -> bool {
        matches!(self.sender, Sender::Account(_))
    }

    fn admit(&mut self, msg: &CosmosMsg, index: usize, line: &mut Line) -> Result<()> {
        let reading = Reading::of(msg, self.sender)?;
        let effect = line.admit(&reading)?;
        if !self.appraisal.is_empty() {
            self.exposure.note(&reading, self.sender.address(), &self.appraisal)?;
            // Neutron's transfer is measured, and on these routes it also says what it moves.
            let is_transfer = matches!(effect.route, RouteName::Ibc | RouteName::Transfer);
            if is_transfer || !reading.is_measured() {
                line.lose(self.appraisal.lose_stated(&effect.outflows)?)?;
            }
        }
        if self.spends_own_coins() {
            self.drain.note(Some(&reading.action));
        }
        if effect.attested {
            self.attested.push((index, attest(self.key.number, reading.action)?));
        }
        saturating_add_coins(&mut self.outflows, &effect.outflows);
        Ok(())
    }
}

/// Whether the message can run a contract of its sender's choice.
fn may_call_back(msg: &CosmosMsg) -> bool {
    match msg {
        CosmosMsg::Wasm(
            WasmMsg::Execute { .. } | WasmMsg::Instantiate { .. } | WasmMsg::Instantiate2 { .. },
        ) => true,
        #[expect(deprecated, reason = "chains still accept the older name of `any`")]
        CosmosMsg::Any(AnyMsg { type_url, .. }) | CosmosMsg::Stargate { type_url, .. } => {
            !runs_no_contract(type_url)
        }
        _ => false,
    }
}

fn attest(sub_key_number: u64, action: Action) -> Result<CosmosMsg> {
    let Action::Call(call) = action else {
        return Err(Refusal::invalid("only a contract call can be attested"));
    };
    let msg = to_json_binary(&DappMsg::SubKeyCall(Attestation { sub_key_number, msg: call.msg }))?;
    Ok(WasmMsg::Execute { contract_addr: call.contract, msg, funds: call.funds }.into())
}
