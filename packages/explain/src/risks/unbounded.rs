//! The routes that can move what the account does not count, or hand out rights.

use subkey_api::{Condition, Limit, LimitedPermission, Route, Rule, Window};
use subkey_policy::is_counted_method;

use super::{calls, routes};
use crate::{Offline, words};

/// 20 bytes in base64.
const SHORTEST_ADDRESS: usize = 28;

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
            let (is_counted, method) = (is_counted_method(method), std::slice::from_ref(method));
            let open = || uncounted_call(route, contract, method, permission);
            // cw721 has some of cw20's names, as in `burn`.
            let on_asset = || asset_call(route, permission).filter(|_| is_counted);
            calls::approval(contract, method)
                .or_else(|| rules.iter().any(can_name).then(open)?)
                .or_else(on_asset)
        }
        Route::Message { type_url, .. } => Some(format!(
            "the account cannot see what {} moves or grants beyond what its rules count.",
            words::quoted(type_url)
        )),
        Route::Staking { .. } => {
            routes::of(route, permission, chain).filter(|_| !limits_unstaking(permission))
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

/// What its limits let a key do with the account's stake. They may well be above all of it.
pub fn limited_unstaking(permission: &LimitedPermission, chain: &Offline) -> Vec<String> {
    let is_limited =
        |it: &&Route| matches!(it, Route::Staking { .. }) && limits_unstaking(permission);
    let staking = permission.permissioned_routes.iter().filter(is_limited);
    staking.filter_map(|route| routes::of(route, permission, chain)).collect()
}

/// The calls that have no reason of their own, on those `contracts` that are tokens or NFT collections.
pub fn calls_on_assets(
    permission: &LimitedPermission,
    contracts: &[String],
    chain: &Offline,
) -> Vec<String> {
    let is_on_asset = |route: &&Route| {
        matches!(route, Route::Call { contract, .. } if contracts.contains(contract))
            && reason(route, permission, chain).is_none()
    };
    let routes = permission.permissioned_routes.iter().filter(is_on_asset);
    routes.filter_map(|route| asset_call(route, permission)).collect()
}

/// It needs no thief's address to do harm.
fn asset_call(route: &Route, permission: &LimitedPermission) -> Option<String> {
    let Route::Call { contract, method, .. } = route else { return None };
    (!calls::only_spends(route, permission)).then(|| {
        format!(
            "a call of {} on {contract} is not counted, and can destroy or change the NFTs, tokens or \
             rights that the account has there.",
            words::quoted(method)
        )
    })
}

/// A day can have any number of blocks.
fn limits_unstaking(permission: &LimitedPermission) -> bool {
    permission.limits.iter().any(|limit| {
        matches!(limit, Limit::Unstake { window, .. } if !matches!(window, Window::Blocks(_)))
    })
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

/// Whether a rule lets a thief's address through. A list of values does, since a link writes the list.
/// So does a denom's place, and a step of the path, for a contract that takes a map.
fn can_name(rule: &Rule) -> bool {
    let is_closed = matches!(
        rule.is,
        Condition::Absent {}
            | Condition::Sender {}
            | Condition::Range { .. }
            | Condition::Spent { denom_at: None, .. }
            | Condition::SpentCoin {}
    );
    !is_closed || rule.path.split('.').any(|step| step.len() >= SHORTEST_ADDRESS)
}
