//! Where a limited permission or a message allows more, or less, than its author may think.

mod actions;
mod calls;
mod detours;
mod fees;
mod hidden;
mod limits;
mod loss;
mod names;
mod routes;
mod rules;
mod unbounded;

use cosmwasm_std::Timestamp;
use cw_utils::Expiration;
use subkey_api::{Allowance, CW20_PREFIX, Ceiling, LimitedPermission, Route, describe_expiration};
use subkey_policy::Rules;

pub use self::{
    actions::beyond_spending,
    calls::only_spends,
    fees::{can_pay_fees, refused_as_fees, unlimited_fees},
    routes::can_unstake,
    unbounded::{calls_on_assets, limited_unstaking, unbounded},
};
pub use crate::allowances::{lists, lists_token};
use crate::{Offline, words};

pub const FULL_ACCESS: &str =
    "full access can take everything, delete every other key and replace the code.";

pub fn of(rules: &Rules, gas_key: bool, chain: &Offline, now: Timestamp) -> Vec<String> {
    let permission = &rules.to_permission();
    let mut risks = Vec::new();
    for Allowance { denom, amount } in &permission.daily_spendable_allowance {
        if *amount == Ceiling::Unlimited {
            risks.push(unlimited_allowance(denom));
        }
        if denom.starts_with(CW20_PREFIX) && rules.routes_moving(denom).is_empty() {
            risks.push(format!("{denom} cannot move without a wasm route to the token."));
        }
    }
    let allowed = &permission.permissioned_routes;
    risks.extend(allowed.iter().filter_map(|it| routes::of(it, permission, chain)));
    risks.extend(hidden::of(permission));
    risks.extend(
        permission.limits.iter().filter_map(|it| limits::of(it, rules, permission, gas_key)),
    );
    risks.extend(fees::of_packets(rules, permission));
    if !gas_key {
        risks.extend(fees::of(rules, permission));
    }
    risks.extend(no_expiry(permission));
    risks.extend(permission.expires.and_then(|end| lapsed("the key", end, now)));
    risks
}

pub fn unlimited_allowance(denom: &str) -> String {
    format!("the daily allowance of {denom} is unlimited.")
}

pub fn no_expiry(permission: &LimitedPermission) -> Option<String> {
    matches!(permission.expires, None | Some(Expiration::Never {}))
        .then(|| "the key has no expiry, so a thief can use it until it is deleted.".into())
}

pub fn lapsed(what: &str, end: Expiration, now: Timestamp) -> Option<String> {
    matches!(end, Expiration::AtTime(time) if time <= now).then(|| {
        format!("by this computer's clock, {what} expired at {}.", describe_expiration(end))
    })
}

fn has_recipient_list(permission: &LimitedPermission) -> bool {
    permission.permissioned_routes.iter().any(|route| {
        matches!(
            route,
            Route::Bank { recipients: Some(_) }
                | Route::Ibc { recipients: Some(_), .. }
                | Route::Transfer { .. }
        )
    })
}

/// One warning for one route, however many things there are to say of it.
fn joined(sentences: impl IntoIterator<Item = Option<String>>) -> Option<String> {
    let sentences = sentences.into_iter().flatten();
    sentences.reduce(|warning, next| warning + " " + &words::capitalized(next))
}
