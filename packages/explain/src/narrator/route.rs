//! What a route allows, rule by rule.

use subkey_api::{CW20_PREFIX, Condition, Route};
use subkey_policy::is_counted_method;

use super::Narrator;
use crate::Result;
use crate::fields::{self, Field};
use crate::words::{self, choice, quoted};

impl Narrator<'_> {
    pub(super) fn route(&mut self, route: &Route) -> Result<()> {
        if fields::rules_of(route).is_none() {
            self.say(format!("It may {}.", allowed(route)));
            return Ok(());
        }
        self.under(format!("It may {}:", allowed(route)), |it| {
            let fields = fields::of(route, it.chain);
            for field in &fields {
                it.say(words::capitalized(it.rule(route, field)));
            }
            if fields.iter().any(|field| field.name.is_none()) {
                it.say(
                    "Where a field has only a number, its name is not known here: look it up in \
                     the message's .proto file.",
                );
            }
            it.say(match fields[..] {
                [] => "It must be empty: any field is refused.",
                _ => "Anything that these rules do not name is refused.",
            });
            it.say(counted(route));
            Ok(())
        })
    }

    fn rule(&self, route: &Route, Field { rule, label, .. }: &Field) -> String {
        let is_protobuf = matches!(route, Route::Message { .. }) && !rule.path.contains('@');
        let each = if rule.path.contains("[]") { "each " } else { "" };
        // Protobuf writes no zero, so leaving a number out does not keep it within a range.
        let missing = if is_protobuf { "left out, empty or zero" } else { "left out" };
        let demand = match &rule.is {
            Condition::Absent {} => return format!("{each}{label} must be {missing}."),
            Condition::Any {} if rule.varint => "may be any number".into(),
            Condition::Any {} => "may be anything, with anything inside it".into(),
            Condition::Sender {} => "must be the sender (the account or its bound wallet)".into(),
            Condition::OneOf(values) => format!("must be {}", choice(Some(values), "")),
            Condition::Range { min, max } => match (min, max) {
                (Some(min), Some(max)) => format!("must be a number from {min} to {max}"),
                (Some(min), None) => format!("must be a number of at least {min}"),
                (None, Some(max)) => format!("must be a number of at most {max}"),
                (None, None) => "may be any number".into(),
            },
            Condition::Spent { denom: Some(denom), .. } => {
                format!("must be an amount, which counts as spent {denom}")
            }
            Condition::Spent { denom_at, .. } => format!(
                "must be an amount, which counts as spent in the denom at {}",
                fields::label(route, denom_at.as_deref().unwrap_or_default(), self.chain)
            ),
            Condition::SpentCoin {} => "must be a coin, which counts as spent".into(),
            _ => "has a rule that is not known here, and may be anything".into(),
        };
        let unless = if rule.optional { format!("; it may be {missing}") } else { String::new() };
        format!("{each}{label} {demand}{unless}.")
    }
}

/// What a route with rules counts, so that a list of rules is not taken for a bound on the rest.
fn counted(route: &Route) -> String {
    let rules = fields::rules(route);
    let mut counted = Vec::new();
    match route {
        Route::Call { contract, method, .. } => {
            counted.push("any coins that it attaches".into());
            if is_counted_method(method) && fields::allow(rules, "amount") {
                counted.push(format!("\"amount\" (as {CW20_PREFIX}{contract})"));
            }
        }
        Route::Transfer { .. } => counted.push("the coin that it transfers".into()),
        _ => {}
    }
    if rules.iter().any(fields::counts) {
        counted.push("what these rules count".into());
    }
    match counted[..] {
        [] => "The allowance counts nothing of it.".into(),
        _ => format!("The allowance counts {}, and nothing else.", words::list(&counted, "and")),
    }
}

fn allowed(route: &Route) -> String {
    match route {
        Route::Bank { recipients: None } => "send coins to anyone, and burn them".into(),
        Route::Bank { recipients: Some(to) } => format!("send coins to {}", words::list(to, "or")),
        Route::Staking { validators, actions } => format!(
            "{} with {}",
            (actions.as_deref()).map_or("delegate, undelegate and redelegate".into(), |all| {
                words::list(all, "and")
            }),
            choice(validators.as_deref(), "any validator"),
        ),
        Route::Distr {} => "claim rewards and fund the community pool".into(),
        Route::Gov {} => "vote and deposit on proposals".into(),
        Route::Slashing {} => "unjail the account's validator".into(),
        Route::Crisis { fee } => {
            format!("verify an invariant, which counts as {}{}", fee.amount, fee.denom)
        }
        Route::Ibc { channels, recipients, allow_memo } => format!(
            "transfer coins by IBC over {} to {}, with {} memo",
            choice(channels.as_deref(), "any channel"),
            choice(recipients.as_deref(), "anyone"),
            if *allow_memo { "any" } else { "no" },
        ),
        Route::Wasm { contract, methods, attest } => format!(
            "call {} on {contract}{}",
            choice(methods.as_deref(), "any method"),
            told(*attest),
        ),
        Route::Unmetered { type_urls } => format!("send {}", choice(Some(type_urls), "")),
        Route::Auth {} => "add, edit and delete child keys, which share its limits".into(),
        Route::Call { contract, method, rules: _, attest } => format!(
            "call {} on {contract}{}, if what it passes fits",
            quoted(method),
            told(*attest),
        ),
        Route::Message { type_url, rules: _ } => {
            format!("send {}, if the message fits", quoted(type_url))
        }
        Route::Transfer { channels, recipients, memo: _ } => format!(
            "transfer coins by IBC over {} to {}, if the memo fits",
            choice(Some(channels), ""),
            choice(Some(recipients), ""),
        ),
        Route::Rewards { validators } => format!(
            "claim rewards from {}, and the commission of {} that the sender operates",
            choice(validators.as_deref(), "any validator"),
            if validators.is_some() { "a listed one" } else { "one" },
        ),
    }
}

fn told(attest: bool) -> &'static str {
    if attest { ", which is told the key's number" } else { "" }
}
