use cosmwasm_schema::cw_serde;

/// What one part of a message may contain. A message fits a list of rules when every rule holds and
/// the message has no part that they leave unnamed.
#[cw_serde]
#[serde(deny_unknown_fields)]
#[schemaifier(mute_warnings)]
#[non_exhaustive]
pub struct Rule {
    /// Steps joined by dots: a name or a field's number, which `[]` or `[n]` may follow, or
    /// `@base64` or `@json` for the JSON that a string holds.
    pub path: String,
    pub is: Condition,
    /// Whether the value may be missing.
    #[serde(default)]
    pub optional: bool,
    /// In protobuf, whether the value is a number, a boolean or an enum, and not text.
    #[serde(default)]
    pub varint: bool,
}

impl Rule {
    /// A rule whose value is required, and is no varint.
    pub fn new(path: impl Into<String>, is: Condition) -> Self {
        Self { path: path.into(), is, optional: false, varint: false }
    }
}

#[cw_serde]
#[serde(deny_unknown_fields)]
#[schemaifier(mute_warnings)]
#[non_exhaustive]
pub enum Condition {
    /// Anything, with all that is inside it.
    Any {},
    /// Missing or null.
    Absent {},
    /// The address that sends the message: the account, or the bound wallet.
    Sender {},
    /// One of these strings, or a number or boolean that is written so.
    OneOf(Vec<String>),
    /// A plain decimal within these, inclusive.
    Range { min: Option<String>, max: Option<String> },
    /// A whole amount, which counts as spent. Give one of `denom`, which names the asset, and
    /// `denom_at`, the path at which the message names it.
    Spent { denom: Option<String>, denom_at: Option<String> },
    /// A coin, which counts as spent.
    SpentCoin {},
}
