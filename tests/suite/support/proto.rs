//! Protobuf put together field by field, so that a test can also write what no encoder would.

use cosmwasm_std::Binary;
use prost::encoding::{WireType, encode_key, encode_varint};
use serde_json::{Value, json};

pub const MSG_SEND: &str = "/cosmos.bank.v1beta1.MsgSend";

/// A string, bytes or message field.
pub fn field(tag: u32, bytes: impl AsRef<[u8]>) -> Vec<u8> {
    let mut encoded = Vec::new();
    encode_key(tag, WireType::LengthDelimited, &mut encoded);
    encode_varint(bytes.as_ref().len() as u64, &mut encoded);
    encoded.extend(bytes.as_ref());
    encoded
}

pub fn number(tag: u32, value: u64) -> Vec<u8> {
    let mut encoded = Vec::new();
    encode_key(tag, WireType::Varint, &mut encoded);
    encode_varint(value, &mut encoded);
    encoded
}

pub fn coin(tag: u32, amount: &str, denom: &str) -> Vec<u8> {
    field(tag, [field(1, denom), field(2, amount)].concat())
}

pub fn any(type_url: &str, fields: &[Vec<u8>]) -> Value {
    json!({"any": {"type_url": type_url, "value": Binary::from(fields.concat())}})
}

/// The same message under the older name of `any`.
pub fn as_stargate(any: &Value) -> Value {
    json!({"stargate": any["any"]})
}
