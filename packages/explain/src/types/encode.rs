//! From the JSON that the SDK prints to protobuf.
//!
//! That JSON is not protobuf's standard one, which would read a contract's message as base64 and
//! leave a decimal unscaled.

use std::str::FromStr;

use cosmwasm_std::{AnyMsg, Binary};
use prost::Message;
use prost_reflect::{
    DynamicMessage, FieldDescriptor, Kind, MessageDescriptor, Value as Proto, prost_types,
};
use serde_json::{Map, Value};
use subkey_api::Refusal;

use super::options::{Form, form};
use super::{ANY, DURATION, MAX_NESTING, TIMESTAMP, TYPE_KEY, Types, decimal, path::named_field};
use crate::{Error, Result};

/// A place in the JSON, which an error names.
struct Place {
    path: String,
    depth: usize,
}

impl Place {
    fn step(&self, step: &str) -> Self {
        Self { path: format!("{}{step}", self.path), depth: self.depth + 1 }
    }

    fn wrong(&self, why: impl AsRef<str>) -> Error {
        Error::unreadable(format!("{}: {}", self.path, why.as_ref()))
    }
}

impl Types {
    /// `json` has an `@type`. `name` stands for it in errors.
    pub(crate) fn encode(&self, json: &Value, name: String) -> Result<AnyMsg> {
        let any = self.any(json, &Place { path: name, depth: 0 })?;
        Ok(AnyMsg { type_url: any.type_url, value: any.value.into() })
    }

    fn any(&self, json: &Value, at: &Place) -> Result<prost_types::Any> {
        let mut fields = json.as_object().cloned().unwrap_or_default();
        let Some(Value::String(type_url)) = fields.remove(TYPE_KEY) else {
            return Err(at.wrong("has no `@type` that is a string"));
        };
        let value = self.fields(self.require(&type_url)?, &fields, at)?.encode_to_vec();
        Ok(prost_types::Any { type_url, value })
    }

    fn fields(
        &self,
        kind: MessageDescriptor,
        fields: &Map<String, Value>,
        at: &Place,
    ) -> Result<DynamicMessage> {
        if at.depth > MAX_NESTING {
            return Err(Error::TooDeep);
        }
        let mut message = DynamicMessage::new(kind.clone());
        let mut given: Vec<FieldDescriptor> = Vec::new();
        for (name, json) in fields {
            let field = named_field(&kind, name).map_err(|why| at.wrong(why))?;
            let at = &at.step(&format!(".{name}"));
            if json.is_null() {
                continue;
            }
            // A field has two spellings, and setting one of a `oneof` clears the others.
            let oneof = field.containing_oneof();
            let clashes = |it: &&FieldDescriptor| {
                **it == field || (oneof.is_some() && it.containing_oneof() == oneof)
            };
            if let Some(other) = given.iter().find(clashes) {
                return Err(at.wrong(format!("`{}` is given already", other.name())));
            }
            let value = if field.is_map() {
                return Err(at.wrong("is a map, which cannot be read here"));
            } else if field.is_list() {
                let items = json.as_array().ok_or_else(|| at.wrong("is no list"))?;
                let item =
                    |(index, item)| self.value(&field, item, &at.step(&format!("[{index}]")));
                Proto::List(items.iter().enumerate().map(item).collect::<Result<_>>()?)
            } else {
                self.value(&field, json, at)?
            };
            message.try_set_field(&field, value).map_err(|why| at.wrong(why.to_string()))?;
            given.push(field);
        }
        Ok(message)
    }

