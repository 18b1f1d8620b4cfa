//! Reads a contract call: its method, and what it moves if the contract is a cw20.

use std::fmt;

use cosmwasm_std::{Binary, Coin, Uint256};
use serde::{
    Deserialize, Deserializer,
    de::{Error, MapAccess, Visitor},
};
use serde_json::value::RawValue;
use subkey_api::{
    Refusal,
    bounds::MAX_MESSAGE_BYTES,
    dapp::{ATTESTED_METHOD, CHARGES_METHOD},
    parse_amount,
};

use crate::{Result, check_coins, check_len, denied, normalize_address};

/// Methods whose `amount` leaves the caller, or can leave later without it.
const SPENDING_METHODS: [&str; 8] = [
    "transfer",
    "send",
    "burn",
    "increase_allowance",
    "approve",
    "transfer_from",
    "send_from",
    "burn_from",
];

/// Methods by which a contract takes the account's word.
const ACCOUNT_METHODS: [&str; 2] = [ATTESTED_METHOD, CHARGES_METHOD];

#[derive(Clone, Debug, PartialEq)]
pub struct Call {
    pub contract: String,
    pub method: String,
    pub msg: Binary,
    pub funds: Vec<Coin>,
    pub(crate) token: TokenUse,
}

/// What a call means if the contract is a cw20.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum TokenUse {
    Spends(Uint256),
    SpendsNothing,
    /// Not a cw20 message, so on a token it could do anything.
    Unknown,
}

impl Call {
    pub(crate) fn read(contract: &str, msg: &[u8], funds: &[Coin]) -> Result<Self> {
        check_len("bytes of JSON", msg.len(), MAX_MESSAGE_BYTES)?;
        let Method { name, arguments } = serde_json::from_slice(msg).map_err(|error| {
            Refusal::invalid(format!("a contract call is a JSON object with one key: {error}"))
        })?;
        // Without regard to case, as some JSON readers match names.
        if ACCOUNT_METHODS.iter().any(|method| name.eq_ignore_ascii_case(method)) {
            return Err(denied(format!("only the account itself can call {name}")));
        }
        Ok(Self {
            contract: normalize_address(contract),
            token: token_use(&name, arguments)?,
            method: name,
            msg: msg.into(),
            funds: check_coins(funds)?,
        })
    }
}

/// Whether this is a cw20 method whose `amount` counts as spent.
pub fn is_counted_method(method: &str) -> bool {
    SPENDING_METHODS.contains(&method)
}

fn token_use(method: &str, arguments: &RawValue) -> Result<TokenUse> {
    let spends = is_counted_method(method);
    if !spends && method != "decrease_allowance" {
        return Ok(TokenUse::Unknown);
    }
    // Contracts on serde_json also take arguments as an array, where `amount` has no name.
    if !arguments.get().starts_with('{') {
        return Err(Refusal::invalid(format!("the arguments of {method} must be a JSON object")));
    }
    let TokenArguments { amount, expires } = serde_json::from_slice(arguments.get().as_bytes())
        .map_err(|error| Refusal::invalid(format!("cannot read what {method} moves: {error}")))?;
    let Some(amount) = amount else {
        return Ok(TokenUse::Unknown);
    };
    if expires.is_some() {
        return Err(denied(format!(
            "{method} may not set `expires`, which also revives approvals made before"
        )));
    }
    let amount = parse_amount(&amount)?;
    Ok(if spends { TokenUse::Spends(amount) } else { TokenUse::SpendsNothing })
}

/// The derived reader refuses a repeated field, so no second `amount` can hide behind the first.
#[derive(Deserialize)]
struct TokenArguments<'a> {
    amount: Option<String>,
    #[serde(borrow)]
    expires: Option<&'a RawValue>,
}

/// An object with exactly one key. The arguments are skipped without recursion, however deep.
struct Method<'a> {
    name: String,
    arguments: &'a RawValue,
}

impl<'de> Deserialize<'de> for Method<'de> {
    fn deserialize<D: Deserializer<'de>>(json: D) -> std::result::Result<Self, D::Error> {
        json.deserialize_map(MethodVisitor)
    }
}

struct MethodVisitor;

impl<'de> Visitor<'de> for MethodVisitor {
    type Value = Method<'de>;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("an object")
    }

    fn visit_map<A: MapAccess<'de>>(
        self,
        mut map: A,
    ) -> std::result::Result<Self::Value, A::Error> {
        let (name, arguments) = map.next_entry()?.ok_or_else(|| Error::custom("it has none"))?;
        match map.next_key::<String>()? {
            Some(_) => Err(Error::custom("it has several")),
            None => Ok(Method { name, arguments }),
        }
    }
}
