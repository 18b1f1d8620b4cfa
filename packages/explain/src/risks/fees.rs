//! A fee goes to whoever relays, so it is a way to pay anyone.

use cosmwasm_std::{Coin, Uint256};
use subkey_api::{CW20_PREFIX, Ceiling, LimitedPermission, Meter, Route};
use subkey_policy::{Cap, Rules};

use super::has_recipient_list;
use crate::words;

const NOTHING: Ceiling = Ceiling::Limited(Uint256::zero());
const REMEDY: &str = "Make it a gas key to hold them to a prepaid balance.";

pub fn of(rules: &Rules, permission: &LimitedPermission) -> Vec<String> {
    let mut risks = Vec::new();
    let (mut can_pay, mut past_routes) = (false, Vec::new());
    for denom in bank_denoms(permission) {
        let as_fee = fee_ceiling(rules, denom).unwrap_or(NOTHING);
        can_pay |= as_fee > NOTHING;
        if as_fee <= gift_ceiling(rules, permission, denom) {
            continue;
        }
        match as_fee {
            Ceiling::Limited(_) => past_routes.push(denom),
            Ceiling::Unlimited => risks.push(unlimited_fees(denom)),
        }
    }
    if can_pay && has_recipient_list(permission) {
        risks.push(format!(
            "fees bypass the recipient list: a key that signs can pay them to any relayer. {REMEDY}"
        ));
    } else if !past_routes.is_empty() {
        risks.push(format!(
            "fees bypass the routes: a key that signs can pay its {} to anyone, as a relayer's \
             fee. {REMEDY}",
            words::list(&past_routes, "and")
        ));
    }
    risks
}

pub fn unlimited_fees(denom: &str) -> String {
    format!("fees in {denom} are unlimited, so a relayer can be paid all of it.")
}

/// On Neutron a transfer names a fee for the packet's relayer. The account pays it, also for a gas key.
pub fn of_packets(rules: &Rules, permission: &LimitedPermission) -> Option<String> {
    const DENOM: &str = "untrn";
    let moving = rules.routes_moving(DENOM);
    let lists_recipients = permission.permissioned_routes.iter().any(|route| {
        matches!(route, Route::Ibc { recipients: Some(_), .. } | Route::Transfer { .. })
            && moving.contains(&route.name())
    });
    let is_capped = rules.caps().iter().any(|cap| {
        matches!(&cap.meter, Meter::Fees { denom } | Meter::FeeLimit { denom, .. } if denom == DENOM)
            && cap.ceiling != Ceiling::Unlimited
    });
    (lists_recipients && !is_capped && can_pay_fees(rules, DENOM)).then(|| {
        format!(
            "on Neutron, a transfer can pay the key's {DENOM} to whoever relays its packet, past \
             the recipient list. A `fees` limit on {DENOM} bounds that."
        )
    })
}

/// The listed denoms in which the key can pay no fee at all.
pub fn refused_as_fees<'a>(rules: &Rules, permission: &'a LimitedPermission) -> Vec<&'a str> {
    let mut denoms = bank_denoms(permission);
    denoms.retain(|denom| fee_ceiling(rules, denom).is_none());
    denoms
}

pub fn can_pay_fees(rules: &Rules, denom: &str) -> bool {
    !denom.starts_with(CW20_PREFIX) && fee_ceiling(rules, denom).is_some_and(|most| most > NOTHING)
}

/// The largest fee that fits the key's caps, unless the rules refuse every fee in this denom.
fn fee_ceiling(rules: &Rules, denom: &str) -> Option<Ceiling> {
    // The key's number only goes into the refusal's text.
    let uses = rules.fee_uses(0, &[Coin::new(1u8, denom)]).ok()?;
    let most = lowest(uses.iter().filter_map(|it| rules.caps().get(it.cap)));
    // A loss limit bounds a fee too, but by how much depends on a price.
    let is_priced = rules.loss_limits().flat_map(|it| it.prices).any(|it| it.denom == denom);
    Some(if is_priced { most.min(Ceiling::Limited(Uint256::MAX)) } else { most })
}

/// The most that the key can send to anyone by a route, which its sentences already say.
fn gift_ceiling(rules: &Rules, permission: &LimitedPermission, denom: &str) -> Ceiling {
    let moving = rules.routes_moving(denom);
    let open = permission.permissioned_routes.iter().filter(|route| {
        matches!(route, Route::Bank { recipients: None } | Route::Ibc { recipients: None, .. })
    });
    let ceilings = open.map(Route::name).filter(|route| moving.contains(route)).map(|route| {
        // A count of calls bounds the amount only if it is zero.
        let shuts = |cap: &Cap| cap.counts_call(route) && cap.ceiling == NOTHING;
        let bounds = |cap: &Cap| cap.counts_spend(denom, route) || cap.bounds_payment(denom);
        lowest(rules.caps().iter().filter(|cap| bounds(cap) || shuts(cap)))
    });
    ceilings.max().unwrap_or(NOTHING)
}

fn lowest<'a>(caps: impl Iterator<Item = &'a Cap>) -> Ceiling {
    caps.map(|cap| cap.ceiling).min().unwrap_or(Ceiling::Unlimited)
}

fn bank_denoms(permission: &LimitedPermission) -> Vec<&str> {
    let mut denoms = Vec::new();
    for allowance in permission.daily_spendable_allowance.iter().chain(&permission.fee_allowance) {
        let denom = allowance.denom.as_str();
        if !denom.starts_with(CW20_PREFIX) && !denoms.contains(&denom) {
            denoms.push(denom);
        }
    }
    denoms
}
