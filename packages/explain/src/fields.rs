//! A route's rules, with the names by which people know their paths.

use subkey_api::{Condition, Route, Rule};
use subkey_policy::Encoding;

use crate::{Offline, words::quoted};

pub struct Field<'a> {
    pub rule: &'a Rule,
    /// The path in names, unless it is protobuf of a type that is not known.
    pub name: Option<String>,
    /// The path as a sentence shows it.
    pub label: String,
}

/// `None` for a kind of route that has no rules.
pub fn rules_of(route: &Route) -> Option<(&[Rule], Encoding)> {
    match route {
        Route::Call { rules, .. } | Route::Transfer { memo: rules, .. } => {
            Some((rules, Encoding::Json))
        }
        Route::Message { rules, .. } => Some((rules, Encoding::Protobuf)),
        Route::Bank { .. }
        | Route::Staking { .. }
        | Route::Distr {}
        | Route::Gov {}
        | Route::Slashing {}
        | Route::Crisis { .. }
        | Route::Ibc { .. }
        | Route::Wasm { .. }
        | Route::Unmetered { .. }
        | Route::Auth {}
        | Route::Rewards { .. } => None,
    }
}

pub fn rules(route: &Route) -> &[Rule] {
    rules_of(route).map_or(&[], |(rules, _)| rules)
}

pub fn of<'a>(route: &'a Route, chain: &Offline) -> Vec<Field<'a>> {
    let field = |rule: &'a Rule| Field {
        rule,
        name: name(route, &rule.path, chain),
        label: label(route, &rule.path, chain),
    };
    rules(route).iter().map(field).collect()
}

pub fn name(route: &Route, path: &str, chain: &Offline) -> Option<String> {
    match route {
        Route::Message { type_url, .. } => chain.types().path_in_names(type_url, path),
        _ => Some(path.to_owned()),
    }
}

/// Protobuf keeps its numbers beside the names: those are what the account checks and a refusal cites.
pub fn label(route: &Route, path: &str, chain: &Offline) -> String {
    match name(route, path, chain) {
        Some(name) if name == path => quoted(path),
        Some(name) => format!("{} (field {})", quoted(&name), quoted(path)),
        None => format!("field {}", quoted(path)),
    }
}

pub fn counts(rule: &Rule) -> bool {
    matches!(rule.is, Condition::Spent { .. } | Condition::SpentCoin {})
}

pub fn denom_at(rule: &Rule) -> Option<&str> {
    match &rule.is {
        Condition::Spent { denom_at, .. } => denom_at.as_deref(),
        _ => None,
    }
}

/// Whether `path` leads into what `outer` leads to.
pub fn is_inside(path: &str, outer: &str) -> bool {
    path.strip_prefix(outer).is_some_and(|rest| rest.starts_with(['.', '[']))
}

/// Whether the rules let a message have this top-level field.
pub fn allow(rules: &[Rule], name: &str) -> bool {
    rules.iter().any(|rule| {
        !matches!(rule.is, Condition::Absent {}) && rule.path == name || is_inside(&rule.path, name)
    })
}
