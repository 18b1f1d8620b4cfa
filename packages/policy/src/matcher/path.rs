//! The paths of rules.

use subkey_api::{
    Refusal,
    bounds::{MAX_NAME_BYTES, MAX_PATH_STEPS},
};

use crate::{Result, check_len};

const MAX_FIELD_NUMBER: u32 = (1 << 29) - 1;

/// What a path starts in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Encoding {
    Json,
    Protobuf,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Step<'a> {
    /// A key of a JSON object.
    Name(&'a str),
    /// A field of a protobuf message.
    Field(u32),
    /// `[]`, after a name or a field.
    Each,
    /// `[n]`, after a name or a field.
    Index(u32),
    Base64,
    Json,
}

pub fn parse_path(path: &str, mut encoding: Encoding) -> Result<Vec<Step<'_>>> {
    check_len("bytes in a path", path.len(), MAX_NAME_BYTES)?;
    let malformed = |why| Refusal::invalid(format!("the path {} {why}", Refusal::quote(path)));
    let mut steps = Vec::new();
    for (before, part) in path.split('.').enumerate() {
        check_len("steps in a path", before + 1, MAX_PATH_STEPS)?;
        let (head, brackets) = match part.bytes().position(|byte| byte == b'[') {
            Some(at) => part.split_at(at),
            None => (part, ""),
        };
        steps.push(match (head, encoding) {
            ("@base64", _) if brackets.is_empty() => Step::Base64,
            ("@json", _) if brackets.is_empty() => Step::Json,
            (name, Encoding::Json) if is_name(name) => Step::Name(name),
            (_, Encoding::Json) => {
                return Err(malformed("has a step that is no ASCII name, `@base64` or `@json`"));
            }
            (field, Encoding::Protobuf) => number(field)
                .filter(|field| (1..=MAX_FIELD_NUMBER).contains(field))
                .map(Step::Field)
                .ok_or_else(|| malformed("has a step that is no field's number"))?,
        });
        if matches!(steps.last(), Some(Step::Base64 | Step::Json)) {
            if before == 0 && encoding == Encoding::Protobuf {
                return Err(malformed("does not start with a field's number"));
            }
            encoding = Encoding::Json;
        }
        if !brackets.is_empty() {
            let inside = brackets.strip_prefix('[').and_then(|rest| rest.strip_suffix(']'));
            let step = inside.and_then(|index| match index {
                "" => Some(Step::Each),
                index => number(index).map(Step::Index),
            });
            steps.push(step.ok_or_else(|| malformed("has brackets other than `[]` or `[n]`"))?);
        }
    }
    Ok(steps)
}

/// Only ASCII, so that it is known which other names a reader that ignores case would take for it.
fn is_name(name: &str) -> bool {
    let is_allowed = |byte: u8| (byte.is_ascii_graphic() || byte == b' ') && byte != b']';
    !name.is_empty() && !name.starts_with('@') && name.bytes().all(is_allowed)
}

fn number(text: &str) -> Option<u32> {
    super::decimal::is_whole(text).then(|| text.parse().ok()).flatten()
}