    fn value(&self, field: &FieldDescriptor, json: &Value, at: &Place) -> Result<Proto> {
        let Kind::Message(kind) = field.kind() else {
            let shown = || json.as_str().map_or_else(|| json.to_string(), str::to_owned);
            return scalar(field, json)
                .map_err(|why| at.wrong(format!("{} {why}", Refusal::quote(&shown()))));
        };
        let text = json.as_str().unwrap_or_default();
        let bytes = match kind.full_name() {
            ANY => self.any(json, at)?.encode_to_vec(),
            TIMESTAMP => (text.parse::<prost_types::Timestamp>())
                .map_err(|_| at.wrong("is no time, as in 2030-01-31T00:00:00Z"))?
                .encode_to_vec(),
            DURATION => (text.parse::<prost_types::Duration>())
                .map_err(|_| at.wrong("is no duration, as in 60s"))?
                .encode_to_vec(),
            _ => {
                let fields = json.as_object().ok_or_else(|| at.wrong("is no object"))?;
                return self.fields(kind, fields, at).map(Proto::Message);
            }
        };
        let message = DynamicMessage::decode(kind, bytes.as_slice());
        message.map(Proto::Message).map_err(|why| at.wrong(why.to_string()))
    }
}

type Read<T> = std::result::Result<T, String>;

pub(super) fn scalar(field: &FieldDescriptor, json: &Value) -> Read<Proto> {
    Ok(match field.kind() {
        Kind::Uint64 | Kind::Fixed64 => Proto::U64(number(json)?),
        Kind::Uint32 | Kind::Fixed32 => Proto::U32(number(json)?),
        Kind::Int64 | Kind::Sint64 | Kind::Sfixed64 => Proto::I64(number(json)?),
        Kind::Int32 | Kind::Sint32 | Kind::Sfixed32 => Proto::I32(number(json)?),
        Kind::Double => Proto::F64(number(json)?),
        Kind::Float => Proto::F32(number(json)?),
        Kind::Bool => Proto::Bool(json.as_bool().ok_or("is neither true nor false")?),
        Kind::Enum(values) => {
            let named = json.as_str().and_then(|name| values.get_value_by_name(name));
            let found = named.map(|value| value.number()).or_else(|| number(json).ok());
            let names = || values.values().map(|it| it.name().to_owned()).collect::<Vec<_>>();
            Proto::EnumNumber(found.ok_or_else(|| format!("is none of {}", names().join(", ")))?)
        }
        Kind::String => {
            Proto::String(String::from_utf8(bytes(field, json)?).map_err(|_| "is no text")?)
        }
        Kind::Bytes => Proto::Bytes(bytes(field, json)?.into()),
        Kind::Message(_) => return Err("is no object".into()),
    })
}

/// The SDK quotes 64-bit numbers, and reads any number either way.
fn number<T: FromStr>(json: &Value) -> Read<T> {
    let text = json.as_str().map_or_else(|| json.to_string(), str::to_owned);
    text.parse().map_err(|_| "is no number that fits here".into())
}

fn bytes(field: &FieldDescriptor, json: &Value) -> Read<Vec<u8>> {
    let text = || json.as_str().ok_or("needs to be a string");
    let base64 = || Binary::from_base64(text()?).map(Vec::from).map_err(|_| "is not base64");
    Ok(match form(field) {
        Form::Text => text()?.into(),
        Form::Base64 => base64()?,
        Form::Decimal(places) => decimal::to_whole(text()?, places)?.into(),
        Form::Inline if has_fraction(json) => {
            return Err(
                "has a bare fraction, which may have been rounded; give it as base64".into()
            );
        }
        // Tools other than the SDK write a contract's message as base64.
        Form::Inline => (base64().ok())
            .filter(|bytes| serde_json::from_slice::<Map<String, Value>>(bytes).is_ok())
            .unwrap_or_else(|| json.to_string().into()),
        Form::Unknown => return Err("is of a Go type whose JSON is not known here".into()),
    })
}

fn has_fraction(json: &Value) -> bool {
    let mut pending = vec![json];
    while let Some(json) = pending.pop() {
        if json.is_f64() {
            return true;
        }
        pending.extend(json.as_array().into_iter().flatten());
        pending.extend(json.as_object().into_iter().flat_map(Map::values));
    }
    false
}
