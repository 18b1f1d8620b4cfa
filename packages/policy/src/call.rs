//! Reads a contract call: its method, and what it moves if the contract is a cw20.

use std::ops::Range;

use cosmwasm_std::{Binary, Coin, Uint256};
use serde_json::value::RawValue;
use subkey_api::{
    Refusal,
    bounds::MAX_MESSAGE_BYTES,
    dapp::{ATTESTED_METHOD, CHARGES_METHOD},
    parse_amount,
};

use crate::{
    Result, check_coins, check_len, denied,
    json::{self, Object, same_but_for_case},
    normalize_address,
};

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

const APPROVING_METHODS: [&str; 2] = ["increase_allowance", "approve"];
const DECREASE: &str = "decrease_allowance";

/// Methods by which a contract takes the account's word.
const ACCOUNT_METHODS: [&str; 2] = [ATTESTED_METHOD, CHARGES_METHOD];

#[derive(Clone, Debug, PartialEq)]
pub struct Call {
    pub contract: String,
    pub method: String,
    pub msg: Binary,
    pub funds: Vec<Coin>,
    pub(crate) token: TokenUse,
    /// Whether a token could spend more than [`Self::token`] says: the method spends but has no
    /// amount, or a name that matters is in another letter case.
    pub(crate) hides_amount: bool,
    /// Whether it is a cw20 approval that sets `expires`.
    pub(crate) sets_expiry: bool,
    approval: Option<Approval>,
    /// Where the arguments are in [`Self::msg`].
    arguments: Range<usize>,
}

/// What a call lets another address take later, if the contract is a cw20.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Approval {
    /// `None` unless every reader would find the same one.
    pub spender: Option<String>,
    pub amount: Uint256,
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
        let not_a_call = |why: &dyn std::fmt::Display| {
            Refusal::invalid(format!("a contract call is a JSON object with one key: {why}"))
        };
        let Object(fields) = serde_json::from_slice(msg).map_err(|error| not_a_call(&error))?;
        let (method, arguments) = match &fields[..] {
            [(method, arguments)] => (method.as_ref(), *arguments),
            [] => return Err(not_a_call(&"it has none")),
            [_, _, ..] => return Err(not_a_call(&"it has several")),
        };
        if ACCOUNT_METHODS.iter().any(|reserved| same_but_for_case(method, reserved)) {
            return Err(denied(format!("only the account itself can call {method}")));
        }
        // The parser lends a part of `msg`.
        let start = arguments.get().as_ptr().addr().saturating_sub(msg.as_ptr().addr());
        let mut call = Self {
            contract: normalize_address(contract),
            method: method.to_owned(),
            msg: msg.into(),
            funds: check_coins(funds)?,
            token: TokenUse::Unknown,
            hides_amount: false,
            sets_expiry: false,
            approval: None,
            arguments: start..start.saturating_add(arguments.get().len()),
        };
        call.read_as_cw20(arguments)?;
        Ok(call)
    }

    pub fn approval(&self) -> Option<&Approval> {
        self.approval.as_ref()
    }

    /// The JSON under the method's name.
    pub(crate) fn arguments(&self) -> &[u8] {
        self.msg.get(self.arguments.clone()).unwrap_or_default()
    }

    fn read_as_cw20(&mut self, arguments: &RawValue) -> Result<()> {
        let method = self.method.as_str();
        let spends = is_counted_method(method);
        if !spends && method != DECREASE {
            let mut known = SPENDING_METHODS.iter().chain(&[DECREASE]);
            self.hides_amount = known.any(|known| same_but_for_case(method, known));
            return Ok(());
        }
        // Contracts on serde_json also take arguments as an array, where `amount` has no name.
        let arguments: Object =
            serde_json::from_slice(arguments.get().as_bytes()).map_err(|_| {
                Refusal::invalid(format!("the arguments of {method} must be a JSON object"))
            })?;
        let (amount, other_amount) = argument(&arguments, "amount")?;
        let (expires, other_expires) = argument(&arguments, "expires")?;
        self.hides_amount = other_amount || other_expires || (spends && amount.is_none());
        let Some(amount) = amount else { return Ok(()) };
        let amount = json::string(amount)
            .ok_or_else(|| Refusal::invalid(format!("the amount of {method} must be a string")))?;
        let amount = parse_amount(&amount)?;
        self.token = if spends { TokenUse::Spends(amount) } else { TokenUse::SpendsNothing };
        self.sets_expiry = expires.is_some();
        // A decrease that sets `expires` can revive an approval that had run out.
        if APPROVING_METHODS.contains(&method) || (method == DECREASE && self.sets_expiry) {
            let spender = match argument(&arguments, "spender") {
                Ok((Some(spender), false)) => json::string(spender).map(Into::into),
                Ok(_) | Err(_) => None,
            };
            let amount = if spends { amount } else { Uint256::zero() };
            self.approval = Some(Approval { spender, amount });
        }
        Ok(())
    }
}

/// Whether this is a cw20 method whose `amount` counts as spent.
pub fn is_counted_method(method: &str) -> bool {
    SPENDING_METHODS.contains(&method)
}

pub(crate) fn expiry_refused(call: &Call) -> Refusal {
    let method = &call.method;
    denied(format!("{method} may not set `expires`, which also revives approvals made before"))
}

/// The value of `name` unless it is null, and whether the name is there in another letter case.
fn argument<'a>(arguments: &Object<'a>, name: &str) -> Result<(Option<&'a RawValue>, bool)> {
    let (mut found, mut in_other_case) = (None, false);
    for (key, value) in &arguments.0 {
        if key != name {
            in_other_case |= same_but_for_case(key, name);
        } else if found.replace(*value).is_some() {
            return Err(Refusal::invalid(format!("the call has `{name}` twice")));
        }
    }
    Ok((found.filter(|value| !json::is_null(value)), in_other_case))
}
