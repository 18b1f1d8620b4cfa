//! One value of a sample, which is opened a level at a time.

use std::collections::BTreeMap;

use cosmwasm_std::Binary;
use prost::encoding::{WireType, decode_key, decode_varint};
use prost_reflect::{FieldDescriptor, Kind, MessageDescriptor};
use serde_json::value::RawValue;
use subkey_policy::Step;

#[derive(Clone)]
pub(super) enum Part {
    /// As it was written, since a rule tells `1.5` from `1.50`.
    Json(Box<RawValue>),
    Varint(u64),
    /// Text, bytes or a message, with which of them if that is known.
    Bytes(Vec<u8>, Option<Kind>),
    /// A number of fixed width, which rules cannot compare.
    Fixed,
    Repeated(Vec<Part>),
    /// Null, or a protobuf field that is written with its default.
    Missing,
}

/// What a part holds.
pub(super) enum Inside {
    Keys(BTreeMap<String, Part>),
    Fields(Vec<(u32, Part)>),
    Items(Vec<Part>),
    /// The JSON in a string.
    Json(Part),
}

impl Part {
    pub fn json(bytes: &[u8]) -> Option<Self> {
        serde_json::from_slice(bytes).ok().map(Self::of_json)
    }

    fn of_json(json: Box<RawValue>) -> Self {
        if json.get() == "null" { Self::Missing } else { Self::Json(json) }
    }

    /// What a `one_of` rule would compare.
    pub fn text(&self) -> Option<String> {
        match self {
            Self::Json(json) if json.get().starts_with('"') => {
                serde_json::from_str(json.get()).ok()
            }
            Self::Json(json) => (!json.get().starts_with(['{', '['])).then(|| json.get().into()),
            Self::Varint(number) => Some(number.to_string()),
            Self::Bytes(bytes, _) => String::from_utf8(bytes.clone()).ok(),
            Self::Fixed | Self::Repeated(_) | Self::Missing => None,
        }
    }

    /// `step` is where a path goes next. Without one, only what plainly has parts is opened.
    pub fn open(&self, step: Option<Step>) -> Option<Inside> {
        match (self, step) {
            (_, Some(Step::Json)) => Self::json(self.text()?.as_bytes()).map(Inside::Json),
            (_, Some(Step::Base64)) => {
                Self::json(&Binary::from_base64(&self.text()?).ok()?).map(Inside::Json)
            }
            (Self::Json(json), _) if json.get().starts_with('[') => {
                let items: Vec<Box<RawValue>> = serde_json::from_str(json.get()).ok()?;
                Some(Inside::Items(items.into_iter().map(Self::of_json).collect()))
            }
            (Self::Json(json), _) => {
                let keys: BTreeMap<String, Box<RawValue>> =
                    serde_json::from_str(json.get()).ok()?;
                Some(Inside::Keys(
                    keys.into_iter().map(|(key, it)| (key, Self::of_json(it))).collect(),
                ))
            }
            (Self::Repeated(items), _) => Some(Inside::Items(items.clone())),
            // Where the type is unknown, a list of one looks like any other field.
            (Self::Varint(_) | Self::Bytes(..), Some(Step::Each | Step::Index(_))) => {
                Some(Inside::Items(vec![self.clone()]))
            }
            (Self::Bytes(bytes, Some(Kind::Message(kind))), _) => fields(bytes, Some(kind)),
            (Self::Bytes(bytes, _), Some(Step::Field(_))) => fields(bytes, None),
            // A message has control characters among its tags and lengths, nearly always.
            (Self::Bytes(bytes, None), _)
                if self.text().is_none_or(|it| it.contains(char::is_control)) =>
            {
                fields(bytes, None)
            }
            (Self::Bytes(..) | Self::Varint(_) | Self::Fixed | Self::Missing, _) => None,
        }
    }

    /// The values at a path that are not missing.
    pub fn find(&self, path: &[Step]) -> Vec<Self> {
        let mut found = vec![self.clone()];
        for step in path {
            let insides = found.iter().filter_map(|part| part.open(Some(*step)));
            found = insides.flat_map(|inside| inside.at(*step)).collect();
        }
        found.retain(|part| !matches!(part, Self::Missing));
        found
    }
}

impl Inside {
    fn at(self, step: Step) -> Vec<Part> {
        match (self, step) {
            (Self::Keys(mut keys), Step::Name(name)) => keys.remove(name).into_iter().collect(),
            (Self::Fields(fields), Step::Field(number)) => {
                fields.into_iter().filter(|(it, _)| *it == number).map(|(_, part)| part).collect()
            }
            (Self::Items(items), Step::Each) => items,
            (Self::Items(items), Step::Index(place)) => {
                items.into_iter().nth(place as usize).into_iter().collect()
            }
            (Self::Json(part), _) => vec![part],
            (Self::Keys(_) | Self::Fields(_) | Self::Items(_), _) => Vec::new(),
        }
    }
}

pub(super) fn fields(mut rest: &[u8], kind: Option<&MessageDescriptor>) -> Option<Inside> {
    let known = |number| kind.and_then(|kind| kind.get_field(number));
    let mut found: BTreeMap<u32, Vec<(Part, bool)>> = BTreeMap::new();
    while !rest.is_empty() {
        let (number, wire_type) = decode_key(&mut rest).ok()?;
        let values = found.entry(number).or_default();
        let length = match wire_type {
            WireType::Varint => {
                values.push(varint(&mut rest)?);
                continue;
            }
            WireType::LengthDelimited => decode_varint(&mut rest).ok()?.try_into().ok()?,
            WireType::SixtyFourBit => 8,
            WireType::ThirtyTwoBit => 4,
            WireType::StartGroup | WireType::EndGroup => return None,
        };
        let mut bytes = rest.split_off(..length)?;
        let holds = known(number).as_ref().map(FieldDescriptor::kind);
        if wire_type != WireType::LengthDelimited {
            values.push((Part::Fixed, bytes.iter().all(|byte| *byte == 0)));
        } else if holds.as_ref().is_some_and(|it| it.wire_type() == WireType::Varint) {
            while !bytes.is_empty() {
                values.push(varint(&mut bytes)?);
            }
        } else {
            values.push((Part::Bytes(bytes.into(), holds), bytes.is_empty()));
        }
    }
    let field = |(number, values): (u32, Vec<(Part, bool)>)| {
        let is_list = known(number).is_some_and(|it| it.is_list() || it.is_map());
        let part = match &values[..] {
            [(_, true)] if !is_list => Part::Missing,
            [(part, false)] if !is_list => part.clone(),
            _ => Part::Repeated(values.into_iter().map(|(part, _)| part).collect()),
        };
        (number, part)
    };
    Some(Inside::Fields(found.into_iter().map(field).collect()))
}

/// With whether it is the default.
fn varint(rest: &mut &[u8]) -> Option<(Part, bool)> {
    decode_varint(rest).ok().map(|number| (Part::Varint(number), number == 0))
}
