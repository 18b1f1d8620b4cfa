//! From protobuf to JSON with the fields' names, much as the SDK prints it.

use cosmwasm_std::Binary;
use prost_reflect::{DynamicMessage, FieldDescriptor, ReflectMessage, Value as Proto, prost_types};
use serde_json::{Map, Value};

use super::options::{Form, form, signer};
use super::{ANY, DURATION, MAX_NESTING, TIMESTAMP, TYPE_KEY, Types, decimal};
use crate::json;

impl Types {
    /// With its `@type`, and without the fields that hold their default. `None` unless every part of
    /// the message can be shown, since a part left out might be the one that matters.
    pub(crate) fn decode(&self, type_url: &str, bytes: &[u8]) -> Option<Value> {
        self.show_any(type_url, bytes, 0)
    }

    /// The path, in numbers, of the address that a message of this type is from.
    pub(crate) fn signer_path(&self, type_url: &str) -> Option<String> {
        let field = signer(&self.find(type_url)?)?;
        (!field.is_list() && field.kind().as_message().is_none())
            .then(|| field.number().to_string())
    }

    /// The address that the message says it is from.
    pub(crate) fn signer(&self, type_url: &str, bytes: &[u8]) -> Option<String> {
        let mut message = DynamicMessage::decode(self.find(type_url)?, bytes).ok()?;
        // A multi-send names its signer inside its input.
        loop {
            let field = signer(&message.descriptor())?;
            let value = message.take_field(&field)?;
            match value.as_list().map_or(Some(&value), <[_]>::first)? {
                Proto::Message(inner) => message = inner.clone(),
                value => return value.as_str().map(str::to_lowercase),
            }
        }
    }

    fn show_any(&self, type_url: &str, bytes: &[u8], depth: usize) -> Option<Value> {
        let message = DynamicMessage::decode(self.find(type_url)?, bytes).ok()?;
        let mut fields = self.show_fields(&message, depth)?;
        fields.insert(TYPE_KEY.into(), type_url.into());
        Some(fields.into())
    }

    fn show_fields(&self, message: &DynamicMessage, depth: usize) -> Option<Map<String, Value>> {
        let has_more =
            message.unknown_fields().next().is_some() || message.extensions().next().is_some();
        if has_more || depth > MAX_NESTING {
            return None;
        }
        let show = |(field, value): (FieldDescriptor, _)| {
            Some((field.name().to_owned(), self.show(&field, value, depth + 1)?))
        };
        message.fields().map(show).collect()
    }

    fn show(&self, field: &FieldDescriptor, value: &Proto, depth: usize) -> Option<Value> {
        Some(match value {
            Proto::Bool(value) => (*value).into(),
            Proto::I32(number) => (*number).into(),
            Proto::U32(number) => (*number).into(),
            Proto::I64(number) => number.to_string().into(),
            Proto::U64(number) => number.to_string().into(),
            Proto::F32(number) => number.to_string().into(),
            Proto::F64(number) => number.to_string().into(),
            Proto::String(text) => show_bytes(field, text.as_bytes())?,
            Proto::Bytes(bytes) => show_bytes(field, bytes)?,
            Proto::EnumNumber(number) => match field.kind().as_enum()?.get_value(*number) {
                Some(value) => value.name().into(),
                None => (*number).into(),
            },
            Proto::List(items) => {
                items.iter().map(|item| self.show(field, item, depth)).collect::<Option<_>>()?
            }
            Proto::Message(message) => self.show_message(message, depth)?,
            Proto::Map(_) => return None,
        })
    }

    fn show_message(&self, message: &DynamicMessage, depth: usize) -> Option<Value> {
        let fields = self.show_fields(message, depth)?;
        Some(match message.descriptor().full_name() {
            ANY => {
                let any: prost_types::Any = message.transcode_to().ok()?;
                self.show_any(&any.type_url, &any.value, depth + 1)?
            }
            TIMESTAMP => {
                let time: prost_types::Timestamp = message.transcode_to().ok()?;
                time.try_normalize().ok()?.to_string().into()
            }
            DURATION => message.transcode_to::<prost_types::Duration>().ok()?.to_string().into(),
            _ => fields.into(),
        })
    }
}

fn show_bytes(field: &FieldDescriptor, bytes: &[u8]) -> Option<Value> {
    let text = || str::from_utf8(bytes).ok();
    match form(field) {
        Form::Text => text().map(Into::into),
        Form::Base64 => Some(Binary::from(bytes).to_base64().into()),
        Form::Decimal(places) => decimal::from_whole(text()?, places).map(Into::into),
        Form::Inline => json::parse(text()?).ok(),
        Form::Unknown => None,
    }
}
