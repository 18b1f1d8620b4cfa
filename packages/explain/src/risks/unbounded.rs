//! The routes that can move what the account does not count, or hand out rights.

use subkey_api::{Condition, Limit, LimitedPermission, Route, Rule, Window};

use super::{calls, routes};
use crate::{Offline, words};

pub fn unbounded(permission: &LimitedPermission, chain: &Offline) -> Vec<String> {
    let mut reasons = Vec::new();
    for route in &permission.permissioned_routes {
        let reason = reason(route, permission, chain);
        reasons.extend(reason.filter(|reason| !reasons.contains(reason)));
    }
    reasons
}

fn reason(route: &Route, permission: &LimitedPermission, chain: &Offline) -> Option<String> {
    match route {
        Route::Wasm { methods: None, .. }
        | Route::Unmetered { .. }
        | Route::Crisis { .. }
        | Route::Auth {} => routes::of(route, permission, chain),
        Route::Wasm { contract, methods: Some(methods), .. } => calls::approval(contract, methods)
            .or_else(|| uncounted_call(route, contract, methods, permission)),
        Route::Call { contract, method, rules, .. } => {
            let method = std::slice::from_ref(method);
            let open = || uncounted_call(route, contract, method, permission);
            calls::approval(contract, method).or_else(|| rules.iter().any(can_name).then(open)?)
        }
        Route::Message { type_url, .. } => Some(format!(
            "the account cannot see what {} moves or grants beyond what its rules count.",
            words::quoted(type_url)
        )),
        Route::Staking { .. } => {
            let is_limited = permission.limits.iter().any(|it| matches!(it, Limit::Unstake { window, .. } if !matches!(window, Window::Blocks(_))));
            routes::of(route, permission, chain).filter(|_| !is_limited)
        }
        // A memo can only pass on the coin, which is counted.
        Route::Ibc { .. }
        | Route::Transfer { .. }
        | Route::Bank { .. }
        | Route::Distr {}
        | Route::Gov {}
        | Route::Slashing {}
        | Route::Rewards { .. } => None,
    }
}

/// A method's name does not tell what it does: it may pass on an NFT, mint, or hand out a right.
fn uncounted_call(
    route: &Route,
    contract: &str,
    methods: &[String],
    permission: &LimitedPermission,
) -> Option<String> {
    (!calls::only_spends(route, permission)).then(|| {
        format!(
            "a call of {} on {contract} can name a thief, and the account does not count what it \
             gives them: an NFT, a token, a position or a right.",
            words::choice(Some(methods), "")
        )
    })
}

/// Whether the value can be a thief's address. One that is listed can, since a link writes the list.
fn can_name(rule: &Rule) -> bool {
    !matches!(
        rule.is,
        Condition::Absent {}
            | Condition::Sender {}
            | Condition::Range { .. }
            | Condition::Spent { .. }
            | Condition::SpentCoin {}
    )
}
