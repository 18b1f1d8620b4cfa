//! Whether every message that fits one list of rules fits another. In doubt, the answer is no.

use std::cmp::Ordering;

use subkey_api::{Condition, Rule};
use subkey_policy::{Encoding, Step, compare_decimals, parse_path};

use super::subset;
use crate::fields::{denom_at, is_inside};

pub fn cover(wide: &[Rule], narrow: &[Rule], encoding: Encoding) -> bool {
    let is_named = |path| wide.iter().flat_map(paths).any(|it| it == path || is_inside(path, it));
    let holds = |rule: &Rule| {
        narrow.iter().any(|other| implies(other, rule, encoding))
            || !is_required(rule) && paths(rule).all(|path| is_unreachable(path, narrow, encoding))
    };
    narrow.iter().flat_map(paths).all(is_named) && wide.iter().all(holds)
}

fn paths(rule: &Rule) -> impl Iterator<Item = &str> {
    [rule.path.as_str()].into_iter().chain(denom_at(rule))
}

fn is_required(rule: &Rule) -> bool {
    !rule.optional && !matches!(rule.is, Condition::Absent {})
}

fn implies(narrow: &Rule, wide: &Rule, encoding: Encoding) -> bool {
    if is_required(wide) && !is_required(narrow) {
        return false;
    }
    if narrow.path == wide.path {
        return narrow.varint == wide.varint && passes(&narrow.is, wide);
    }
    // A protobuf field that is named without brackets may occur only once.
    let is_below = match narrow.path.strip_prefix(&wide.path) {
        Some(rest) => rest.starts_with('.') || rest.starts_with('[') && encoding == Encoding::Json,
        None => false,
    };
    is_below && !wide.varint && matches!(wide.is, Condition::Any {})
}

/// Whether every value that meets `narrow` passes the rule.
fn passes(narrow: &Condition, wide: &Rule) -> bool {
    match (narrow, &wide.is) {
        (_, Condition::Any {}) => true,
        (Condition::Absent {}, _) => denom_at(wide).is_none(),
        (Condition::OneOf(values), Condition::OneOf(all)) => subset(values, all),
        (Condition::OneOf(values), Condition::Range { min, max }) => {
            values.iter().all(|value| spans(min, max, value, Some(value)))
        }
        (Condition::Range { min: low, max: high }, Condition::Range { min, max }) => {
            spans(min, max, low.as_deref().unwrap_or("0"), high.as_deref())
        }
        (narrow, wide) => narrow == wide,
    }
}

fn spans(min: &Option<String>, max: &Option<String>, low: &str, high: Option<&str>) -> bool {
    let ordered = |one, other| compare_decimals(one, other).is_some_and(Ordering::is_le);
    ordered(min.as_deref().unwrap_or("0"), low)
        && max.as_deref().is_none_or(|max| high.is_some_and(|high| ordered(high, max)))
}

/// Whether the rules refuse any message that has something at `path`, as unnamed. So it is when each
/// of their paths parts from it at a field.
fn is_unreachable(path: &str, rules: &[Rule], encoding: Encoding) -> bool {
    let Ok(steps) = parse_path(path, encoding) else { return false };
    let parts = |other| {
        let others = parse_path(other, encoding).unwrap_or_default();
        match steps.iter().zip(&others).find(|(step, other)| step != other) {
            Some((Step::Name(name), Step::Name(other))) => !name.eq_ignore_ascii_case(other),
            Some((Step::Field(_), Step::Field(_))) => true,
            _ => false,
        }
    };
    matches!(steps.first(), Some(Step::Name(_) | Step::Field(_)))
        && rules.iter().flat_map(paths).all(parts)
}
