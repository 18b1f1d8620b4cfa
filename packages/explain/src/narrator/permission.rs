//! What a permission allows.

use cosmwasm_std::Coin;
use cw_utils::{Expiration, Scheduled};
use subkey_api::{
    Allowance, AssetPrice, Limit, LimitedPermission, Permission, Price, Route, account::SubKey,
    describe_expiration,
};
use subkey_policy::{Rules, check_guardian_delay};

use super::Narrator;
use crate::{Result, cover, risks, words};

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
                let rules = self.checked(permission)?;
                self.limited(&rules, gas_key)?;
                for risk in risks::of(&rules, gas_key, self.chain, self.now) {
                    self.warn(risk);
                }
            }
        }
        if gas_key {
            self.say("It pays fees from its prepaid balance alone.");
        }
        Ok(())
    }

    pub fn rights(&mut self, key: &SubKey) -> Result<()> {
        self.permission(&key.permission, key.prepaid.is_some())?;
        self.warn_of_prepaid(key.prepaid.as_deref().unwrap_or_default());
        Ok(())
    }

    pub fn lone_route(&mut self, route: &Route) -> Result<()> {
        let alone =
            LimitedPermission { permissioned_routes: vec![route.clone()], ..Default::default() };
        let checked = self.checked(&alone)?.to_permission();
        checked.permissioned_routes.iter().try_for_each(|route| self.route(route))
    }

    pub(super) fn warn_of_full_access(&mut self) {
        self.warn(risks::FULL_ACCESS);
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

    pub(super) fn checked(&self, permission: &LimitedPermission) -> Result<Rules> {
        let rules = self.chain.rules(permission.clone())?;
        cover::check_size(&permission.permissioned_routes)?;
        Ok(rules)
    }

    fn limited(&mut self, rules: &Rules, gas_key: bool) -> Result<()> {
        let permission = &rules.to_permission();
        let no_fees = if gas_key { vec![] } else { risks::refused_as_fees(rules, permission) };
        let pays_fees = |daily: &Allowance| !gas_key && !no_fees.contains(&daily.denom.as_str());
        if permission.permissioned_routes.is_empty() {
            self.say("It may send nothing.");
        }
        for allowed in &permission.permissioned_routes {
            self.route(allowed)?;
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
        Ok(())
    }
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
            return format!("One message may move at most {amount}{denom}, not counting fees.");
        }
        Limit::Fees { denom, amount, window } => {
            return format!(
                "Its fees in {denom} may be at most {amount}{denom} {}, not counting any that a \
                 prepaid balance pays.",
                words::window(*window)
            );
        }
        Limit::Loss { amount, window, prices } => {
            return format!(
                "At worst it lowers the value of these balances by {amount} {}, besides any fees from a prepaid balance, where {}.",
                words::window(*window),
                prices.iter().map(worth).collect::<Vec<_>>().join(", and "),
            );
        }
        Limit::Unstake { amount, window } => {
            (format!("undelegate or redelegate at most {amount} of stake"), window, &None)
        }
    };
    format!("It may {most}{} {}.", words::on_route(*route), words::window(*window))
}

fn worth(AssetPrice { denom, price, .. }: &AssetPrice) -> String {
    let price = match price {
        Price::Fixed(price) => price.to_string(),
        Price::Source { contract, max_age_seconds } => {
            let age = words::duration(*max_age_seconds);
            format!("what {contract} says, if that is at most {age} old")
        }
        _ => "a price that cannot be read here".to_owned(),
    };
    format!("one {denom} is worth {price}")
}
