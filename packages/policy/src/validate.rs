//! Checks a permission once, when it is granted.

use cosmwasm_std::{Addr, Api, Coin};
use subkey_api::{
    Allowance, Ceiling, Limit, LimitedPermission, Meter, Refusal, Route, Window,
    bounds::{
        MAX_ALLOWANCES, MAX_FEE_ALLOWANCES, MAX_LIMITS, MAX_NAME_BYTES, MAX_ROUTE_LIST, MAX_ROUTES,
        MAX_WINDOW_BLOCKS, MAX_WINDOW_SECONDS,
    },
};

use crate::{
    Asset, Cap, Result, address_bytes, check_address, check_asset, check_coins, check_len,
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
            each("validators", validators.as_mut(), &|validator| {
                address_bytes(validator).map(|_| normalize_address(validator))
            })
        }
        Route::Distr {} | Route::Gov {} | Route::Slashing {} | Route::Auth {} => Ok(()),
        Route::Crisis { fee } => check_coins(&[Coin::new(fee.amount, &fee.denom)]).map(drop),
        Route::Ibc { channels, recipients, allow_memo: _ } => {
            each("channels", channels.as_mut(), &|channel| Ok(channel.to_owned()))?;
            each("recipients", recipients.as_mut(), &|to| Ok(normalize_address(to)))
        }
        Route::Wasm { contract, methods, attest: _ } => {
            *contract = check_address(api, contract)?.into();
            // A call must match a route's contract exactly, so this keeps limited keys from ever
            // calling the account.
            if contract == account.as_str() {
                return Err(Refusal::invalid("a wasm route cannot name the account itself"));
            }
            each("methods", methods.as_mut(), &|method| Ok(method.to_owned()))
        }
        Route::Unmetered { type_urls } => each("type_urls", Some(type_urls), &check_unmetered),
    }
}

fn check_unmetered(type_url: &str) -> Result<String> {
    let fault = if !type_url.starts_with('/') {
        "does not start with a slash"
    } else if proto::has_route(type_url) {
        "has a route of its own, which counts what it moves"
    } else if proto::is_forbidden(type_url) {
        "can hand out rights, call a contract or wrap other messages"
    } else {
        return Ok(type_url.to_owned());
    };
    Err(Refusal::invalid(format!("{} cannot be unmetered: it {fault}", Refusal::quote(type_url))))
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
        check_len("bytes in a name", name.len(), MAX_NAME_BYTES)?;
        if name.is_empty() {
            return Err(Refusal::invalid(format!("`{what}` has an empty name")));
        }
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

/// The daily allowance comes first, so that it is the cap a refusal names when several are hit.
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
        let Asset::Bank(denom) = check_asset(api, denom)? else {
            return Err(Refusal::invalid("fees are paid in bank coins, not in cw20 tokens"));
        };
        push(&mut caps, Meter::Fees { denom }, *amount)?;
    }
    for limit in limits.iter().cloned() {
        let (meter, amount) = match limit {
            Limit::Spend { denom, amount, window, route } => {
                let denom = check_asset(api, &denom)?.into_denom();
                (Meter::Spend { denom, window, route }, amount)
            }
            Limit::Calls { count, window, route } => (Meter::Calls { window, route }, count.into()),
        };
        check_window(meter.window())?;
        push(&mut caps, meter, Ceiling::Limited(amount))?;
    }
    Ok(caps)
}

fn push(caps: &mut Vec<Cap>, meter: Meter, ceiling: Ceiling) -> Result<()> {
    if caps.iter().any(|cap| cap.meter == meter) {
        return Err(Refusal::invalid(match meter {
            Meter::Daily { denom } | Meter::Fees { denom } => format!("{denom} is listed twice"),
            Meter::Spend { .. } | Meter::Calls { .. } => {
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
