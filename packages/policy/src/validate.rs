//! Checks a permission once, when it is granted.

use cosmwasm_std::{Addr, Api, Coin};
use subkey_api::{
    Allowance, AssetPrice, Ceiling, Limit, LimitedPermission, Meter, Refusal, Route, Window,
    bounds::{
        MAX_ALLOWANCES, MAX_FEE_ALLOWANCES, MAX_LIMITS, MAX_LOSS_LIMITS, MAX_NAME_BYTES,
        MAX_ROUTE_LIST, MAX_ROUTES, MAX_WINDOW_BLOCKS, MAX_WINDOW_SECONDS,
    },
};

use crate::{
    Asset, Cap, Result, address_bytes, check_address, check_asset, check_coins, check_len,
    loss::check_prices,
    matcher::{Encoding, check_rules},
    normalize_address, proto,
};

pub(crate) fn routes(mut routes: Vec<Route>, api: &dyn Api, account: &Addr) -> Result<Vec<Route>> {
    check_len("routes", routes.len(), MAX_ROUTES)?;
    for route in &mut routes {
        check_route(route, api, account)?;
    }
    Ok(routes)
}

fn check_route(route: &mut Route, api: &dyn Api, account: &Addr) -> Result<()> {
    match route {
        Route::Bank { recipients } => {
            each("recipients", recipients.as_mut(), &|to| Ok(check_address(api, to)?.into()))
        }
        Route::Staking { validators, actions } => {
            actions.as_ref().map_or(Ok(()), |actions| check_list("actions", actions.len()))?;
            each("validators", validators.as_mut(), &check_validator)
        }
        Route::Rewards { validators } => each("validators", validators.as_mut(), &check_validator),
        Route::Distr {} | Route::Gov {} | Route::Slashing {} | Route::Auth {} => Ok(()),
        Route::Crisis { fee } => check_coins(&[Coin::new(fee.amount, &fee.denom)]).map(drop),
        Route::Ibc { channels, recipients, allow_memo: _ } => {
            check_destinations(channels.as_mut(), recipients.as_mut())
        }
        Route::Transfer { channels, recipients, memo } => {
            check_destinations(Some(channels), Some(recipients))?;
            check_rules(memo, Encoding::Json, api)
        }
        Route::Wasm { contract, methods, attest: _ } => {
            check_callee(contract, api, account)?;
            each("methods", methods.as_mut(), &|method| Ok(method.to_owned()))
        }
        Route::Call { contract, method, rules, attest: _ } => {
            check_callee(contract, api, account)?;
            check_name("method", method)?;
            check_rules(rules, Encoding::Json, api)
        }
        Route::Unmetered { type_urls } => {
            each("type_urls", Some(type_urls), &|type_url| check_type(type_url, "unmetered"))
        }
        Route::Message { type_url, rules } => {
            check_name("type_url", type_url)?;
            check_type(type_url, "on a `message` route")?;
            check_rules(rules, Encoding::Protobuf, api)
        }
    }
}

fn check_validator(validator: &str) -> Result<String> {
    address_bytes(validator).map(|_| normalize_address(validator))
}

fn check_destinations(
    channels: Option<&mut Vec<String>>,
    recipients: Option<&mut Vec<String>>,
) -> Result<()> {
    each("channels", channels, &|channel| Ok(channel.to_owned()))?;
    each("recipients", recipients, &|to| Ok(normalize_address(to)))
}

/// A call must match a route's contract exactly, so this keeps limited keys from ever calling the
/// account.
fn check_callee(contract: &mut String, api: &dyn Api, account: &Addr) -> Result<()> {
    *contract = check_address(api, contract)?.into();
    if contract == account.as_str() {
        return Err(Refusal::invalid("a route cannot name the account itself"));
    }
    Ok(())
}

fn check_type(type_url: &str, place: &str) -> Result<String> {
    let fault = if !type_url.starts_with('/') {
        "does not start with a slash"
    } else if proto::has_route(type_url) {
        "has a route of its own, which counts what it moves"
    } else if proto::is_forbidden(type_url) {
        "can hand out rights, call a contract or wrap other messages"
    } else {
        return Ok(type_url.to_owned());
    };
    Err(Refusal::invalid(format!("{} cannot be {place}: it {fault}", Refusal::quote(type_url))))
}

fn check_name(what: &str, name: &str) -> Result<()> {
    if name.is_empty() {
        return Err(Refusal::invalid(format!("`{what}` has an empty name")));
    }
    check_len("bytes in a name", name.len(), MAX_NAME_BYTES)
}

