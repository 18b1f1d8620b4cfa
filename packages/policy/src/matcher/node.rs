//! One value of a message, read one level at a time, in JSON or in protobuf.

use std::borrow::Cow;

use prost::encoding::decode_varint;
use serde_json::value::RawValue;
use subkey_api::{
    Refusal,
    bounds::{MAX_MATCH_WORK, MAX_OBJECT_KEYS},
};

use crate::{
    json::{self, Object, same_but_for_case},
    wire::{self, Value},
};

/// Beyond its bytes: for taking a value out of its list, object or message, or for holding a rule
/// against it.
pub(super) const STEP_WORK: usize = 16;
/// A refusal gives only the size of a longer value, since reading it would be work that nobody counts.
const MAX_SHOWN_BYTES: usize = 256;

/// Why a message does not fit, and where.
#[derive(Debug)]
pub(crate) struct Mismatch {
    path: String,
    why: String,
}

pub(crate) type Fit<T> = std::result::Result<T, Mismatch>;

impl Mismatch {
    pub fn new(why: impl Into<String>) -> Self {
        Self { path: String::new(), why: why.into() }
    }

    /// The same as seen from one step further out. That step is a name or brackets.
    pub(super) fn within(mut self, step: &dyn std::fmt::Display) -> Self {
        let dot = if self.path.is_empty() || self.path.starts_with('[') { "" } else { "." };
        self.path = format!("{step}{dot}{}", self.path);
        self
    }

    /// `whole` names what the paths start in.
    pub fn describe(&self, whole: &str) -> String {
        match self.path.as_str() {
            "" => format!("{whole} {}", self.why),
            path => format!("{} {}", Refusal::quote(path), self.why),
        }
    }
}

/// What matching has cost so far.
#[derive(Default)]
pub(crate) struct Work(pub u64);

impl Work {
    pub fn is_used_up(&self) -> bool {
        self.0 > MAX_MATCH_WORK
    }

    /// Comes before the work that it pays for.
    pub(super) fn add(&mut self, items: usize, each: usize) -> Fit<()> {
        self.0 = self.0.saturating_add((items as u64).saturating_mul(each as u64));
        if self.is_used_up() { Err(Mismatch::new("is too large")) } else { Ok(()) }
    }
}

#[derive(Clone, Copy)]
pub(super) enum Node<'a> {
    Json(&'a RawValue),
    Wire(Value<'a>),
}

impl<'a> Node<'a> {
    pub fn parse(json: &'a [u8], work: &mut Work) -> Fit<Self> {
        work.add(json.len(), 1)?;
        serde_json::from_slice(json).map(Self::Json).map_err(|_| Mismatch::new("is not JSON"))
    }

    pub(super) fn is_null(self) -> bool {
        matches!(self, Self::Json(json) if json::is_null(json))
    }

    pub(super) fn len(self) -> usize {
        match self {
            Self::Json(json) => json.get().len(),
            Self::Wire(Value::Bytes(bytes) | Value::Fixed(bytes)) => bytes.len(),
            Self::Wire(Value::Varint(_)) => 1,
        }
    }

    pub(super) fn string(self) -> Option<Cow<'a, str>> {
        match self {
            Self::Json(json) if json.get().starts_with('"') => json::string(json),
            Self::Wire(Value::Bytes(bytes)) => str::from_utf8(bytes).ok().map(Cow::Borrowed),
            Self::Json(_) | Self::Wire(Value::Varint(_) | Value::Fixed(_)) => None,
        }
    }

    /// A string, or a number or boolean as it is written.
    pub(super) fn text(self) -> Option<Cow<'a, str>> {
        match self {
            Self::Json(json) if !json.get().starts_with(['"', '{', '[']) => Some(json.get().into()),
            Self::Wire(Value::Varint(number)) => Some(number.to_string().into()),
            Self::Json(_) | Self::Wire(Value::Bytes(_) | Value::Fixed(_)) => self.string(),
        }
    }

    /// Names the value, and then says what is wrong with it.
    pub(super) fn mismatch(self, why: &str) -> Mismatch {
        let quoted = |node: Self| match (node.text(), node) {
            (Some(text), _) => Some(Refusal::quote(&text)),
            (None, Self::Json(json)) => Some(Refusal::quote(json.get())),
            (None, Self::Wire(_)) => None,
        };
        let shown = Some(self).filter(|it| it.len() <= MAX_SHOWN_BYTES).and_then(quoted);
        let shown = shown.unwrap_or_else(|| format!("{} bytes", self.len()));
        Mismatch::new(format!("is {shown}, which {why}"))
    }

    /// An object whose keys every reader tells apart.
    pub(super) fn keys(self, work: &mut Work) -> Fit<Vec<(Cow<'a, str>, &'a RawValue)>> {
        let Object(keys) =
            self.read_json('{', work).ok_or_else(|| self.mismatch("is no object"))?;
        if keys.len() > MAX_OBJECT_KEYS {
            work.add(keys.len(), STEP_WORK)?;
            return Err(Mismatch::new(format!("has more than {MAX_OBJECT_KEYS} keys")));
        }
        for (place, (key, _)) in keys.iter().enumerate() {
            work.add(place + 1, STEP_WORK + key.len())?;
            if keys.iter().take(place).any(|(earlier, _)| same_but_for_case(earlier, key)) {
                return Err(Mismatch::new("is there twice, if case is ignored").within(key));
            }
        }
        Ok(keys)
    }

    pub(super) fn items(self, work: &mut Work) -> Fit<Vec<Self>> {
        let items: Vec<&RawValue> =
            self.read_json('[', work).ok_or_else(|| self.mismatch("is no list"))?;
        work.add(items.len(), STEP_WORK)?;
        Ok(items.into_iter().map(Self::Json).collect())
    }

    /// The parser is not asked about another shape: its error would spell out the whole value.
    fn read_json<T: serde::Deserialize<'a>>(self, opener: char, work: &mut Work) -> Option<T> {
        let Self::Json(json) = self else { return None };
        json.get().starts_with(opener).then_some(())?;
        work.add(json.get().len(), 1).ok()?;
        serde_json::from_slice(json.get().as_bytes()).ok()
    }

    pub(super) fn fields(self, work: &mut Work) -> Fit<Vec<(u32, Value<'a>)>> {
        let Self::Wire(Value::Bytes(mut rest)) = self else {
            return Err(self.mismatch("is no message"));
        };
        let mut fields = Vec::new();
        while !rest.is_empty() {
            work.add(1, STEP_WORK)?;
            fields.push(wire::take_field(&mut rest).ok_or_else(|| self.mismatch("is no message"))?);
        }
        Ok(fields)
    }
}

/// Appends the numbers that one occurrence of a repeated field holds.
pub(super) fn unpack(mut packed: &[u8], into: &mut Vec<Node>, work: &mut Work) -> Fit<()> {
    while !packed.is_empty() {
        work.add(1, STEP_WORK)?;
        let number = decode_varint(&mut packed).map_err(|_| Mismatch::new("holds no varints"))?;
        into.push(Node::Wire(Value::Varint(number)));
    }
    Ok(())
}
