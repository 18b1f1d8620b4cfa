//! JSON that is read strictly, so that what is explained is what was written.

use std::fmt;

use serde::Serialize;
use serde::de::{
    self, Deserialize, DeserializeOwned, Deserializer, Error as _, MapAccess, SeqAccess, Visitor,
};
use serde_json::{Map, Value};

use crate::Error;

/// Refuses a repeated key, and a bare number that would be rounded.
pub fn parse(text: &str) -> Result<Value, Error> {
    let json = serde_json::from_str(text).map(|Exact(json)| json);
    json.map_err(|error| Error::unreadable(format!("bad JSON: {error}")))
}

/// An error names the field at fault.
pub fn typed<T: DeserializeOwned>(json: Value) -> Result<T, Error> {
    serde_path_to_error::deserialize(json).map_err(Error::unreadable)
}

/// JSON without the optional fields that are unset.
pub fn compact(message: &impl Serialize) -> Result<String, Error> {
    let mut json = serde_json::to_value(message).map_err(Error::unreadable)?;
    drop_unset(&mut json);
    Ok(json.to_string())
}

fn drop_unset(json: &mut Value) {
    if let Some(fields) = json.as_object_mut() {
        fields.retain(|_, field| !field.is_null());
        fields.values_mut().for_each(drop_unset);
    } else if let Some(items) = json.as_array_mut() {
        items.iter_mut().for_each(drop_unset);
    }
}

/// JSON that lost nothing in reading. A plain `Value` drops the first of two equal keys, and
/// rounds a large number.
struct Exact(Value);

impl<'de> Deserialize<'de> for Exact {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(ExactVisitor).map(Self)
    }
}

struct ExactVisitor;

impl<'de> Visitor<'de> for ExactVisitor {
    type Value = Value;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("JSON")
    }

    fn visit_unit<E>(self) -> Result<Value, E> {
        Ok(Value::Null)
    }

    fn visit_bool<E>(self, value: bool) -> Result<Value, E> {
        Ok(value.into())
    }

    fn visit_u64<E>(self, value: u64) -> Result<Value, E> {
        Ok(value.into())
    }

    fn visit_i64<E>(self, value: i64) -> Result<Value, E> {
        Ok(value.into())
    }

    fn visit_f64<E: de::Error>(self, value: f64) -> Result<Value, E> {
        if value.abs() >= 2f64.powi(53) {
            return Err(E::custom("a number this large needs quotes"));
        }
        Ok(value.into())
    }

    fn visit_str<E>(self, value: &str) -> Result<Value, E> {
        Ok(value.into())
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut seq: A) -> Result<Value, A::Error> {
        let mut items = Vec::new();
        while let Some(Exact(item)) = seq.next_element()? {
            items.push(item);
        }
        Ok(items.into())
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Value, A::Error> {
        let mut fields = Map::new();
        while let Some(key) = map.next_key::<String>()? {
            if fields.contains_key(&key) {
                return Err(A::Error::custom(format!("duplicate key \"{key}\"")));
            }
            fields.insert(key, map.next_value::<Exact>()?.0);
        }
        Ok(fields.into())
    }
}
