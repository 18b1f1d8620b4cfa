//! Matches an action against a route.

use cosmwasm_std::Coin;
use subkey_api::{Route, RouteName};

use crate::{
    Action, Rules,
    call::{Call, TokenUse},
    coins::token_denom,
};

/// What an allowed action amounts to.
#[derive(Clone, Debug, PartialEq)]
pub struct Effect {
    pub route: RouteName,
    /// Bank coins and `cw20:` tokens, one entry to an asset.
    pub outflows: Vec<Coin>,
    /// Whether the call goes out wrapped in an attestation.
    pub attested: bool,
}

/// An omitted list allows anything.
fn lists<T: PartialEq>(list: &Option<Vec<T>>, item: &T) -> bool {
    list.as_ref().is_none_or(|list| list.contains(item))
}

pub(crate) fn allows(rules: &Rules, route: &Route, action: &Action) -> bool {
    match route {
        Route::Bank { recipients: allowed } => match action {
            Action::Send { recipients, .. } => recipients.iter().all(|to| lists(allowed, to)),
            Action::Burn { .. } => allowed.is_none(),
            _ => false,
        },
        Route::Staking { validators: allowed, actions } => {
            matches!(action, Action::Stake { action, validators, .. }
                if lists(actions, action) && validators.iter().all(|one| lists(allowed, one)))
        }
        Route::Distr {} => {
            matches!(action, Action::ClaimRewards | Action::FundCommunityPool { .. })
        }
        Route::Gov {} => matches!(action, Action::Vote | Action::Deposit { .. }),
        Route::Slashing {} => matches!(action, Action::Unjail),
        Route::Auth {} => matches!(action, Action::ManageChild),
        Route::Crisis { .. } => matches!(action, Action::VerifyInvariant),
        Route::Ibc { channels, recipients, allow_memo } => {
            matches!(action, Action::Transfer { channel, recipient, has_memo, .. }
                if lists(channels, channel)
                    && lists(recipients, recipient)
                    && (*allow_memo || !has_memo))
        }
        Route::Wasm { contract, methods, attest: _ } => {
            matches!(action, Action::Call(call)
                if call.contract == *contract && allows_method(rules, methods, call))
        }
        Route::Unmetered { type_urls } => {
            matches!(action, Action::Opaque { type_url } if type_urls.contains(type_url))
        }
    }
}

/// On a token that has an allowance, "any method" means any whose outflow can be counted. Another
/// method passes only if the owner named it.
fn allows_method(rules: &Rules, methods: &Option<Vec<String>>, call: &Call) -> bool {
    match methods {
        Some(methods) => methods.contains(&call.method),
        None => call.token != TokenUse::Unknown || !rules.lists(&token_denom(&call.contract)),
    }
}

pub(crate) fn effect(route: &Route, action: &Action) -> Effect {
    let mut outflows = action.coins_out().to_vec();
    if let Route::Crisis { fee } = route {
        outflows.push(Coin::new(fee.amount, &fee.denom));
    }
    if let Action::Call(Call { contract, token: TokenUse::Spends(amount), .. }) = action {
        outflows.push(Coin::new(*amount, token_denom(contract)));
    }
    let attested = matches!(route, Route::Wasm { attest: true, .. });
    Effect { route: route.name(), outflows, attested }
}

/// Whether some message on this route can move the asset.
pub(crate) fn can_move(route: &Route, denom: &str) -> bool {
    let token = denom.strip_prefix(subkey_api::CW20_PREFIX);
    match route {
        Route::Wasm { contract, .. } => token.is_none_or(|token| token == contract),
        Route::Crisis { fee } => fee.denom == denom,
        Route::Staking { actions, .. } => {
            token.is_none() && lists(actions, &subkey_api::StakingAction::Delegate)
        }
        Route::Bank { .. } | Route::Distr {} | Route::Gov {} | Route::Ibc { .. } => token.is_none(),
        Route::Slashing {} | Route::Unmetered { .. } | Route::Auth {} => false,
    }
}
