//! Splits protobuf of any type into its fields.

use prost::encoding::{WireType, decode_key, decode_varint};

#[derive(Clone, Copy)]
pub(crate) enum Value<'a> {
    Varint(u64),
    /// A string, bytes, a message or packed numbers.
    Bytes(&'a [u8]),
    Fixed(&'a [u8]),
}

impl Value<'_> {
    /// Whether a field that is written so reads as one that is left out.
    pub fn is_default(self) -> bool {
        match self {
            Self::Varint(number) => number == 0,
            Self::Bytes(bytes) => bytes.is_empty(),
            Self::Fixed(bytes) => bytes.iter().all(|byte| *byte == 0),
        }
    }
}

/// Takes the next field off `rest`. `None` if it is cut short, or is a group, which no chain uses.
pub(crate) fn take_field<'a>(rest: &mut &'a [u8]) -> Option<(u32, Value<'a>)> {
    let (number, wire_type) = decode_key(rest).ok()?;
    let value = match wire_type {
        WireType::Varint => Value::Varint(decode_varint(rest).ok()?),
        WireType::LengthDelimited => {
            let length = usize::try_from(decode_varint(rest).ok()?).ok()?;
            Value::Bytes(rest.split_off(..length)?)
        }
        WireType::SixtyFourBit => Value::Fixed(rest.split_off(..8)?),
        WireType::ThirtyTwoBit => Value::Fixed(rest.split_off(..4)?),
        WireType::StartGroup | WireType::EndGroup => return None,
    };
    Some((number, value))
}
