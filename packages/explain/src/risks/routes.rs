//! What a route can do that its allowance or its lists do not bound.

use subkey_api::{Limit, LimitedPermission, Route, StakingAction};

use super::{calls, detours, joined, rules};
use crate::{Offline, fields, words};

pub const MEMO: &str =
    "a memo can forward funds past the listed channels and recipients, or call a contract.";

const ANY_CHANNEL: &str = "with no list of channels, the IBC recipients bind nothing: a thief can \
                           open a channel to a chain of their own, and own any address there.";

pub fn of(route: &Route, permission: &LimitedPermission, chain: &Offline) -> Option<String> {
    joined([of_its_kind(route, permission, chain), rules::false_denoms(route, chain)])
}

fn of_its_kind(route: &Route, permission: &LimitedPermission, chain: &Offline) -> Option<String> {
    match route {
        Route::Wasm { contract, methods, attest: _ } => {
            calls::of(contract, methods.as_deref(), permission)
        }
        Route::Staking { validators, actions } => {
            stake(validators.as_deref(), actions.as_deref(), &permission.limits)
        }
        Route::Ibc { channels, recipients, allow_memo } => joined([
            (channels.is_none() && recipients.is_some()).then(|| ANY_CHANNEL.into()),
            allow_memo.then(|| MEMO.into()),
        ]),
        Route::Unmetered { type_urls } => joined([
            Some(format!(
                "{} is unmetered: it can move any amount, whatever the allowance.",
                words::choice(Some(type_urls), "")
            )),
            detours::of(route, type_urls),
        ]),
        Route::Crisis { fee } => Some(format!(
            "verifying an invariant costs the chain's own fee, even if that is more than the {}{} \
             that is counted.",
            fee.amount, fee.denom
        )),
        Route::Auth {} => Some(
            "the auth route lets the key hand its rights to others, and fill the account's free \
             key places."
                .into(),
        ),
        Route::Call { contract, method, .. } => {
            calls::with_rules(contract, method, route, permission, chain)
        }
        Route::Message { type_url, rules: all } => {
            let message = words::quoted(type_url);
            joined([
                (!all.iter().any(fields::counts)).then(|| {
                    format!("no rule counts anything in {message}, so no allowance bounds it.")
                }),
                rules::of(&message, all, &fields::of(route, chain), true),
                detours::of(route, std::slice::from_ref(type_url)),
            ])
        }
        // A memo can only pass on the coin, which is counted.
        Route::Transfer { memo, .. } => {
            rules::of("a transfer's memo", memo, &fields::of(route, chain), false)
                .and_then(|open| joined([Some(open), Some(MEMO.into())]))
        }
        Route::Rewards { .. }
        | Route::Bank { .. }
        | Route::Distr {}
        | Route::Gov {}
        | Route::Slashing {} => None,
    }
}

pub fn can_unstake(permission: &LimitedPermission) -> bool {
    permission.permissioned_routes.iter().any(|route| {
        matches!(route, Route::Staking { actions, .. }
            if actions.as_ref().is_none_or(|all| all.iter().any(|it| *it != StakingAction::Delegate)))
    })
}

fn stake(
    validators: Option<&[String]>,
    actions: Option<&[StakingAction]>,
    limits: &[Limit],
) -> Option<String> {
    let may = |action| actions.is_none_or(|actions| actions.contains(&action));
    let mut fates = Vec::new();
    if may(StakingAction::Undelegate) {
        fates.push("unbonded");
    }
    // A redelegation needs two validators, and both listed.
    if may(StakingAction::Redelegate) && !matches!(validators, Some([_])) {
        fates.push(match validators {
            Some(_) => "redelegated among them",
            None => "redelegated to any other, a thief's included",
        });
    }
    let bounds = limits.iter().filter_map(|limit| match limit {
        Limit::Unstake { amount, window } => Some((*amount, *window)),
        Limit::Spend { .. }
        | Limit::Calls { .. }
        | Limit::Payment { .. }
        | Limit::Fees { .. }
        | Limit::Loss { .. } => None,
    });
    let (share, span) = match bounds.min_by_key(|(amount, _)| *amount) {
        None => ("all".into(), String::new()),
        Some((amount, _)) if amount.is_zero() => return None,
        Some((amount, window)) => {
            (format!("up to {amount} of"), format!(", {}", words::window(window)))
        }
    };
    (!fates.is_empty()).then(|| {
        format!(
            "{share} the account's stake with {} can be {}{span}, whatever the allowance.",
            words::choice(validators, "any validator"),
            words::list(&fates, "or"),
        )
    })
}
