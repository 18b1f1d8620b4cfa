//! Where a limited permission or a message allows more, or less, than its author may think.

mod actions;
mod calls;
mod fees;
mod routes;

use cosmwasm_std::Timestamp;
use cw_utils::Expiration;
use subkey_api::{
    Allowance, CW20_PREFIX, Ceiling, Limit, LimitedPermission, Route, describe_expiration,
};
use subkey_policy::Rules;

pub use self::{actions::beyond_spending, fees::refused_as_fees};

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
    risks.extend(permission.permissioned_routes.iter().filter_map(|it| routes::of(it, permission)));
    risks.extend(permission.limits.iter().filter_map(|it| limit(it, permission)));
    if !gas_key {
        risks.extend(fees::of(rules, permission));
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

/// A limit that counts nothing is most likely a typing error, which leaves the real thing uncapped.
fn limit(limit: &Limit, permission: &LimitedPermission) -> Option<String> {
    let (Limit::Spend { route, .. } | Limit::Calls { route, .. }) = limit else { return None };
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

fn lists(allowances: &[Allowance], denom: &str) -> bool {
    allowances.iter().any(|allowance| allowance.denom == denom)
}

fn has_recipient_list(permission: &LimitedPermission) -> bool {
    permission.permissioned_routes.iter().any(|route| {
        matches!(
            route,
            Route::Bank { recipients: Some(_) } | Route::Ibc { recipients: Some(_), .. }
        )
    })
}

/// One warning for one route, however many things there are to say of it.
fn joined(sentences: impl IntoIterator<Item = Option<String>>) -> Option<String> {
    sentences.into_iter().flatten().reduce(|mut warning, mut next| {
        if let Some(initial) = next.get_mut(..1) {
            initial.make_ascii_uppercase();
        }
        warning.push(' ');
        warning + &next
    })
}
