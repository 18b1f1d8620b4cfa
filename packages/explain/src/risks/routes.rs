//! What a route can do that its allowance or its lists do not bound.

use subkey_api::{LimitedPermission, Route, StakingAction};

use super::{calls, joined};
use crate::words;

pub const MEMO: &str =
    "a memo can forward funds past the listed channels and recipients, or call a contract.";

const ANY_CHANNEL: &str = "with no list of channels, the IBC recipients bind nothing: a thief can \
                           open a channel to a chain of their own, and own any address there.";

pub fn of(route: &Route, permission: &LimitedPermission) -> Option<String> {
    match route {
        Route::Wasm { contract, methods, attest: _ } => {
            calls::of(contract, methods.as_deref(), permission)
        }
        Route::Staking { validators, actions } => stake(validators.as_deref(), actions.as_deref()),
        Route::Ibc { channels, recipients, allow_memo } => joined([
            (channels.is_none() && recipients.is_some()).then(|| ANY_CHANNEL.into()),
            allow_memo.then(|| MEMO.into()),
        ]),
        Route::Unmetered { type_urls } => Some(format!(
            "{} is unmetered: it can move any amount, whatever the allowance.",
            words::choice(Some(type_urls), "")
        )),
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
            calls::of(contract, Some(std::slice::from_ref(method)), permission)
        }
        Route::Message { type_url, .. } => {
            Some(format!("only what its rules count of {} is counted.", words::quoted(type_url)))
        }
        Route::Transfer { memo, .. } => (!memo.is_empty()).then(|| MEMO.into()),
        Route::Rewards { .. }
        | Route::Bank { .. }
        | Route::Distr {}
        | Route::Gov {}
        | Route::Slashing {} => None,
    }
}

fn stake(validators: Option<&[String]>, actions: Option<&[StakingAction]>) -> Option<String> {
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
    (!fates.is_empty()).then(|| {
        format!(
            "all the account's stake with {} can be {}, whatever the allowance.",
            words::choice(validators, "any validator"),
            words::list(&fates, "or"),
        )
    })
}
