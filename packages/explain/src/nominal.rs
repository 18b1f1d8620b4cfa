//! Bounds that are such in name only. A stranger's request can use them to seem modest.

use cosmwasm_std::{Coin, Timestamp};
use cw_utils::Expiration;
use serde::Deserialize;
use subkey_api::{CW20_PREFIX, Ceiling, LimitedPermission, Permission};
use subkey_policy::amount_of;

use crate::stakes::{DAY_SECONDS, Stakes, fee_bound};
use crate::{Offline, Result, escape, risks};

const YEAR_SECONDS: u64 = 366 * DAY_SECONDS;

/// What the chain shows of the assets and contracts that a permission names.
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Holdings {
    /// The account's. A listed cw20 token that is not among them is taken to be no token.
    pub balances: Vec<Coin>,
    /// Those of its bound wallet.
    pub wallet_balances: Vec<Coin>,
    /// The contracts of its routes that answer as cw20 tokens or cw721 collections.
    pub asset_contracts: Vec<String>,
}

impl Stakes {
    /// A warning for each bound that is one in name only, for an account with these `holdings`.
    pub fn nominal(
        permission: &Permission,
        holdings: &Holdings,
        chain: &Offline,
        now: Timestamp,
    ) -> Result<Vec<String>> {
        let Permission::Limited(permission) = permission else { return Ok(Vec::new()) };
        let permission = &chain.rules(permission.clone())?.to_permission();
        let mut warnings = false_tokens(permission, &holdings.balances);
        for most in in_a_day(permission) {
            warnings.extend(covered(&most, &holdings.balances, &holdings.wallet_balances));
        }
        warnings.extend(risks::calls_on_assets(permission, &holdings.asset_contracts, chain));
        warnings.extend(risks::limited_unstaking(permission, chain));
        warnings.extend(far_expiry(permission, now).map(String::from));
        Ok(warnings.iter().map(|it| escape(it)).collect())
    }
}

/// The most that a key can take of each asset, where some amount above zero says so.
fn in_a_day(permission: &LimitedPermission) -> Vec<Coin> {
    let daily = &permission.daily_spendable_allowance;
    let spends = daily.iter().filter_map(|it| match it.amount {
        Ceiling::Limited(amount) => Some(Coin::new(amount, &it.denom)),
        Ceiling::Unlimited => None,
    });
    let fees = permission.fee_allowance.iter().filter(|it| !risks::lists(daily, &it.denom));
    let fees =
        fees.filter_map(|it| Some(Coin::new(fee_bound(it, &permission.limits)?.0, &it.denom)));
    spends.chain(fees).filter(|it| !it.amount.is_zero()).collect()
}

fn covered(most: &Coin, account: &[Coin], wallet: &[Coin]) -> Vec<String> {
    let [own, bound] =
        [account, wallet].map(|it| Coin::new(amount_of(it, &most.denom), &most.denom));
    let mut warnings = Vec::new();
    for (held, holder) in [(&own, "the account"), (&bound, "its bound wallet")] {
        // Balances are public, so a request could ask for just under one.
        if !held.amount.is_zero() && held.amount <= most.amount.saturating_add(most.amount) {
            let share = if held.amount <= most.amount { "all" } else { "half or more of" };
            warnings.push(format!("the allowance covers {share} the {held} that {holder} holds."));
        }
    }
    if own.amount.is_zero() && bound.amount.is_zero() {
        warnings.push(format!(
            "the account holds none of this asset yet, so the allowance covers all that is paid \
             in, up to {most} a day."
        ));
    }
    warnings
}

/// Listing a contract as a token makes its calls read as counted. Another kind of contract can ignore
/// the amount in them.
fn false_tokens(permission: &LimitedPermission, account: &[Coin]) -> Vec<String> {
    let denoms = permission.daily_spendable_allowance.iter().map(|it| &it.denom);
    let silent = denoms.filter(|denom| account.iter().all(|held| held.denom != **denom));
    let warning = |contract| {
        format!(
            "the contract {contract} does not answer as a cw20 token, so the allowance may count \
             nothing of what a call does there."
        )
    };
    silent.filter_map(|denom| denom.strip_prefix(CW20_PREFIX)).map(warning).collect()
}

fn far_expiry(permission: &LimitedPermission, now: Timestamp) -> Option<&'static str> {
    match permission.expires? {
        Expiration::AtHeight(_) => {
            Some("the key expires at a block height, which may be any time away.")
        }
        Expiration::AtTime(end) => (end.seconds().saturating_sub(now.seconds()) > YEAR_SECONDS)
            .then_some("the key lasts for more than a year."),
        Expiration::Never {} => None,
    }
}
