//! What a route's rules leave open.

use std::cmp::Ordering;

use subkey_api::{Condition, Route, Rule};
use subkey_policy::compare_decimals;

use super::joined;
use super::names::{Kind, is_denom, kind};
use crate::Offline;
use crate::fields::{self, Field};
use crate::words::list;

/// Above this, a varint is a negative number to a signed field.
const LARGEST_SIGNED: &str = "9223372036854775807";

#[derive(Clone, Copy, PartialEq)]
enum Gap {
    Address,
    Amount,
    Term,
    Unknown,
    Other,
    Number,
    Uncounted,
    Wraps,
}

const GAPS: [(Gap, &str); 8] = [
    (Gap::Address, "can be any address, a thief's included."),
    (Gap::Amount, "can be any amount."),
    (Gap::Number, "can be a number of any size, which may be an amount."),
    (Gap::Term, "can be any amount that suits a thief, who can then trade at any price."),
    (Gap::Unknown, "can be anything, and with no name known here may be an address or an amount."),
    (
        Gap::Other,
        "can be anything, which may hold an address or an amount, or pick any NFT or position.",
    ),
    (
        Gap::Uncounted,
        "may be an amount that no rule counts, so repeated messages can pass any allowance.",
    ),
    (
        Gap::Wraps,
        "can be so large that the chain reads a negative number, or cuts it to a small one: set a `max` that fits the field.",
    ),
];

/// The risks in `fields`, which are some of `rules`. `can_spend` says that an amount among them may
/// take something that nothing else counts.
pub fn of(place: &str, rules: &[Rule], fields: &[Field], can_spend: bool) -> Option<String> {
    let sentences = GAPS.map(|(wanted, risk)| {
        let mut labels = Vec::new();
        for field in fields {
            let found = gap(field, rules, can_spend) == Some(wanted)
                || wanted == Gap::Wraps && wraps(field.rule, rules);
            if found && !labels.contains(&&field.label) {
                labels.push(&field.label);
            }
        }
        (!labels.is_empty()).then(|| format!("{} {risk}", list(&labels, "and")))
    });
    joined(sentences).map(|risks| format!("in {place}, {risks}"))
}

/// A rule can take any field for a denom. An address passes for one, and with no amount it needs no
/// allowance.
pub fn false_denoms(route: &Route, chain: &Offline) -> Option<String> {
    let rules = fields::rules(route);
    let is_closed = |path: &str| {
        rules.iter().filter(|rule| rule.path == path).any(|rule| {
            matches!(rule.is, Condition::OneOf(_) | Condition::Sender {} | Condition::Absent {})
        })
    };
    let mut labels = Vec::new();
    for path in rules.iter().filter_map(fields::denom_at).filter(|path| !is_closed(path)) {
        let label = fields::label(route, path, chain);
        let is_named_so = fields::name(route, path, chain).is_some_and(|name| is_denom(&name));
        if !is_named_so && !labels.contains(&label) {
            labels.push(label);
        }
    }
    (!labels.is_empty()).then(|| {
        format!(
            "the rules take {} for a denom, but a denom can be any address, a thief's included.",
            list(&labels, "and")
        )
    })
}

fn gap(Field { rule, name, .. }: &Field, rules: &[Rule], can_spend: bool) -> Option<Gap> {
    if rules.iter().any(|other| accounts_for(other, &rule.path)) {
        return None;
    }
    let kind = name.as_deref().map(kind);
    let is_open = |rule: &Rule| match &rule.is {
        Condition::Range { min, .. } if kind == Some(Kind::Floor) => {
            !min.as_deref().is_some_and(is_positive)
        }
        Condition::Range { max, .. } => max.is_none(),
        Condition::Absent {}
        | Condition::Sender {}
        | Condition::OneOf(_)
        | Condition::Spent { .. }
        | Condition::SpentCoin {} => false,
        // `any`, and what is not known here.
        _ => true,
    };
    if same_path(rule, rules).all(is_open) {
        let is_number = rule.varint || matches!(rule.is, Condition::Range { .. });
        return Some(match kind {
            Some(Kind::Address | Kind::Other) | None if is_number => Gap::Number,
            Some(Kind::Address) => Gap::Address,
            Some(Kind::Amount) => Gap::Amount,
            Some(Kind::Floor | Kind::Price) => Gap::Term,
            Some(Kind::Other) => Gap::Other,
            None => Gap::Unknown,
        });
    }
    let is_amount = match &rule.is {
        Condition::Range { .. } => matches!(kind, Some(Kind::Amount) | None),
        Condition::OneOf(values) => {
            kind == Some(Kind::Amount) && values.iter().any(|it| is_positive(it))
        }
        _ => false,
    };
    (can_spend && is_amount).then_some(Gap::Uncounted)
}

fn is_positive(text: &str) -> bool {
    compare_decimals(text, "0") == Some(Ordering::Greater)
}

/// Whether `rule` counts what is at `path`, or takes it for a denom: see [`false_denoms`].
fn accounts_for(rule: &Rule, path: &str) -> bool {
    fields::counts(rule) && (rule.path == path || fields::is_inside(path, &rule.path))
        || fields::denom_at(rule) == Some(path)
}

fn wraps(rule: &Rule, rules: &[Rule]) -> bool {
    let is_topless = |rule: &Rule| match &rule.is {
        Condition::Range { max, .. } => max
            .as_deref()
            .is_none_or(|max| compare_decimals(max, LARGEST_SIGNED) == Some(Ordering::Greater)),
        other => matches!(other, Condition::Any {}),
    };
    rule.varint
        && matches!(rule.is, Condition::Range { .. })
        && same_path(rule, rules).all(is_topless)
}

/// A value has to pass all of these.
fn same_path<'a>(rule: &'a Rule, rules: &'a [Rule]) -> impl Iterator<Item = &'a Rule> {
    rules.iter().filter(|other| other.path == rule.path)
}
