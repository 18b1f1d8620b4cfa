//! Rules that name protobuf fields, as the rules by number that an account takes.

use prost::encoding::WireType;
use prost_reflect::{FieldDescriptor, Kind, Value as Proto};
use serde_json::Value;
use subkey_api::{Condition, Permission, Refusal, Route, Rule};

use super::options::{Form, form};
use super::{Types, decimal, encode::scalar};
use crate::{Error, Result};

impl Types {
    /// Turns field names into numbers in the rules of `message` routes. Such a rule gets `varint`
    /// where it needs it, and may write a value as the SDK's JSON does: an enum by name, a boolean
    /// as a word, a decimal with its point. A rule by number is left as it is.
    pub fn permission_in_numbers(&self, mut permission: Permission) -> Result<Permission> {
        if let Permission::Limited(limited) = &mut permission {
            for route in &mut limited.permissioned_routes {
                if let Route::Message { type_url, rules } = route {
                    rules.iter_mut().try_for_each(|rule| self.number_rule(type_url, rule))?;
                }
            }
        }
        Ok(permission)
    }

    pub(crate) fn number_rule(&self, type_url: &str, rule: &mut Rule) -> Result<()> {
        if let Condition::Spent { denom_at: Some(path), .. } = &mut rule.is
            && has_names(path)
        {
            *path = self.path_in_numbers(type_url, path)?.path;
        }
        if !has_names(&rule.path) {
            return Ok(());
        }
        let wrong = |why: &str| {
            Error::unreadable(format!("the rule for {}: {why}", Refusal::quote(&rule.path)))
        };
        let numbered = self.path_in_numbers(type_url, &rule.path)?;
        if rule.varint && !numbered.is_varint {
            return Err(wrong("it has `varint`, and the field is none"));
        }
        if let Some(field) = self.field_at(type_url, &rule.path)? {
            let values = match &mut rule.is {
                Condition::OneOf(values) => values.iter_mut().collect(),
                Condition::Range { min, max } => min.iter_mut().chain(max).collect(),
                _ => Vec::new(),
            };
            for value in values {
                let encoded = on_the_wire(&field, value);
                *value =
                    encoded.map_err(|why| wrong(&format!("{} {why}", Refusal::quote(value))))?;
            }
        }
        (rule.path, rule.varint) = (numbered.path, numbered.is_varint);
        Ok(())
    }
}

fn has_names(path: &str) -> bool {
    let before_json = path.split('@').next().unwrap_or_default();
    before_json.contains(char::is_alphabetic)
}

/// The text that a rule finds in the field when the SDK's JSON shows `value`.
fn on_the_wire(field: &FieldDescriptor, value: &str) -> std::result::Result<String, String> {
    let kind = field.kind();
    if matches!(kind, Kind::String | Kind::Bytes) {
        return match form(field) {
            Form::Decimal(places) => decimal::to_whole(value, places),
            Form::Text | Form::Base64 | Form::Inline | Form::Unknown => Ok(value.into()),
        };
    }
    // A zigzag number would be compared as its code, which is about twice the number.
    let is_plain =
        kind.wire_type() == WireType::Varint && !matches!(kind, Kind::Sint32 | Kind::Sint64);
    let json = value.parse().map_or_else(|_| value.into(), Value::Bool);
    let number = match is_plain.then(|| scalar(field, &json)).transpose()? {
        Some(Proto::Bool(value)) => Some(value.into()),
        Some(Proto::U64(number)) => Some(number),
        Some(Proto::U32(number)) => Some(number.into()),
        Some(Proto::I64(number)) => number.try_into().ok(),
        Some(Proto::I32(number) | Proto::EnumNumber(number)) => number.try_into().ok(),
        _ => None,
    };
    number
        .map(|number| number.to_string())
        .ok_or_else(|| "cannot be compared with this field".into())
}
