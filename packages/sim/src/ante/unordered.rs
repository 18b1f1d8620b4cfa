//! The SDK's unordered transactions, in which a timeout takes the place of the sequence.

use cosmwasm_std::Storage;
use prost::Message;

use super::refusal;
use super::run::Run;
use super::tx::Signer;
use crate::Error;

const NANOS_PER_SECOND: i128 = 1_000_000_000;
const MAX_LIFE_NANOS: i128 = 600 * NANOS_PER_SECOND;

/// The fields that SDK 0.53 adds to `TxBody`.
#[derive(Message)]
pub(super) struct Ordering {
    #[prost(bool, tag = "4")]
    pub unordered: bool,
    #[prost(message, optional, tag = "5")]
    timeout: Option<Time>,
}

impl Ordering {
    pub fn read(body: &[u8]) -> Result<Self, Error> {
        Self::decode(body).map_err(|error| refusal(format!("{error}: tx parse error")))
    }
}

#[derive(Message)]
struct Time {
    #[prost(int64, tag = "1")]
    seconds: i64,
    #[prost(int32, tag = "2")]
    nanos: i32,
}

/// Each timeout serves a signer once.
pub(super) fn use_nonce(run: &Run, signer: &Signer) -> Result<(), Error> {
    if signer.info.sequence > 0 {
        return Err(refusal("sequence is not allowed for unordered transactions"));
    }
    let Some(Time { seconds, nanos }) = run.tx.ordering.timeout else {
        return Err(refusal("an unordered transaction needs a timeout"));
    };
    let timeout = i128::from(seconds) * NANOS_PER_SECOND + i128::from(nanos);
    if !(0..=MAX_LIFE_NANOS).contains(&(timeout - i128::from(run.host.block().time.nanos()))) {
        return Err(refusal("the timeout has passed, or is over ten minutes ahead"));
    }
    let nonces = run.host.module_store("unordered").namespace(signer.address.as_str());
    if nonces.get(&timeout.to_be_bytes()).is_some() {
        return Err(refusal("the timeout was used before"));
    }
    nonces.put(&timeout.to_be_bytes(), Some(&[1]));
    Ok(())
}
