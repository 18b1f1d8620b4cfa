//! Where a limited permission allows more, or less, than its author may think.

use cosmwasm_std::Timestamp;
use cw_utils::Expiration;
use subkey_api::{
    Allowance, CW20_PREFIX, Ceiling, Limit, LimitedPermission, Route, describe_expiration,
};
use subkey_policy::Rules;

use crate::words;

pub fn of(rules: &Rules, gas_key: bool, now: Timestamp) -> Vec<String> {
    let permission = &rules.to_permission();
    let mut risks = Vec::new();
    for Allowance { denom, amount } in &permission.daily_spendable_allowance {
        if *amount == Ceiling::Unlimited {
            risks.push(format!("the daily allowance of {denom} is unlimited."));
        }
        if denom.starts_with(CW20_PREFIX) && rules.routes_moving(denom).is_empty() {
            risks.push(format!("{denom} cannot move without a wasm route to the token."));
        }
    }
    risks.extend(permission.permissioned_routes.iter().filter_map(|it| route(it, permission)));
    risks.extend(permission.limits.iter().filter_map(|it| limit(it, permission)));
    if !gas_key {
        risks.extend(fees(permission));
    }
    match permission.expires.unwrap_or_default() {
        Expiration::Never {} => {
            risks.push("the key has no expiry, so a thief can use it until it is deleted.".into());
        }
        end => risks.extend(lapsed("the key", end, now)),
    }
    risks
}

pub fn lapsed(what: &str, end: Expiration, now: Timestamp) -> Option<String> {
    matches!(end, Expiration::AtTime(time) if time <= now).then(|| {
        format!("by this computer's clock, {what} expired at {}.", describe_expiration(end))
    })
}

fn lists(allowances: &[Allowance], denom: &str) -> bool {
    allowances.iter().any(|allowance| allowance.denom == denom)
}

fn route(route: &Route, permission: &LimitedPermission) -> Option<String> {
    let daily = &permission.daily_spendable_allowance;
    match route {
        Route::Wasm { contract, .. } if lists(daily, &format!("{CW20_PREFIX}{contract}")) => {
            has_recipient_list(permission).then(|| {
                format!(
                    "the token {contract} can go to anyone: recipient lists do not cover tokens."
                )
            })
        }
        Route::Wasm { contract, methods: None, .. } => Some(format!(
            "any method of {contract} is open, and the allowance cannot see NFTs or positions that \
             the account holds there."
        )),
        Route::Unmetered { type_urls } => Some(format!(
            "{} is unmetered: it can move any amount, whatever the allowance.",
            words::choice(Some(type_urls), "")
        )),
        Route::Ibc { allow_memo: true, .. } => Some(
            "a memo can forward funds past the listed channels and recipients, or call a contract."
                .into(),
        ),
        Route::Auth {} => Some(
            "the auth route lets the key hand its rights to others, and fill the account's free \
             key places."
                .into(),
        ),
        Route::Wasm { methods: Some(_), .. }
        | Route::Ibc { allow_memo: false, .. }
        | Route::Bank { .. }
        | Route::Staking { .. }
        | Route::Distr {}
        | Route::Gov {}
        | Route::Slashing {}
        | Route::Crisis { .. } => None,
    }
}

/// A limit that counts nothing is most likely a typing error, which leaves the real thing uncapped.
fn limit(limit: &Limit, permission: &LimitedPermission) -> Option<String> {
    let (Limit::Spend { route, .. } | Limit::Calls { route, .. }) = limit;
    if let Some(name) = route
        && permission.permissioned_routes.iter().all(|route| route.name() != *name)
    {
        return Some(format!("a limit names the {name} route, which the key does not have."));
    }
    let Limit::Spend { denom, .. } = limit else { return None };
    let counts_fees = route.is_none() && lists(&permission.fee_allowance, denom);
    (!counts_fees && !lists(&permission.daily_spendable_allowance, denom))
        .then(|| format!("a limit names {denom}, which has no daily allowance and so cannot move."))
}

fn has_recipient_list(permission: &LimitedPermission) -> bool {
    permission.permissioned_routes.iter().any(|route| {
        matches!(
            route,
            Route::Bank { recipients: Some(_) } | Route::Ibc { recipients: Some(_), .. }
        )
    })
}

fn fees(permission: &LimitedPermission) -> Vec<String> {
    let LimitedPermission { daily_spendable_allowance: daily, fee_allowance, .. } = permission;
    let mut risks = Vec::new();
    for Allowance { denom, amount } in fee_allowance {
        if *amount == Ceiling::Unlimited && !lists(daily, denom) {
            risks.push(format!(
                "fees in {denom} are unlimited, so a relayer can be paid all of it."
            ));
        }
    }
    let pays = |allowance: &Allowance| {
        !allowance.denom.starts_with(CW20_PREFIX) && !allowance.amount.most().is_zero()
    };
    let is_barred = |denom: &str| fee_allowance.iter().any(|it| it.denom == denom && !pays(it));
    let can_pay = daily.iter().chain(fee_allowance).any(|it| pays(it) && !is_barred(&it.denom));
    if can_pay && has_recipient_list(permission) {
        risks.push(
            "fees bypass the recipient list: a key that signs can pay them to any relayer. Make it \
             a gas key to rule that out."
                .into(),
        );
    }
    risks
}
