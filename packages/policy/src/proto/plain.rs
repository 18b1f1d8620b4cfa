//! Decodes protobuf of a known type only if it has one reading.
//!
//! Chains treat repeated and unknown fields differently from prost. Bytes that encode back to
//! themselves have neither. Some encoders also write fields that have their default value, which
//! every reader takes for missing, so those are dropped first.

use prost::{Message, encoding::bytes};
use subkey_api::Refusal;

use crate::{
    Result,
    wire::{Value, take_field},
};

/// A type's fields, to tell a default value from an unknown field, and to name the one at fault.
pub(super) trait Shaped: Message + Default {
    const FIELDS: &'static [Field];
}

pub(super) struct Field(pub u32, pub &'static str, pub Kind);

#[derive(Clone, Copy)]
pub(super) enum Kind {
    Number,
    /// A string, or bytes.
    Text,
    /// Of anything that is not read any further.
    List,
    One(&'static [Field]),
    Many(&'static [Field]),
}

pub(super) fn decode<M: Shaped>(bytes: &[u8]) -> Result<M> {
    let exactly = |bytes: &[u8]| M::decode(bytes).ok().filter(|msg| msg.encode_to_vec() == bytes);
    if let Some(msg) = exactly(bytes) {
        return Ok(msg);
    }
    exactly(&without_defaults(bytes, M::FIELDS, "")?).ok_or_else(|| {
        Refusal::invalid("the protobuf has a number or a text that no standard encoder writes")
    })
}

/// `outer` is the path to this message, with its dot.
fn without_defaults(mut rest: &[u8], fields: &[Field], outer: &str) -> Result<Vec<u8>> {
    let (mut plain, mut last) = (Vec::new(), 0);
    while !rest.is_empty() {
        let before = rest;
        let (number, value) = take_field(&mut rest).ok_or_else(|| {
            Refusal::invalid(format!("the protobuf is malformed after field {outer}{last}"))
        })?;
        let written = before.get(..before.len().saturating_sub(rest.len())).unwrap_or_default();
        let field = fields.iter().find(|field| field.0 == number);
        let wrong = |why: &str| {
            let name = field.map(|field| format!(" (`{}`)", field.1)).unwrap_or_default();
            Refusal::invalid(format!("field {outer}{number}{name} of the protobuf {why}"))
        };
        let &Field(_, _, kind) = field.ok_or_else(|| wrong("is unknown"))?;
        if number < last {
            return Err(wrong("is out of order"));
        }
        if number == last && !matches!(kind, Kind::List | Kind::Many(_)) {
            return Err(wrong("is repeated"));
        }
        last = number;
        match (kind, value) {
            (Kind::Number, Value::Varint(0)) | (Kind::Text, Value::Bytes([])) => {}
            (Kind::Number, Value::Varint(_)) | (Kind::Text | Kind::List, Value::Bytes(_)) => {
                plain.extend_from_slice(written);
            }
            (Kind::One(inner) | Kind::Many(inner), Value::Bytes(nested)) => {
                match without_defaults(nested, inner, &format!("{outer}{number}."))? {
                    same if same == nested => plain.extend_from_slice(written),
                    shorter => bytes::encode(number, &shorter, &mut plain),
                }
            }
            (_, Value::Varint(_) | Value::Bytes(_) | Value::Fixed(_)) => {
                return Err(wrong("has the wrong wire type"));
            }
        }
    }
    Ok(plain)
}

/// Gives types their [`Shaped::FIELDS`], as `Type { number name kind, … }`.
macro_rules! shapes {
    ($($name:ty { $($number:literal $field:ident $kind:expr),* })*) => {$(
        impl Shaped for $name {
            const FIELDS: &'static [Field] = &[$(Field($number, stringify!($field), $kind)),*];
        }
    )*};
}
pub(super) use shapes;
