//! Paths into protobuf, by the fields' names and by their numbers.

use prost::encoding::WireType;
use prost_reflect::{Cardinality, FieldDescriptor, MessageDescriptor};
use subkey_api::{Refusal, bounds::MAX_NAME_BYTES};
use subkey_policy::{Encoding, check_len, parse_path};

use super::Types;
use crate::{Error, Result, words::list};

/// A path as a rule has it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct NumberedPath {
    pub path: String,
    /// Whether it ends at a number, a boolean or an enum, so that its rule needs `varint`.
    pub is_varint: bool,
}

/// The fields that a path passes, each with its brackets, and then its steps inside JSON.
struct Trail<'a> {
    fields: Vec<(FieldDescriptor, &'a str)>,
    in_json: Vec<&'a str>,
}

impl Types {
    /// `2[].1` as `routes[].pool_id`, if the type and every field on the way are known.
    pub fn path_in_names(&self, type_url: &str, path: &str) -> Option<String> {
        Some(self.trail(type_url, path).ok()?.written(|field| field.name().into()))
    }

    /// `routes[].pool_id` as `2[].1`. A step may also be a field's name in JSON, or its number.
    pub fn path_in_numbers(&self, type_url: &str, path: &str) -> Result<NumberedPath> {
        let trail = self.trail(type_url, path)?;
        let path = trail.written(|field| field.number().to_string());
        parse_path(&path, Encoding::Protobuf)?;
        let is_varint = trail.end().is_some_and(|end| end.kind().wire_type() == WireType::Varint);
        Ok(NumberedPath { path, is_varint })
    }

    /// The field at which a path ends, unless it goes on into JSON.
    pub(super) fn field_at(&self, type_url: &str, path: &str) -> Result<Option<FieldDescriptor>> {
        Ok(self.trail(type_url, path)?.end().cloned())
    }

    fn trail<'a>(&self, type_url: &str, path: &'a str) -> Result<Trail<'a>> {
        check_len("bytes in a path", path.len(), MAX_NAME_BYTES)?;
        let wrong = |why| Error::unreadable(format!("the path {}: {why}", Refusal::quote(path)));
        let mut inside = Some(self.require(type_url)?);
        let mut trail = Trail { fields: Vec::new(), in_json: Vec::new() };
        for step in path.split('.') {
            if step.starts_with('@') || !trail.in_json.is_empty() {
                trail.in_json.push(step);
                continue;
            }
            let (name, brackets) = step.split_at(step.find('[').unwrap_or(step.len()));
            let message =
                inside.ok_or_else(|| wrong(format!("what is before `{name}` has no fields")))?;
            let by_number = name.parse().ok().and_then(|number| message.get_field(number));
            let field = by_number.map_or_else(|| named_field(&message, name), Ok).map_err(wrong)?;
            // Brackets would let the field occur twice, and the chain would keep only the last.
            if !brackets.is_empty() && field.cardinality() != Cardinality::Repeated {
                return Err(wrong(format!("`{name}` is no list")));
            }
            inside = field.kind().as_message().cloned();
            trail.fields.push((field, brackets));
        }
        Ok(trail)
    }
}

impl Trail<'_> {
    fn end(&self) -> Option<&FieldDescriptor> {
        self.fields.last().filter(|_| self.in_json.is_empty()).map(|(field, _)| field)
    }

    fn written(&self, spell: impl Fn(&FieldDescriptor) -> String) -> String {
        let fields = self.fields.iter().map(|(field, brackets)| spell(field) + brackets);
        fields.chain(self.in_json.iter().map(|step| (*step).into())).collect::<Vec<_>>().join(".")
    }
}

/// By its name in the .proto file, or in lower camel case.
pub(super) fn named_field(
    message: &MessageDescriptor,
    name: &str,
) -> std::result::Result<FieldDescriptor, String> {
    message.get_field_by_name(name).or_else(|| message.get_field_by_json_name(name)).ok_or_else(
        || {
            let names: Vec<_> = message.fields().map(|field| field.name().to_owned()).collect();
            let (message, name) = (message.name(), Refusal::quote(name));
            format!("{message} has no field {name}; it has {}", list(&names, "and"))
        },
    )
}
