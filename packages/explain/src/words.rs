//! Phrases.

use std::fmt::Display;

use cosmwasm_std::Timestamp;
use cw_utils::Expiration;
use subkey_api::{Allowance, Ceiling, Credential, Route, RouteName, Window, describe_expiration};

pub fn list(items: &[impl Display], conjunction: &str) -> String {
    let items: Vec<_> = items.iter().map(ToString::to_string).collect();
    match items.split_last() {
        None => "nothing".into(),
        Some((only, [])) => only.clone(),
        Some((last, rest)) => format!("{} {conjunction} {last}", rest.join(", ")),
    }
}

/// Free text, in quotes that it cannot close.
pub fn quoted(text: &str) -> String {
    format!("{text:?}")
}

/// A route's list of free text, which allows `any` when it is omitted.
pub fn choice(names: Option<&[String]>, any: &str) -> String {
    let quote_all = |names: &[String]| names.iter().map(|name| quoted(name)).collect::<Vec<_>>();
    names.map_or_else(|| any.into(), |names| list(&quote_all(names), "or"))
}

pub fn capitalized(mut sentence: String) -> String {
    if let Some(initial) = sentence.get_mut(..1) {
        initial.make_ascii_uppercase();
    }
    sentence
}

/// A route by its place, since a permission may have several of one kind.
pub fn route(index: usize, route: &Route) -> String {
    let subject = match route {
        Route::Call { method: name, .. } | Route::Message { type_url: name, .. } => {
            format!(" {}", quoted(name))
        }
        _ => String::new(),
    };
    format!("route {} ({}{subject})", index + 1, route.name())
}

pub fn on_route(route: Option<RouteName>) -> String {
    route.map(|route| format!(" on the {route} route")).unwrap_or_default()
}

pub fn label(label: Option<&str>) -> String {
    label.map(|label| format!(" labelled {}", quoted(label))).unwrap_or_default()
}

pub fn count(number: u64, unit: &str) -> String {
    format!("{number} {unit}{}", if number == 1 { "" } else { "s" })
}

pub fn duration(mut seconds: u64) -> String {
    let mut parts = Vec::new();
    for (unit, length) in [("day", 86_400), ("hour", 3_600), ("minute", 60), ("second", 1)] {
        if seconds >= length {
            parts.push(count(seconds / length, unit));
        }
        seconds %= length;
    }
    list(&parts, "and")
}

/// Rounds down to the second, so that whoever acts before the time shown is in time.
pub fn deadline(time: Timestamp) -> String {
    describe_expiration(Expiration::AtTime(Timestamp::from_seconds(time.seconds())))
}

pub fn window(window: Window) -> String {
    match window {
        Window::Seconds(seconds) => format!("in any span of {}", duration(seconds)),
        Window::Blocks(blocks) => format!("in any span of {}", count(blocks, "block")),
        Window::Lifetime {} => "over its whole life".into(),
    }
}

pub fn allowances(allowances: &[Allowance]) -> String {
    let phrase = |Allowance { denom, amount }: &Allowance| match amount {
        Ceiling::Limited(amount) => format!("up to {amount}{denom}"),
        Ceiling::Unlimited => format!("any amount of {denom}"),
    };
    list(&allowances.iter().map(phrase).collect::<Vec<_>>(), "and")
}

pub fn credential(holder: &Credential) -> String {
    match holder {
        Credential::Address(address) => format!("the address {address}"),
        Credential::Secp256k1(key) => format!("the secp256k1 key {key}"),
        Credential::Ed25519(key) => format!("the ed25519 key {key}"),
        Credential::Ethereum(address) => format!("the Ethereum address {address}"),
        Credential::Passkey { public_key, rp_id } => format!("the passkey {public_key} of {rp_id}"),
        Credential::Contract(address) => format!("whoever the auth contract {address} approves"),
        Credential::Threshold { threshold, members } => {
            let members: Vec<_> = members.iter().map(credential).collect();
            format!("any {threshold} of {}", list(&members, "and"))
        }
    }
}
