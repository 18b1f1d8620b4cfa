//! Reads [`Rules`](crate::Rules) back. In a positional format their prices are there only if a cap
//! is a loss limit, so that rules without one keep the bytes of storage format 1.

use std::fmt;

use cw_utils::{Expiration, Scheduled};
use serde::{
    Deserialize, Deserializer,
    de::{Error, SeqAccess, Visitor},
};
use subkey_api::{AssetPrice, Meter, Route};

use crate::Cap;

pub(crate) struct Stored(pub Fields);

#[derive(Deserialize)]
pub(crate) struct Fields {
    pub routes: Vec<Route>,
    pub caps: Vec<Cap>,
    pub not_before: Option<Scheduled>,
    pub expires: Option<Expiration>,
    #[serde(default)]
    pub prices: Vec<Vec<AssetPrice>>,
}

const FIELDS: usize = 5;

fn loss_limits(caps: &[Cap]) -> usize {
    caps.iter().filter(|cap| matches!(cap.meter, Meter::Loss { .. })).count()
}

impl<'de> Deserialize<'de> for Stored {
    fn deserialize<D: Deserializer<'de>>(reader: D) -> Result<Self, D::Error> {
        let fields = if reader.is_human_readable() {
            Fields::deserialize(reader)?
        } else {
            reader.deserialize_tuple(FIELDS, Positional)?
        };
        if fields.prices.len() != loss_limits(&fields.caps) {
            return Err(Error::custom("a loss limit has no prices"));
        }
        Ok(Self(fields))
    }
}

struct Positional;

impl<'de> Visitor<'de> for Positional {
    type Value = Fields;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("rules")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut seq: A) -> Result<Fields, A::Error> {
        let short = || Error::custom("the rules are cut short");
        let mut fields = Fields {
            routes: seq.next_element()?.ok_or_else(short)?,
            caps: seq.next_element()?.ok_or_else(short)?,
            not_before: seq.next_element()?.ok_or_else(short)?,
            expires: seq.next_element()?.ok_or_else(short)?,
            prices: Vec::new(),
        };
        if loss_limits(&fields.caps) > 0 {
            fields.prices = seq.next_element()?.ok_or_else(short)?;
        }
        Ok(fields)
    }
}
