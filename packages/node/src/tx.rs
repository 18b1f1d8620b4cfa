//! A transaction in a block.

use std::{fmt, str::FromStr};

use cosmrs::{
    Any,
    proto::{cosmos::tx::v1beta1, cosmwasm::wasm::v1::MsgExecuteContract, traits::Message},
    tendermint::{Hash, abci},
};
use sha2::{Digest, Sha256};
use subkey_api::account::ExecuteMsg;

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

    /// The position of the message that relays this very request. Events cannot tell that, since
    /// another request can have the same nonce.
    pub fn position_of(&self, account: &str, request: &[u8]) -> Option<usize> {
        self.messages.iter().position(|message| {
            let Ok(call) = message.to_msg::<MsgExecuteContract>() else { return false };
            let Ok(ExecuteMsg::Relay { request: found, .. }) = serde_json::from_slice(&call.msg)
            else {
                return false;
            };
            call.contract.eq_ignore_ascii_case(account) && found.as_slice() == request
        })
    }

    pub(crate) fn succeeded(self) -> Result<Self> {
        self.failure.clone().map_or(Ok(self), |failure| Err(Error::Rejected(failure)))
    }
}
