//! The ways in which an edit may let a key do what it could not. None is found only if there is none.

use std::cmp::Ordering;

use subkey_api::{AssetPrice, CW20_PREFIX, LimitedPermission, Meter, Price, Route, Rule};
use subkey_policy::{Cap, Rules};

use crate::cover::{Cover, cover, may_overlap};
use crate::risks::{can_pay_fees, can_unstake};
use crate::{fields, words};

pub fn of(old: &Rules, new: &Rules) -> Vec<String> {
    let (was, is) = (&old.to_permission(), &new.to_permission());
    let places = 0..is.permissioned_routes.len();
    let mut ways: Vec<_> = places.filter_map(|index| route(index, old, was, is)).collect();
    ways.extend(old.caps().iter().filter_map(|cap| loosened(cap, old, new, is)));
    ways.extend(old.caps().iter().filter_map(|cap| repriced(&cap.meter, old, new)));
    for cap in new.caps() {
        let (Meter::Daily { denom } | Meter::Fees { denom }) = &cap.meter else { continue };
        let way = if matches!(cap.meter, Meter::Daily { .. }) && find(old, &cap.meter).is_none() {
            format!("{denom} gets a daily allowance.")
        } else if can_pay_fees(new, denom) && !can_pay_fees(old, denom) {
            // Even a new limit can do this, since a fee needs some cap.
            format!("the key can now pay fees in {denom}.")
        } else {
            continue;
        };
        if !ways.contains(&way) {
            ways.push(way);
        }
    }
    // A height and a time have no order.
    let expiry = is.expires.unwrap_or_default().partial_cmp(&was.expires.unwrap_or_default());
    if !expiry.is_some_and(Ordering::is_le) {
        ways.push("the key may work until later.".into());
    }
    if let Some(start) = was.not_before
        && !is.not_before.and_then(|it| it.partial_cmp(&start)).is_some_and(Ordering::is_ge)
    {
        ways.push("the key may start to work sooner.".into());
    }
    ways
}

/// A message that this new route decides must have been allowed, and counted no more than it is now.
fn route(
    index: usize,
    old: &Rules,
    was: &LimitedPermission,
    is: &LimitedPermission,
) -> Option<String> {
    let (earlier, rest) = is.permissioned_routes.split_at_checked(index)?;
    let new = rest.first()?;
    let is_taken = |route| earlier.iter().any(|first| cover(first, route, is) == Cover::Whole);
    if is_taken(new) {
        return None;
    }
    let name = words::route(index, new);
    let before = &was.permissioned_routes;
    let Some(last) = before.iter().position(|wide| cover(wide, new, was) == Cover::Whole) else {
        return Some(format!("{name} may allow messages that no route allowed."));
    };
    // Each old route that may have been the first to fit such a message.
    let mut rivals =
        before.iter().take(last + 1).filter(|it| may_overlap(it, new) && !is_taken(it));
    let change = rivals.find_map(|rival| laxer(rival, new, old))?;
    Some(format!("{name} now decides messages {change}."))
}

fn laxer(old: &Route, new: &Route, rules: &Rules) -> Option<String> {
    let times = |route, rule: &Rule| {
        let is_same = |it: &&Rule| (&it.path, &it.is) == (&rule.path, &rule.is);
        fields::rules(route).iter().filter(is_same).count()
    };
    let mut counting = fields::rules(old).iter().filter(|rule| fields::counts(rule));
    let counts_less = match (old, new) {
        (Route::Crisis { fee: was }, Route::Crisis { fee }) => {
            fee.denom != was.denom || fee.amount < was.amount
        }
        _ => counting.any(|rule| times(new, rule) < times(old, rule)),
    };
    let is_on_route = |cap: &Cap| {
        matches!(cap.meter, Meter::Spend { route, .. } | Meter::Calls { route, .. }
            if route == Some(old.name()))
    };
    if counts_less {
        Some("of which more was counted".into())
    } else if old.name() != new.name() && rules.caps().iter().any(is_on_route) {
        Some(format!("that a limit on the {} route counted", old.name()))
    } else if old.attests() != new.attests() {
        // A contract may trust a named key with more than the bare account, or with less.
        Some("with a change in whether the contract is told the key's number".into())
    } else {
        None
    }
}

