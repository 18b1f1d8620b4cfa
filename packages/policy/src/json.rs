//! Reads JSON one level at a time, keeping what a plain reader drops: repeated keys, and the text of
//! numbers. What is nested is skipped without recursion, however deep.

use std::{borrow::Cow, fmt};

use serde::{
    Deserialize, Deserializer,
    de::{MapAccess, Visitor},
};
use serde_json::value::RawValue;

/// An object's keys, with their escapes decoded, and its values as they were written.
pub(crate) struct Object<'a>(pub Vec<(Cow<'a, str>, &'a RawValue)>);

#[derive(Deserialize)]
#[serde(transparent)]
struct Text<'a>(#[serde(borrow)] Cow<'a, str>);

/// The string that `json` is, if it is one.
pub(crate) fn string(json: &RawValue) -> Option<Cow<'_, str>> {
    serde_json::from_slice(json.get().as_bytes()).ok().map(|Text(text)| text)
}

pub(crate) fn is_null(json: &RawValue) -> bool {
    json.get() == "null"
}

/// Whether a reader that ignores case, as Go's does, could take one name for the other. Go also
/// reads the long s and the Kelvin sign as letters. Any two other characters beyond ASCII are taken
/// to be alike, which errs towards refusing and needs no tables.
pub(crate) fn same_but_for_case(one: &str, other: &str) -> bool {
    one.chars().map(fold).eq(other.chars().map(fold))
}

fn fold(letter: char) -> char {
    match letter {
        '\u{17f}' => 's',
        '\u{212a}' => 'k',
        letter if letter.is_ascii() => letter.to_ascii_lowercase(),
        _ => char::REPLACEMENT_CHARACTER,
    }
}

impl<'de> Deserialize<'de> for Object<'de> {
    fn deserialize<D: Deserializer<'de>>(json: D) -> Result<Self, D::Error> {
        json.deserialize_map(ObjectVisitor)
    }
}

struct ObjectVisitor;

impl<'de> Visitor<'de> for ObjectVisitor {
    type Value = Object<'de>;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("an object")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Self::Value, A::Error> {
        let mut fields = Vec::new();
        while let Some((Text(key), value)) = map.next_entry()? {
            fields.push((key, value));
        }
        Ok(Object(fields))
    }
}
