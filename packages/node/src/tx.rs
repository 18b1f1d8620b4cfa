//! A transaction in a block.

use std::{fmt, str::FromStr};

use cosmrs::{
    Any,
    proto::{cosmos::tx::v1beta1, cosmwasm::wasm::v1::MsgExecuteContract, traits::Message},
    tendermint::{Hash, abci},
};
use cosmwasm_std::Binary;
use sha2::{Digest, Sha256};
use subkey_api::account::{ExecuteMsg, Relayed};

use crate::{Error, Event, Rejection, Result};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TxHash(pub(crate) Hash);

impl TxHash {
    pub fn of(tx: &[u8]) -> Self {
        Self(Hash::Sha256(Sha256::digest(tx).into()))
    }
}

impl fmt::Display for TxHash {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.0.fmt(f)
    }
}

impl FromStr for TxHash {
    type Err = &'static str;

    fn from_str(text: &str) -> std::result::Result<Self, Self::Err> {
        let hash = text.trim().to_uppercase().parse().ok().filter(|it: &Hash| !it.is_empty());
        hash.map(Self).ok_or("a transaction's hash is 64 hex digits")
    }
}

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Tx {
    pub hash: TxHash,
    pub height: u64,
    pub gas_used: u64,
    /// Empty if the transaction is not in the SDK's protobuf.
    pub messages: Vec<Any>,
    pub events: Vec<Event>,
    /// Set if its messages failed. It has paid its fee all the same.
    pub failure: Option<Rejection>,
}

impl Tx {
    pub(crate) fn new(bytes: &[u8], height: u64, result: abci::types::ExecTxResult) -> Self {
        let (hash, body) =
            (TxHash::of(bytes), v1beta1::Tx::decode(bytes).ok().and_then(|it| it.body));
        let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
        let event = |event: abci::Event| Event {
            attributes: (event.attributes.iter())
                .map(|it| (text(it.key_bytes()), text(it.value_bytes())))
                .collect(),
            kind: event.kind,
        };
        let abci::types::ExecTxResult { code, log, codespace, gas_used, events, .. } = result;
        let failure = Rejection { log, codespace, code: code.value(), in_block: Some(hash) };
        Self {
            hash,
            height,
            gas_used: gas_used.unsigned_abs(),
            messages: body.unwrap_or_default().messages,
            events: events.into_iter().map(event).collect(),
            failure: code.is_err().then_some(failure),
        }
    }

    /// The first value of `key` in an event of this kind.
    pub fn attribute(&self, kind: &str, key: &str) -> Option<&str> {
        self.events.iter().filter(|event| event.kind == kind).find_map(|event| event.get(key))
    }

    /// The contract and the signed request, if the message at `index` is a `relay`. Events cannot tell
    /// that, since any contract can write them.
    pub fn relay_at(&self, index: usize) -> Option<(String, Binary)> {
        let call: MsgExecuteContract = self.messages.get(index)?.to_msg().ok()?;
        let Ok(ExecuteMsg::Relay { request, .. }) = serde_json::from_slice(&call.msg) else {
            return None;
        };
        // The chain takes an address in capitals too, and its events have it in lower case.
        Some((call.contract.to_ascii_lowercase(), request))
    }

    /// The position of the message that relays this very request. Events cannot tell that, since
    /// another request can have the same nonce.
    pub fn position_of(&self, account: &str, request: &[u8]) -> Option<usize> {
        (0..self.messages.len()).find(|index| {
            self.relay_at(*index).is_some_and(|(contract, found)| {
                contract.eq_ignore_ascii_case(account) && found.as_slice() == request
            })
        })
    }

    /// Whether each request that it ran for `account` is one of its own messages, whose bytes can be
    /// read. A chain can take a transaction that cannot be decoded here.
    pub fn shows_every_request(&self, account: &str) -> bool {
        let count = |events| Relayed::all(events).iter().filter(|it| it.account == account).count();
        let is_shown = |index: &usize| {
            self.relay_at(*index).is_some_and(|(contract, _)| contract == account)
                && count(Event::of_message(&self.events, *index)) > 0
        };
        count(&self.events) == (0..self.messages.len()).filter(is_shown).count()
    }

    pub(crate) fn succeeded(self) -> Result<Self> {
        self.failure.clone().map_or(Ok(self), |failure| Err(Error::Rejected(failure)))
    }
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;
    use crate::draft::execute;

    /// A `prune`, and then a `relay`.
    fn two_calls() -> Tx {
        let relay = json!({"relay": {"request": "e30=", "proof": {"secp256k1": ""}}});
        let call = |contract, msg| execute("payer", contract, &msg, &[]).unwrap();
        let messages = vec![call("ours", json!({"prune": {}})), call("OURS", relay)];
        Tx { messages, ..Tx::new(&[], 1, Default::default()) }
    }

    #[test]
    fn a_relay_is_read_with_its_account_as_events_spell_it() {
        let tx = two_calls();
        let read = [0, 1, 2].map(|index| tx.relay_at(index));
        assert_eq!(read, [None, Some(("ours".into(), b"{}".into())), None]);
        assert_eq!(tx.position_of("ours", b"{}"), Some(1));
        assert_eq!([tx.position_of("ours", b"[]"), tx.position_of("theirs", b"{}")], [None; 2]);
    }

    #[test]
    fn a_request_that_is_no_message_of_the_transaction_is_hidden() {
        let request = |index: char| {
            let attributes =
                [("_contract_address", "ours"), ("nonce", "0"), ("msg_index", &index.to_string())];
            let attributes = attributes.map(|(key, value)| (key.into(), value.into())).into();
            Event { kind: "wasm".into(), attributes }
        };
        for (places, is_shown) in [("", true), ("1", true), ("0", false), ("11", false)] {
            let tx = Tx { events: places.chars().map(request).collect(), ..two_calls() };
            assert_eq!(tx.shows_every_request("ours"), is_shown, "{places}");
        }
        let undecoded =
            Tx { events: vec![request('0')], ..Tx::new(&[0xff], 1, Default::default()) };
        assert!(!undecoded.shows_every_request("ours"));
    }
}