fn loosened(cap: &Cap, old: &Rules, new: &Rules, is: &LimitedPermission) -> Option<String> {
    let name = meter(&cap.meter);
    if let Some(kept) = find(new, &cap.meter) {
        return (kept.ceiling > cap.ceiling)
            .then(|| format!("{name} rises from {} to {}.", cap.ceiling, kept.ceiling));
    }
    let routes = || is.permissioned_routes.iter();
    let moves =
        |denom| new.routes_moving(denom).into_iter().any(|route| cap.counts_spend(denom, route));
    let consequence = match &cap.meter {
        Meter::Daily { denom } => match denom.strip_prefix(CW20_PREFIX) {
            Some(token) => routes()
                .any(|route| {
                    matches!(route, Route::Wasm { contract, .. } | Route::Call { contract, .. }
                        if contract == token)
                })
                .then_some(", so calls to the token that cannot be counted are no longer refused"),
            None => can_pay_fees(new, denom).then_some(", and no longer bounds fees"),
        },
        Meter::Fees { denom } => can_pay_fees(new, denom).then_some(", but fees can still be paid"),
        Meter::Payment { denom } => (!new.routes_moving(denom).is_empty()).then_some(""),
        Meter::FeeLimit { denom, .. } => can_pay_fees(new, denom).then_some(""),
        Meter::Spend { denom, route, .. } => {
            (moves(denom) || route.is_none() && can_pay_fees(new, denom)).then_some("")
        }
        Meter::Calls { .. } => routes().any(|route| cap.counts_call(route.name())).then_some(""),
        Meter::Unstake { .. } => can_unstake(is).then_some(""),
        Meter::Loss { .. } => Some(""),
    }?;
    let is_successor = |it: &Cap| find(old, &it.meter).is_none() && is_akin(&it.meter, &cap.meter);
    Some(if new.caps().iter().any(is_successor) {
        format!("{name} gives way to one with another window or route, which starts from zero.")
    } else {
        format!("{name} is dropped{consequence}.")
    })
}

/// A higher price makes a gain count for more, and a lower one a loss for less.
fn repriced(limit: &Meter, old: &Rules, new: &Rules) -> Option<String> {
    let [was, is] = [old, new].map(|rules| {
        let is_it = |cap| rules.caps().get(cap).is_some_and(|it: &Cap| it.meter == *limit);
        rules.loss_limits().find(|it| is_it(it.cap)).map(|it| it.prices)
    });
    let (was, is) = was.zip(is)?;
    let holds = |old: &AssetPrice, new: &AssetPrice| match (&old.price, &new.price) {
        _ if old.denom != new.denom => false,
        (
            Price::Source { contract: asked, max_age_seconds: allowed },
            Price::Source { contract, max_age_seconds },
        ) => contract == asked && max_age_seconds <= allowed,
        (old, new) => old == new,
    };
    let is_kept =
        was.len() == is.len() && was.iter().all(|old| is.iter().any(|new| holds(old, new)));
    (!is_kept).then(|| format!("{} has other prices.", meter(limit)))
}

fn find<'a>(rules: &'a Rules, meter: &Meter) -> Option<&'a Cap> {
    rules.caps().iter().find(|cap| cap.meter == *meter)
}

/// Whether both count the same thing, but for their windows and routes.
fn is_akin(one: &Meter, other: &Meter) -> bool {
    match (one, other) {
        (Meter::Spend { denom: counted, .. }, Meter::Spend { denom, .. })
        | (Meter::FeeLimit { denom: counted, .. }, Meter::FeeLimit { denom, .. }) => {
            counted == denom
        }
        (Meter::Calls { .. }, Meter::Calls { .. })
        | (Meter::Loss { .. }, Meter::Loss { .. })
        | (Meter::Unstake { .. }, Meter::Unstake { .. }) => true,
        _ => false,
    }
}

fn meter(meter: &Meter) -> String {
    let (what, route) = match meter {
        Meter::Daily { denom } => return format!("the daily allowance of {denom}"),
        Meter::Fees { denom } => return format!("the fee allowance of {denom}"),
        Meter::Payment { denom } => return format!("the limit on one message's {denom}"),
        Meter::Spend { denom, route, .. } => (denom.clone(), *route),
        Meter::Calls { route, .. } => ("messages".into(), *route),
        Meter::FeeLimit { denom, .. } => (format!("fees in {denom}"), None),
        Meter::Unstake { .. } => ("unstaking".into(), None),
        Meter::Loss { .. } => ("loss".into(), None),
    };
    format!("the limit on {what}{} {}", words::on_route(route), words::window(meter.window()))
}
