use std::fmt;

use cosmwasm_schema::cw_serde;
use cosmwasm_std::{Coin, Timestamp};
use cw_utils::Expiration;
use serde::{
    Deserialize, Deserializer,
    de::{Error, IntoDeserializer, MapAccess, Visitor, value::MapAccessDeserializer},
};

use super::ExecuteMsg;

/// The `action` of the event that a relayed request emits if it fails after the account's checks. The
/// transaction itself succeeds, since it has to keep the nonce and the fee.
pub const REQUEST_FAILED: &str = "request_failed";

/// The type of the event that follows all that a request's sponsor did. A chain puts `wasm-` before it.
pub const SPONSOR_PAID: &str = "sponsor_paid";

/// What a key signs, as JSON.
#[cw_serde]
#[serde(deny_unknown_fields)]
#[schemaifier(mute_warnings)]
pub struct Request {
    pub chain_id: String,
    pub account: String,
    pub sub_key_number: u64,
    #[serde(default)]
    pub lane: u32,
    pub nonce: u64,
    /// A time or a height. A bare timestamp is read as a time.
    #[serde(deserialize_with = "expiration")]
    pub expires: Expiration,
    /// Paid to the relayer.
    #[serde(default)]
    pub fee: Vec<Coin>,
    /// The only address that may relay it.
    pub relayer: Option<String>,
    /// A contract that is asked to pay the fee.
    pub sponsor: Option<String>,
    /// Any message but `relay` and `run_batch`.
    pub msg: ExecuteMsg,
}

fn expiration<'de, D: Deserializer<'de>>(json: D) -> Result<Expiration, D::Error> {
    json.deserialize_any(ExpirationVisitor)
}

struct ExpirationVisitor;

impl<'de> Visitor<'de> for ExpirationVisitor {
    type Value = Expiration;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("`at_time`, `at_height`, or nanoseconds as a string")
    }

    fn visit_str<E: Error>(self, nanos: &str) -> Result<Expiration, E> {
        cosmwasm_std::Uint64::deserialize(nanos.into_deserializer())
            .map(|nanos| Expiration::AtTime(Timestamp::from_nanos(nanos.u64())))
    }

    fn visit_map<A: MapAccess<'de>>(self, map: A) -> Result<Expiration, A::Error> {
        Expiration::deserialize(MapAccessDeserializer::new(map))
    }
}
