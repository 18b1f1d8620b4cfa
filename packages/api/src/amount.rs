use std::fmt;

use cosmwasm_schema::{cw_schema, cw_serde};
use cosmwasm_std::Uint256;
use schemars::{JsonSchema, r#gen::SchemaGenerator, schema::Schema};
use serde::{Deserialize, Serialize};

use crate::Refusal;

/// A cw20 token is named as an asset by this prefix and its address.
pub const CW20_PREFIX: &str = "cw20:";

/// How much of one asset a key may use.
#[cw_serde]
#[serde(deny_unknown_fields)]
#[schemaifier(mute_warnings)]
pub struct Allowance {
    /// A bank denom, or `cw20:<address>`.
    pub denom: String,
    /// A whole number as a string, or `"unlimited"`.
    pub amount: Ceiling,
}

/// An amount that may be `"unlimited"`, which is above every number.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub enum Ceiling {
    Limited(Uint256),
    Unlimited,
}

impl Ceiling {
    /// What is left after `used`, which exceeds the ceiling if an edit has lowered it.
    pub fn less(self, used: Uint256) -> Self {
        match self {
            Self::Limited(ceiling) => Self::Limited(ceiling.saturating_sub(used)),
            Self::Unlimited => Self::Unlimited,
        }
    }

    /// The largest amount that fits under the ceiling.
    pub fn most(self) -> Uint256 {
        match self {
            Self::Limited(ceiling) => ceiling,
            Self::Unlimited => Uint256::MAX,
        }
    }
}

/// Reads a plain decimal amount.
///
/// Signs, leading zeros and separators are refused because chains read them as Go literals, where
/// `0144` is 100.
pub fn parse_amount(text: &str) -> Result<Uint256, Refusal> {
    let plain = !text.is_empty()
        && text.bytes().all(|byte| byte.is_ascii_digit())
        && (text == "0" || !text.starts_with('0'));
    plain.then(|| text.parse().ok()).flatten().ok_or_else(|| {
        Refusal::invalid(format!(
            "amount {} is not a plain whole number below 2^256",
            Refusal::quote(text)
        ))
    })
}

impl TryFrom<String> for Ceiling {
    type Error = Refusal;

    fn try_from(text: String) -> Result<Self, Refusal> {
        if text == "unlimited" {
            Ok(Self::Unlimited)
        } else {
            parse_amount(&text).map(Self::Limited)
        }
    }
}

impl From<Ceiling> for String {
    fn from(ceiling: Ceiling) -> Self {
        ceiling.to_string()
    }
}

impl fmt::Display for Ceiling {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Limited(ceiling) => ceiling.fmt(f),
            Self::Unlimited => f.write_str("unlimited"),
        }
    }
}

impl JsonSchema for Ceiling {
    fn schema_name() -> String {
        "Ceiling".to_owned()
    }

    fn json_schema(generator: &mut SchemaGenerator) -> Schema {
        String::json_schema(generator)
    }
}

impl cw_schema::Schemaifier for Ceiling {
    fn visit_schema(visitor: &mut cw_schema::SchemaVisitor) -> cw_schema::DefinitionReference {
        String::visit_schema(visitor)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_plain_decimals_are_amounts() {
        assert_eq!(parse_amount("0"), Ok(Uint256::zero()));
        assert_eq!(parse_amount(&Uint256::MAX.to_string()), Ok(Uint256::MAX));
        let too_large = format!("{}0", Uint256::MAX);
        for text in ["", "0x64", "0144", "1_00", "+100", "-1", "1.5", "1e2", " 1", "١", &too_large]
        {
            assert!(parse_amount(text).is_err(), "{text}");
        }
    }

    #[test]
    fn a_ceiling_is_a_json_string() {
        for (json, ceiling) in
            [("\"7\"", Ceiling::Limited(7u8.into())), ("\"unlimited\"", Ceiling::Unlimited)]
        {
            assert_eq!(serde_json::from_str::<Ceiling>(json).unwrap(), ceiling);
            assert_eq!(serde_json::to_string(&ceiling).unwrap(), json);
        }
        assert!(serde_json::from_str::<Ceiling>("7").is_err());
    }
}
