//! Whether one route allows all that another does. An answer other than "unsure" is certain.

mod rules;

use subkey_api::{Condition, LimitedPermission, Route, Rule, bounds::MAX_PERMISSION_BYTES};
use subkey_policy::{Encoding, check_len, is_counted_method, wallet_grants};

use crate::{Result, allowances::lists_token, fields};

#[derive(Clone, Copy, PartialEq)]
pub enum Cover {
    Whole,
    /// All but a side use, such as a commission or acting for the wallet. What the narrow route was
    /// written to refuse, the wide one allows.
    Most,
    Unsure,
}

/// Routes are compared value by value, so refuse what is too large for an account to store anyway.
pub fn check_size(routes: &[Route]) -> Result<()> {
    let size = |rule: &Rule| match &rule.is {
        Condition::OneOf(values) => values.iter().map(|it| it.len() + 1).sum::<usize>(),
        _ => 0,
    };
    let bytes = routes.iter().flat_map(fields::rules).map(|it| it.path.len() + size(it)).sum();
    Ok(check_len("bytes of rules", bytes, MAX_PERMISSION_BYTES)?)
}

/// `permission` is that of the wide route. What the routes count is not compared.
pub fn cover(wide: &Route, narrow: &Route, permission: &LimitedPermission) -> Cover {
    use Route::*;
    // On a token with an allowance, "any method" is any that is counted.
    let opens = |contract: &str, methods: &Option<Vec<String>>, method: &String| match methods {
        Some(methods) => methods.contains(method),
        None => is_counted_method(method) || !lists_token(permission, contract),
    };
    // Whether it is covered, and whether with no exception.
    let (covered, wholly) = match (wide, narrow) {
        _ if wide == narrow => (true, true),
        (Bank { recipients: all }, Bank { recipients }) => (within(recipients, all), true),
        (Staking { validators: all, actions: every }, Staking { validators, actions }) => {
            (within(validators, all) && within(actions, every), true)
        }
        (Crisis { .. }, Crisis { .. }) => (true, true),
        (Rewards { validators: all }, Rewards { validators }) => (within(validators, all), true),
        (Distr {}, Rewards { validators }) => (validators.is_some(), false),
        (
            Ibc { channels: all, recipients: every, allow_memo: any_memo },
            Ibc { channels, recipients, allow_memo },
        ) => (within(channels, all) && within(recipients, every) && *any_memo >= *allow_memo, true),
        (
            Ibc { channels: all, recipients: every, allow_memo },
            Transfer { channels, recipients, memo },
        ) => {
            let has = |all: &Option<Vec<_>>, some| all.as_ref().is_none_or(|all| subset(some, all));
            let goes_there = has(all, channels) && has(every, recipients);
            // With no rules, the memo `{}` still fits.
            (goes_there && (*allow_memo || memo.is_empty()), *allow_memo)
        }
        (
            Transfer { channels: all, recipients: every, memo: loose },
            Transfer { channels, recipients, memo },
        ) => (
            subset(channels, all)
                && subset(recipients, every)
                && rules::cover(loose, memo, Encoding::Json),
            true,
        ),
        (Wasm { contract: callee, methods: all, .. }, Wasm { contract, methods, .. }) => {
            let is_open = match methods {
                Some(methods) => methods.iter().all(|method| opens(callee, all, method)),
                None => all.is_none(),
            };
            (callee == contract && is_open, true)
        }
        (Wasm { contract: callee, methods, .. }, Call { contract, method, rules, .. }) => {
            let is_open = callee == contract && opens(callee, methods, method);
            // A `wasm` route refuses `expires` on every cw20 method.
            let is_cw20 = is_counted_method(method) || method == DECREASE;
            (is_open, !(is_cw20 && fields::allow(rules, "expires")))
        }
        (
            Call { contract: callee, method: name, rules: loose, .. },
            Call { contract, method, rules, .. },
        ) => (
            callee == contract && name == method && rules::cover(loose, rules, Encoding::Json),
            true,
        ),
        (Unmetered { type_urls: all }, Unmetered { type_urls }) => (subset(type_urls, all), true),
        (Unmetered { type_urls }, Message { type_url, .. }) => {
            (type_urls.contains(type_url), wallet_grants(narrow).is_empty())
        }
        (Message { type_url: name, rules: loose }, Message { type_url, rules }) => (
            name == type_url && rules::cover(loose, rules, Encoding::Protobuf),
            subset(&wallet_grants(narrow), &wallet_grants(wide)),
        ),
        _ => (false, false),
    };
    match (covered, wholly) {
        (true, true) => Cover::Whole,
        (true, false) => Cover::Most,
        (false, _) => Cover::Unsure,
    }
}

/// False only if no message fits both.
pub fn may_overlap(one: &Route, other: &Route) -> bool {
    use Route::*;
    match (one, other) {
        (Call { contract: callee, method: name, .. }, Call { contract, method, .. }) => {
            callee == contract && name == method
        }
        (Wasm { contract: callee, methods, .. }, Call { contract, method, .. })
        | (Call { contract, method, .. }, Wasm { contract: callee, methods, .. }) => {
            callee == contract && methods.as_ref().is_none_or(|all| all.contains(method))
        }
        (Wasm { contract: callee, .. }, Wasm { contract, .. }) => callee == contract,
        _ => {
            let theirs = messages(other);
            one.name() == other.name() && theirs.is_empty()
                || messages(one).iter().any(|type_url| theirs.contains(type_url))
        }
    }
}

fn messages(route: &Route) -> Vec<&str> {
    match route {
        Route::Message { type_url, .. } => vec![type_url],
        Route::Unmetered { type_urls } => type_urls.iter().map(String::as_str).collect(),
        route => wallet_grants(route),
    }
}

const DECREASE: &str = "decrease_allowance";

/// Whether a `call` route lets the key set the expiry of a cw20 approval.
pub fn can_set_expiry(method: &str, rules: &[Rule]) -> bool {
    ["increase_allowance", "approve", DECREASE].contains(&method)
        && fields::allow(rules, "amount")
        && fields::allow(rules, "expires")
}

fn subset<T: PartialEq>(some: &[T], all: &[T]) -> bool {
    some.iter().all(|item| all.contains(item))
}

/// An omitted list allows anything.
fn within<T: PartialEq>(some: &Option<Vec<T>>, all: &Option<Vec<T>>) -> bool {
    all.as_ref().is_none_or(|all| some.as_ref().is_some_and(|some| subset(some, all)))
}
