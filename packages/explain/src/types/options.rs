//! What the SDK's options in a descriptor say of a field or a message.

use prost::Message;
use prost_reflect::{FieldDescriptor, Kind, MessageDescriptor};

use super::built_in;

/// How a string or bytes field is written in the SDK's JSON.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Form {
    Text,
    Base64,
    /// The JSON that the bytes hold, in their place.
    Inline,
    /// A decimal with this many places, which protobuf has as a whole number.
    Decimal(usize),
    /// A Go type with JSON of its own, such as an address that is raw bytes in protobuf.
    Unknown,
}

/// gogoproto's options. Read by number, they need no descriptor of their own.
#[derive(Message)]
struct FieldOptions {
    #[prost(string, tag = "65003")]
    custom_type: String,
    #[prost(string, tag = "65007")]
    cast_type: String,
}

#[derive(Message)]
struct MessageOptions {
    #[prost(string, repeated, tag = "11110000")]
    signer: Vec<String>,
}

pub(super) fn form(field: &FieldDescriptor) -> Form {
    let FieldOptions { custom_type, cast_type } =
        field.options().transcode_to().unwrap_or_default();
    let custom_type = built_in::go_type(field.full_name()).unwrap_or(&custom_type);
    let is_text = field.kind() == Kind::String;
    let go_type = if custom_type.is_empty() && !is_text { &cast_type } else { custom_type };
    match go_type.rsplit('/').next().unwrap_or_default() {
        "" if is_text => Form::Text,
        "" => Form::Base64,
        "math.LegacyDec" | "types.Dec" | "osmomath.Dec" => Form::Decimal(18),
        "osmomath.BigDec" => Form::Decimal(36),
        "json.RawMessage" => Form::Inline,
        name if name.ends_with("RawContractMessage") => Form::Inline,
        name if name.ends_with(".Int") || name.ends_with(".Uint") => Form::Text,
        _ => Form::Unknown,
    }
}

/// The field that says whom the message is from.
pub(super) fn signer(message: &MessageDescriptor) -> Option<FieldDescriptor> {
    let MessageOptions { signer } = message.options().transcode_to().unwrap_or_default();
    match &signer[..] {
        [only] => message.get_field_by_name(only),
        [] if built_in::pool().get_message_by_name(message.full_name()).is_some() => {
            built_in::SIGNERS.iter().find_map(|name| message.get_field_by_name(name))
        }
        _ => None,
    }
}
