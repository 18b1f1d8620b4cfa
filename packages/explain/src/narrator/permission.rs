//! What a permission allows.

use cosmwasm_std::Coin;
use cw_utils::{Expiration, Scheduled};
use subkey_api::{Allowance, Limit, Permission, Route, describe_expiration};
use subkey_policy::{Rules, check_guardian_delay};

use super::Narrator;
use crate::words::{self, choice};
use crate::{Result, risks};

/// An owner who is away for a weekend should still be in time to cancel.
const SAFE_GUARDIAN_DELAY: u64 = 3 * 86_400;

impl Narrator<'_> {
    pub fn permission(&mut self, permission: &Permission, gas_key: bool) -> Result<()> {
        match permission {
            Permission::FullAccess {} => {
                self.say("It may do anything.");
                self.warn_of_full_access();
            }
            Permission::Guardian { delay_seconds } => {
                check_guardian_delay(*delay_seconds)?;
                let delay = words::duration(*delay_seconds);
                self.say(format!(
                    "It may only propose a new full-access key, which can be added {delay} later \
                     unless an owner cancels."
                ));
                if *delay_seconds < SAFE_GUARDIAN_DELAY {
                    self.warn(format!(
                        "the delay is short: unless you notice and cancel within {delay}, the \
                         guardian owns the account."
                    ));
                }
            }
            Permission::Limited(permission) => {
                let rules = self.chain.rules(permission.clone())?;
                self.limited(&rules, gas_key);
                risks::of(&rules, gas_key, self.now).into_iter().for_each(|risk| self.warn(risk));
            }
        }
        if gas_key {
            self.say("It pays fees from its prepaid balance alone.");
        }
        Ok(())
    }

    pub(super) fn warn_of_full_access(&mut self) {
        self.warn("full access can take everything, delete every other key and replace the code.");
    }

    pub(super) fn warn_of_prepaid(&mut self, balance: &[Coin]) {
        if !balance.is_empty() {
            self.warn(format!(
                "the key can pay its prepaid {} to anyone, as a relayer's fee, whatever its \
                 routes and allowance.",
                words::list(balance, "and")
            ));
        }
    }

    fn limited(&mut self, rules: &Rules, gas_key: bool) {
        let permission = &rules.to_permission();
        let no_fees = if gas_key { vec![] } else { risks::refused_as_fees(rules, permission) };
        let pays_fees = |daily: &Allowance| !gas_key && !no_fees.contains(&daily.denom.as_str());
        if permission.permissioned_routes.is_empty() {
            self.say("It may send nothing.");
        }
        for allowed in &permission.permissioned_routes {
            self.say(format!("It may {}.", route(allowed)));
        }
        match &permission.daily_spendable_allowance[..] {
            [] => self.say("It has no daily allowance, so its messages can move no counted asset."),
            daily => self.say(format!(
                "In any 24 hours it may move {}{}, and no other counted asset.",
                words::allowances(daily),
                if daily.iter().any(pays_fees) { ", fees included" } else { "" },
            )),
        }
        for cap in &permission.limits {
            self.say(limit(cap));
        }
        if !gas_key && !permission.fee_allowance.is_empty() {
            let fees = words::allowances(&permission.fee_allowance);
            self.say(format!("Over its whole life it may pay {fees} in fees."));
        }
        if !no_fees.is_empty() {
            let denoms = words::list(&no_fees, "or");
            self.say(format!("It can pay no fee in {denoms}, since nothing would cap the fee."));
        }
        if let Some(start) = permission.not_before {
            let start = describe_expiration(match start {
                Scheduled::AtHeight(height) => Expiration::AtHeight(height),
                Scheduled::AtTime(time) => Expiration::AtTime(time),
            });
            self.say(format!("It starts to work at {start}."));
        }
        match permission.expires.unwrap_or_default() {
            Expiration::Never {} => self.say("It never expires."),
            end => self.say(format!("It expires at {}.", describe_expiration(end))),
        }
    }
}

fn route(route: &Route) -> String {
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
            if *attest { ", which is told the key's number" } else { "" },
        ),
        Route::Unmetered { type_urls } => format!("send {}", choice(Some(type_urls), "")),
        Route::Auth {} => "add, edit and delete child keys, which share its limits".into(),
        Route::Call { contract, method, rules, attest: _ } => {
            format!("call {} on {contract}, under {}", words::quoted(method), rules_of(rules))
        }
        Route::Message { type_url, rules } => {
            format!("send {}, under {}", words::quoted(type_url), rules_of(rules))
        }
        Route::Transfer { channels, recipients, memo } => format!(
            "transfer coins by IBC over {} to {}, with a memo under {}",
            choice(Some(channels), ""),
            choice(Some(recipients), ""),
            rules_of(memo),
        ),
        Route::Rewards { validators } => {
            format!(
                "claim rewards and commission from {}",
                choice(validators.as_deref(), "any validator")
            )
        }
    }
}

fn rules_of(rules: &[subkey_api::Rule]) -> String {
    format!("the rules {}", serde_json::json!(rules))
}

fn limit(limit: &Limit) -> String {
    let (most, window, route) = match limit {
        Limit::Spend { denom, amount, window, route } => {
            (format!("move at most {amount}{denom}"), window, route)
        }
        Limit::Calls { count, window, route } => {
            (format!("send at most {}", words::count(*count, "message")), window, route)
        }
        Limit::Payment { denom, amount } => {
            return format!("One message may move at most {amount}{denom}.");
        }
        Limit::Fees { denom, amount, window } => {
            (format!("have the account pay at most {amount}{denom} in fees"), window, &None)
        }
        Limit::Unstake { amount, window } => {
            (format!("undelegate or redelegate at most {amount} of stake"), window, &None)
        }
    };
    let route = route.map(|route| format!(" on the {route} route")).unwrap_or_default();
    format!("It may {most}{route} {}.", words::window(*window))
}
