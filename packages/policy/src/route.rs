//! Matches an action against a route.

use cosmwasm_std::Coin;
use subkey_api::{CW20_PREFIX, Condition, Route, RouteName, Rule, StakingAction};

use crate::{
    Action,
    action::Detail,
    call::{Call, TokenUse, expiry_refused, is_counted_method},
    coins::token_denom,
    matcher::{Encoding, Work, fit},
    proto::names_its_sender,
    reading::{Reading, Sender},
    saturating_add_coins,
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

pub(crate) enum Match {
    /// With what the route's rules count.
    Fits(Vec<Coin>),
    /// The route is for this very method or message, and says why it does not allow it.
    Close(String),
    Other,
}

/// `is_listed_token` says whether the message calls a token that has an allowance.
pub(crate) fn matches(
    route: &Route,
    reading: &Reading,
    is_listed_token: bool,
    work: &mut Work,
) -> Match {
    let Reading { action, sender, detail, protobuf, .. } = reading;
    let mut by_rules = |rules: &[Rule], encoding, bytes: &[u8], whole: &str| match fit(
        rules,
        encoding,
        bytes,
        sender.address(),
        work,
    ) {
        Ok(counted) => Match::Fits(counted),
        Err(mismatch) => Match::Close(mismatch.describe(whole)),
    };
    let fits = match route {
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
        Route::Rewards { validators } => match detail {
            Detail::Validator(validator) => lists(validators, validator),
            Detail::Nothing | Detail::Memo(_) => {
                validators.is_none() && matches!(action, Action::ClaimRewards)
            }
        },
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
        Route::Transfer { channels, recipients, memo: rules } => match (action, detail) {
            (Action::Transfer { channel, recipient, .. }, Detail::Memo(memo))
                if channels.contains(channel) && recipients.contains(recipient) =>
            {
                let memo = if memo.is_empty() { "{}" } else { memo };
                return by_rules(rules, Encoding::Json, memo.as_bytes(), "the memo");
            }
            _ => false,
        },
        Route::Wasm { contract, methods, attest: _ } => match action {
            Action::Call(call)
                if call.contract == *contract && allows_method(methods, call, is_listed_token) =>
            {
                if call.sets_expiry {
                    return Match::Close(expiry_refused(call).message);
                }
                true
            }
            _ => false,
        },
        // An `expires` that the rules do not name is refused like any other argument.
        Route::Call { contract, method, rules, attest: _ } => match action {
            Action::Call(call) if call.contract == *contract && call.method == *method => {
                return by_rules(
                    rules,
                    Encoding::Json,
                    call.arguments(),
                    "what the method is given",
                );
            }
            _ => false,
        },
        Route::Unmetered { type_urls } => match action {
            Action::Opaque { type_url } if type_urls.contains(type_url) => {
                if matches!(sender, Sender::Granter(_)) {
                    return Match::Close(
                        "an unmetered message cannot be sent as the wallet".into(),
                    );
                }
                true
            }
            _ => false,
        },
        Route::Message { type_url, rules } => match protobuf {
            Some((sent, bytes)) if sent == type_url => {
                if !matches!(sender, Sender::Account(_)) && !names_its_sender(rules) {
                    return Match::Close("as the wallet, it needs a required `sender` rule".into());
                }
                return by_rules(rules, Encoding::Protobuf, bytes, "the message");
            }
            _ => false,
        },
    };
    if fits { Match::Fits(Vec::new()) } else { Match::Other }
}

/// On a token that has an allowance, "any method" means any whose outflow can be counted. Another
/// method passes only if the owner named it.
fn allows_method(methods: &Option<Vec<String>>, call: &Call, is_listed_token: bool) -> bool {
    match methods {
        Some(methods) => methods.contains(&call.method),
        None => call.token != TokenUse::Unknown || !is_listed_token,
    }
}

pub(crate) fn effect(route: &Route, action: &Action, counted: &[Coin]) -> Effect {
    let mut outflows = action.coins_out().to_vec();
    if let Route::Crisis { fee } = route {
        outflows.push(Coin::new(fee.amount, &fee.denom));
    }
    if let Action::Call(Call { contract, token: TokenUse::Spends(amount), .. }) = action {
        outflows.push(Coin::new(*amount, token_denom(contract)));
    }
    saturating_add_coins(&mut outflows, counted);
    Effect { route: route.name(), outflows, attested: route.attests() }
}

/// Whether some message on this route can move the asset.
pub(crate) fn can_move(route: &Route, denom: &str) -> bool {
    let token = denom.strip_prefix(CW20_PREFIX);
    let counts = |rules: &[Rule]| {
        rules.iter().any(|rule| match &rule.is {
            Condition::Spent { denom: Some(counted), .. } => counted == denom,
            Condition::Spent { .. } | Condition::SpentCoin {} => token.is_none(),
            _ => false,
        })
    };
    match route {
        Route::Wasm { contract, .. } => token.is_none_or(|token| token == contract),
        Route::Call { contract, method, rules, .. } => {
            token.is_none_or(|token| token == contract && is_counted_method(method))
                || counts(rules)
        }
        Route::Message { rules, .. } => counts(rules),
        Route::Transfer { memo, .. } => token.is_none() || counts(memo),
        Route::Crisis { fee } => fee.denom == denom,
        Route::Staking { actions, .. } => {
            token.is_none() && lists(actions, &StakingAction::Delegate)
        }
        Route::Bank { .. } | Route::Distr {} | Route::Gov {} | Route::Ibc { .. } => token.is_none(),
        Route::Slashing {} | Route::Unmetered { .. } | Route::Auth {} | Route::Rewards { .. } => {
            false
        }
    }
}
