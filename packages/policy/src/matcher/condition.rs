//! Holds one value against one rule.

use std::cmp::Ordering;

use cosmwasm_std::{Coin, Uint256};
use subkey_api::{Condition, Rule, parse_amount};

use super::{
    decimal::compare_decimals,
    node::{Fit, Node, STEP_WORK, Work},
};
use crate::{coins::check_denom, normalize_address, wire::Value};

/// Turning digits into a 256-bit number.
const AMOUNT_WORK: usize = 16 * STEP_WORK;

/// What a value that passes counts as.
pub(super) enum Counted {
    Nothing,
    /// Of the asset that its rule names.
    Amount(Uint256),
    Coin(Coin),
}

pub(super) fn test(rule: &Rule, node: Node, sender: &str, work: &mut Work) -> Fit<Counted> {
    let require = |holds: bool, why: &str| match holds {
        true => Ok(Counted::Nothing),
        false => Err(node.mismatch(why)),
    };
    // Field 1 with the text "1" and field 1 with the number 1 are different things to the chain.
    if matches!(node, Node::Wire(Value::Varint(_))) != rule.varint {
        return require(false, if rule.varint { "is no varint" } else { "is a varint" });
    }
    if !matches!(rule.is, Condition::Any {}) {
        work.add(node.len(), 2)?;
    }
    match &rule.is {
        Condition::Any {} => Ok(Counted::Nothing),
        Condition::Absent {} => require(false, "must be left out"),
        Condition::Sender {} => {
            // The chain reads an address in upper case as the same one. A contract may not.
            let is_sender = |text: &str| match node {
                Node::Json(_) => text == sender,
                Node::Wire(_) => text.len() == sender.len() && normalize_address(text) == sender,
            };
            require(node.string().is_some_and(|text| is_sender(&text)), "is not the sender")
        }
        Condition::OneOf(values) => {
            work.add(values.len(), STEP_WORK + node.len() / STEP_WORK)?;
            let is_listed = node.text().is_some_and(|text| values.iter().any(|it| *it == text));
            require(is_listed, "is not listed")
        }
        Condition::Range { min, max } => {
            work.add(1, AMOUNT_WORK)?;
            let text = node.text().unwrap_or_default();
            let (min, max) = (min.as_deref().unwrap_or("0"), max.as_deref().unwrap_or(&text));
            match (compare_decimals(&text, min), compare_decimals(&text, max)) {
                (None, _) | (_, None) => require(false, "is no plain decimal"),
                (Some(Ordering::Less), _) => require(false, &format!("is below {min}")),
                (_, Some(Ordering::Greater)) => require(false, &format!("is above {max}")),
                (Some(_), Some(_)) => Ok(Counted::Nothing),
            }
        }
        Condition::Spent { .. } => amount(node, work).map(Counted::Amount),
        Condition::SpentCoin {} => coin(node, work).map(Counted::Coin),
        _ => require(false, "has a rule that is not known here"),
    }
}

fn amount(node: Node, work: &mut Work) -> Fit<Uint256> {
    work.add(node.len().saturating_add(STEP_WORK), STEP_WORK)?;
    let amount = node.text().and_then(|text| parse_amount(&text).ok());
    amount.ok_or_else(|| node.mismatch("is no plain whole amount"))
}

/// A bank denom. One that starts with `cw20:` could otherwise be moved on a token's allowance.
pub(super) fn denom(node: Node) -> Fit<String> {
    let denom = node.string().filter(|denom| check_denom(denom).is_ok());
    denom.map(Into::into).ok_or_else(|| node.mismatch("is no bank denom"))
}

fn coin(node: Node, work: &mut Work) -> Fit<Coin> {
    let parts = match node {
        Node::Json(_) => match &node.keys(work)?[..] {
            [(one, denom), (other, amount)] | [(other, amount), (one, denom)]
                if one == "denom" && other == "amount" =>
            {
                Some((Node::Json(denom), Node::Json(amount)))
            }
            _ => None,
        },
        Node::Wire(_) => match node.fields(work)?[..] {
            [(1, denom), (2, amount @ Value::Bytes(_))]
            | [(2, amount @ Value::Bytes(_)), (1, denom)] => {
                Some((Node::Wire(denom), Node::Wire(amount)))
            }
            _ => None,
        },
    };
    let (name, figure) =
        parts.ok_or_else(|| node.mismatch("is not one denom and one amount alone"))?;
    Ok(Coin::new(amount(figure, work)?, denom(name)?))
}