/// Replaces each name in a route's list by its checked form.
fn each(
    what: &str,
    list: Option<&mut Vec<String>>,
    check: &dyn Fn(&str) -> Result<String>,
) -> Result<()> {
    let Some(list) = list else { return Ok(()) };
    check_list(what, list.len())?;
    for name in list {
        check_name(what, name)?;
        *name = check(name)?;
    }
    Ok(())
}

fn check_list(what: &str, len: usize) -> Result<()> {
    if len == 0 {
        return Err(Refusal::invalid(format!("`{what}` is empty, so the route allows nothing")));
    }
    check_len(what, len, MAX_ROUTE_LIST)
}

/// The daily allowance comes first, so that it is the cap a refusal names when several are used up.
pub(crate) fn caps(permission: &LimitedPermission, api: &dyn Api) -> Result<Vec<Cap>> {
    let LimitedPermission { daily_spendable_allowance, fee_allowance, limits, .. } = permission;
    check_len("daily allowances", daily_spendable_allowance.len(), MAX_ALLOWANCES)?;
    check_len("fee allowances", fee_allowance.len(), MAX_FEE_ALLOWANCES)?;
    check_len("limits", limits.len(), MAX_LIMITS)?;

    let mut caps = Vec::new();
    for Allowance { denom, amount } in daily_spendable_allowance {
        let denom = check_asset(api, denom)?.into_denom();
        push(&mut caps, Meter::Daily { denom }, *amount)?;
    }
    for Allowance { denom, amount } in fee_allowance {
        push(&mut caps, Meter::Fees { denom: check_fee_denom(api, denom)? }, *amount)?;
    }
    for limit in limits.iter().cloned() {
        let (meter, amount) = match limit {
            Limit::Spend { denom, amount, window, route } => {
                let denom = check_asset(api, &denom)?.into_denom();
                (Meter::Spend { denom, window, route }, amount)
            }
            Limit::Calls { count, window, route } => (Meter::Calls { window, route }, count.into()),
            Limit::Payment { denom, amount } => {
                (Meter::Payment { denom: check_asset(api, &denom)?.into_denom() }, amount)
            }
            Limit::Fees { denom, amount, window } => {
                (Meter::FeeLimit { denom: check_fee_denom(api, &denom)?, window }, amount)
            }
            Limit::Unstake { amount, window } => (Meter::Unstake { window }, amount),
            Limit::Loss { amount, window, prices: _ } => (Meter::Loss { window }, amount),
        };
        check_window(meter.window())?;
        push(&mut caps, meter, Ceiling::Limited(amount))?;
    }
    Ok(caps)
}

/// The prices of each loss limit, in the order of the limits.
pub(crate) fn prices(
    limits: Vec<Limit>,
    caps: &[Cap],
    api: &dyn Api,
) -> Result<Vec<Vec<AssetPrice>>> {
    let (mut allowed, mut lists) = (Vec::new(), Vec::new());
    for cap in caps {
        if let Meter::Daily { denom } = &cap.meter {
            allowed.push(denom.as_str());
        }
    }
    for limit in limits {
        if let Limit::Loss { mut prices, .. } = limit {
            check_prices(&mut prices, &allowed, api)?;
            lists.push(prices);
        }
    }
    check_len("loss limits", lists.len(), MAX_LOSS_LIMITS)?;
    Ok(lists)
}

fn check_fee_denom(api: &dyn Api, denom: &str) -> Result<String> {
    match check_asset(api, denom)? {
        Asset::Bank(denom) => Ok(denom),
        Asset::Cw20(_) => Err(Refusal::invalid("fees are paid in bank coins, not in cw20 tokens")),
    }
}

fn push(caps: &mut Vec<Cap>, meter: Meter, ceiling: Ceiling) -> Result<()> {
    if caps.iter().any(|cap| cap.meter == meter) {
        return Err(Refusal::invalid(match meter {
            Meter::Daily { denom } | Meter::Fees { denom } | Meter::Payment { denom } => {
                format!("{denom} is listed twice")
            }
            Meter::Spend { .. }
            | Meter::Calls { .. }
            | Meter::FeeLimit { .. }
            | Meter::Unstake { .. }
            | Meter::Loss { .. } => {
                "two limits count the same thing over the same window".to_owned()
            }
        }));
    }
    caps.push(Cap { meter, ceiling });
    Ok(())
}

fn check_window(window: Window) -> Result<()> {
    let (length, max, unit) = match window {
        Window::Seconds(seconds) => (seconds, MAX_WINDOW_SECONDS, "seconds"),
        Window::Blocks(blocks) => (blocks, MAX_WINDOW_BLOCKS, "blocks"),
        Window::Lifetime {} => return Ok(()),
    };
    if !(1..=max).contains(&length) {
        return Err(Refusal::invalid(format!("a window is 1 to {max} {unit}, not {length}")));
    }
    Ok(())
}
