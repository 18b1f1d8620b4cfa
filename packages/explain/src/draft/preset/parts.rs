//! What the presets' routes are made of.

use subkey_api::{Condition, Route, Rule};

use crate::Result;

/// What the daily allowance lists.
pub(super) struct Assets {
    pub coins: Vec<String>,
    /// The addresses of cw20 contracts.
    pub tokens: Vec<String>,
}

pub(super) fn one_of(path: &str, values: Vec<String>) -> Rule {
    Rule::new(path, Condition::OneOf(values))
}

/// For an amount that the account counts by itself. A `spent` rule would count it twice.
pub(super) fn some_amount(path: &str) -> Rule {
    Rule::new(path, Condition::Range { min: Some("1".into()), max: None })
}

pub(super) fn call(contract: &str, method: &str, rules: Vec<Rule>) -> Route {
    Route::Call { contract: contract.into(), method: method.into(), rules, attest: false }
}

/// `rules` name the fields of a built-in type.
pub(super) fn message(type_url: &str, mut rules: Vec<Rule>) -> Result<Route> {
    let types = crate::Types::default();
    rules.iter_mut().try_for_each(|rule| types.number_rule(type_url, rule))?;
    Ok(Route::Message { type_url: type_url.into(), rules })
}
