//! The SDK's `runTx`, and the steps that both ante handlers share.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use cosmrs::proto::cosmos::bank::v1beta1::MsgSend;
use cosmrs::{Any, crypto::PublicKey};
use cosmwasm_std::testing::MockApi;
use cosmwasm_std::{Addr, AnyMsg, Api, CosmosMsg, Event, Storage, from_json};
use serde::Serialize;
use sha2::{Digest, Sha256};

use super::tx::{Signer, Tx};
use super::{Handler, TxReport, osmosis, refusal, unordered, xion};
use crate::address::ACCOUNT_PREFIX;
use crate::chain::to_json;
use crate::host::Host;
use crate::{Error, Receipt, addr};

const GAS_PER_TX_BYTE: u64 = 10;

/// One transaction on its way through.
pub(super) struct Run<'a> {
    pub host: &'a Rc<Host>,
    pub tx: Tx,
    pub simulate: bool,
    passed_ante: Cell<bool>,
    hooks: RefCell<Vec<(&'static str, u64)>>,
    events: RefCell<Vec<Event>>,
}

impl<'a> Run<'a> {
    /// A simulation has no `index`.
    pub fn report(host: &'a Rc<Host>, raw: &[u8], index: Option<u32>) -> TxReport {
        let run = match Tx::read(host, raw) {
            Ok(tx) => Self {
                host,
                tx,
                simulate: index.is_none(),
                passed_ante: Cell::default(),
                hooks: RefCell::default(),
                events: RefCell::default(),
            },
            Err(error) => {
                return TxReport { result: Err(error), passed_ante: false, hooks: Vec::new() };
            }
        };
        let result = host.in_transaction(index, || {
            if run.simulate {
                return host.discarding(|| run.stages());
            }
            let left = run.tx.fee.gas_limit.checked_sub(GAS_PER_TX_BYTE * raw.len() as u64);
            let left = left.ok_or_else(|| Error::OutOfGas("the transaction's size".into()))?;
            host.limited(left, || run.stages())
        });
        let receipt = Receipt { events: run.events.take(), data: None, gas: host.gas() };
        TxReport {
            result: result.map(|()| receipt),
            passed_ante: run.passed_ante.get(),
            hooks: run.hooks.take(),
        }
    }

    fn stages(&self) -> Result<(), Error> {
        type Stage = fn(&Run) -> Result<(), Error>;
        let (ante, post): (Stage, Stage) = match self.host.ante.handler.get() {
            Some(Handler::Osmosis) => (osmosis::ante, osmosis::post),
            Some(Handler::Xion | Handler::StrictXion) => (xion::ante, xion::post),
            None => return Err(Error::Input("call `set_ante_handler` first".into())),
        };
        ante(self)?;
        self.passed_ante.set(true);
        self.host.branch(|| {
            let mut messages = self.tx.body.messages.iter().zip(&self.tx.signer_of);
            let ran = messages.try_for_each(|(msg, &signer)| {
                self.send(&self.tx.signers[signer].address, msg.clone())
            });
            // The post handler runs after a failed message too, and its writes go with the rest.
            ran.and(post(self))
        })
    }

    fn send(&self, sender: &Addr, Any { type_url, value }: Any) -> Result<(), Error> {
        let msg = CosmosMsg::Any(AnyMsg { type_url, value: value.into() });
        let outcome = self.host.send(sender, msg).map_err(|failure| failure.cause)?;
        self.events.borrow_mut().extend(outcome.events);
        Ok(())
    }

    pub fn hook(
        &self,
        name: &'static str,
        contract: &Addr,
        msg: &impl Serialize,
    ) -> Result<(), Error> {
        let used = || self.host.gas().map_or(0, |gas| gas.total());
        let before = used();
        let outcome = self.host.sudo(contract, to_json(msg)?);
        self.hooks.borrow_mut().push((name, used().saturating_sub(before)));
        self.events.borrow_mut().extend(outcome.map_err(|failure| failure.cause)?.events);
        Ok(())
    }

    pub fn deduct_fee(&self, from: &Addr) -> Result<(), Error> {
        let amount = self.tx.fee.amount.clone();
        if amount.iter().all(|coin| coin.amount == "0") {
            return Ok(());
        }
        let to_address = addr("fee_collector").into();
        let send = Any::from_msg(&MsgSend { from_address: from.into(), to_address, amount });
        self.send(from, send.map_err(|error| refusal(error.to_string()))?)
    }

    /// Osmosis's SDK has no unordered transactions.
    fn is_unordered(&self) -> bool {
        self.tx.ordering.unordered && self.host.ante.handler.get() != Some(Handler::Osmosis)
    }

    pub fn check_sequence(&self, signer: &Signer) -> Result<(), Error> {
        if self.is_unordered() {
            return unordered::use_nonce(self, signer);
        }
        let (expected, got) = (sequence(self.host, &signer.address), signer.info.sequence);
        if got != expected {
            return Err(refusal(format!("account sequence mismatch, expected {expected}")));
        }
        Ok(())
    }

    pub fn increment_sequences(&self) {
        if self.is_unordered() {
            return;
        }
        for Signer { address, .. } in &self.tx.signers {
            let next = (sequence(self.host, address) + 1).to_string();
            self.host.module_store("auth").put(address.as_bytes(), Some(next.as_bytes()));
        }
    }

    /// The SDK's own check, for secp256k1 wallets. No key has a contract's address.
    pub fn verify_wallets(&self) -> Result<(), Error> {
        let digest = Sha256::digest(&self.tx.sign_bytes);
        self.tx.signers.iter().try_for_each(|signer| {
            self.check_sequence(signer)?;
            let key = signer.info.public_key.as_ref().and_then(|key| PublicKey::try_from(key).ok());
            let signed = key.is_some_and(|key| {
                let verified = MockApi::default().secp256k1_verify(
                    &digest,
                    &signer.signature,
                    &key.to_bytes(),
                );
                key.account_id(ACCOUNT_PREFIX)
                    .is_ok_and(|id| id.as_ref() == signer.address.as_str())
                    && (self.simulate || matches!(verified, Ok(true)))
            });
            signed.then_some(()).ok_or_else(|| refusal("signature verification failed"))
        })
    }
}

pub(super) fn sequence(host: &Host, of: &Addr) -> u64 {
    let stored = host.module_store("auth").get(of.as_bytes());
    stored.and_then(|json| from_json(json).ok()).unwrap_or(0)
}
