//! The routes that can move what the account does not count, or hand out rights.

use subkey_api::{Limit, LimitedPermission, Route};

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
        Route::Wasm { contract, methods: Some(methods), .. } => calls::approval(contract, methods),
        Route::Call { contract, method, .. } => {
            calls::approval(contract, std::slice::from_ref(method))
        }
        Route::Message { type_url, .. } => Some(format!(
            "the account cannot see what {} moves or grants beyond what its rules count.",
            words::quoted(type_url)
        )),
        Route::Staking { .. } => {
            let is_limited = permission.limits.iter().any(|it| matches!(it, Limit::Unstake { .. }));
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
