//! Checks rules once, when they are granted.

use std::cmp::Ordering;

use cosmwasm_std::Api;
use subkey_api::{
    Condition, Refusal, Rule,
    bounds::{MAX_ROUTE_LIST, MAX_RULES},
};

use super::{
    decimal::compare_decimals,
    path::{Encoding, Step, parse_path},
};
use crate::{Result, check_asset, check_len};

/// Puts the assets that the rules name in their normal form.
pub(crate) fn check_rules(rules: &mut [Rule], encoding: Encoding, api: &dyn Api) -> Result<()> {
    check_len("rules", rules.len(), MAX_RULES)?;
    for Rule { path, is, varint, .. } in rules {
        let wrong = |why| Refusal::invalid(format!("the rule for {} {why}", Refusal::quote(path)));
        let steps = parse_path(path, encoding)?;
        let ends_in_json = encoding == Encoding::Json
            || steps.iter().any(|step| matches!(step, Step::Base64 | Step::Json));
        if *varint && (ends_in_json || matches!(is, Condition::Sender {} | Condition::SpentCoin {}))
        {
            return Err(wrong("has `varint`, which is for numbers in protobuf"));
        }
        match is {
            Condition::Any {}
            | Condition::Absent {}
            | Condition::Sender {}
            | Condition::SpentCoin {} => {}
            Condition::OneOf(values) if values.is_empty() => return Err(wrong("lists no value")),
            Condition::OneOf(values) => check_len("values", values.len(), MAX_ROUTE_LIST)?,
            Condition::Range { min, max } => {
                let min = min.as_deref().unwrap_or("0");
                match compare_decimals(min, max.as_deref().unwrap_or(min)) {
                    None => return Err(wrong("has a bound that is no plain decimal")),
                    Some(Ordering::Greater) => return Err(wrong("has `min` above `max`")),
                    Some(Ordering::Less | Ordering::Equal) => {}
                }
            }
            Condition::Spent { denom: Some(denom), denom_at: None } => {
                *denom = check_asset(api, denom)?.into_denom();
            }
            Condition::Spent { denom: None, denom_at: Some(path) } => {
                let to_denom = parse_path(path, encoding)?;
                if to_denom.contains(&Step::Each) {
                    return Err(wrong("has `[]` in `denom_at`, which must lead to one string"));
                }
                let parting = steps.iter().zip(&to_denom).find(|(one, other)| one != other);
                if let Some((Step::Each, Step::Index(_))) = parting {
                    return Err(wrong("would count every element as the denom of one"));
                }
            }
            Condition::Spent { .. } => return Err(wrong("needs one of `denom` and `denom_at`")),
            _ => return Err(wrong("is of a kind that is not known here")),
        }
    }
    Ok(())
}
