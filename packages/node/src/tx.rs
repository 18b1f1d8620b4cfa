//! A transaction in a block, and its events.

use std::{fmt, str::FromStr};

use cosmrs::{
    Any,
    proto::{cosmos::tx::v1beta1, traits::Message},
    tendermint::{Hash, abci},
};
use sha2::{Digest, Sha256};
use subkey_api::account::REQUEST_FAILED;

use crate::{Error, Rejection, Result};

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
pub struct Event {
    pub kind: String,
    pub attributes: Vec<(String, String)>,
}

impl Event {
    /// The first value of `key`. The chain writes a contract's address first, and lets no contract
    /// write that key.
    pub fn get(&self, key: &str) -> Option<&str> {
        self.attributes.iter().find(|(name, _)| name == key).map(|(_, value)| value.as_str())
    }

    pub fn is_from(&self, contract: &str) -> bool {
        self.kind.starts_with("wasm") && self.get("_contract_address") == Some(contract)
    }

    /// Why a relayed request failed, from the events of a transaction that relayed one request with no
    /// sponsor to `account`.
    pub fn request_failure<'a>(events: &'a [Self], account: &str) -> Option<&'a str> {
        let own = || events.iter().filter(|event| event.is_from(account));
        // A contract that the request called may have relayed another. Its events last only if
        // this one succeeded.
        let is_alone = own().filter(|event| event.get("nonce").is_some()).count() == 1;
        let failed = own().find(|event| event.get("action") == Some(REQUEST_FAILED));
        failed.filter(|_| is_alone).map(|event| event.get("error").unwrap_or_default())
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

    pub(crate) fn succeeded(self) -> Result<Self> {
        self.failure.clone().map_or(Ok(self), |failure| Err(Error::Rejected(failure)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn event(contract: &str, attributes: &[(&str, &str)]) -> Event {
        let all = [("_contract_address", contract)].into_iter().chain(attributes.iter().copied());
        Event { kind: "wasm".into(), attributes: all.map(|(k, v)| (k.into(), v.into())).collect() }
    }

    #[test]
    fn only_the_accounts_own_failure_of_this_request_counts() {
        let relayed = || event("ours", &[("nonce", "1")]);
        let failed = |by| event(by, &[("action", REQUEST_FAILED), ("error", "why")]);
        for (events, expected) in [
            (vec![relayed(), failed("ours")], Some("why")),
            (vec![relayed(), failed("theirs")], None),
            (vec![relayed(), relayed(), failed("ours")], None),
        ] {
            assert_eq!(Event::request_failure(&events, "ours"), expected);
        }
    }
}
