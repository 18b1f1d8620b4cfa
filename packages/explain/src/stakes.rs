//! What a thief with a key could take.

use cosmwasm_std::{Coin, Uint256};
use serde::Serialize;
use subkey_api::account::SubKey;
use subkey_api::{Allowance, Ceiling, Limit, LimitedPermission, Permission, Route, Window};

use crate::words::{self, list};
use crate::{Offline, Result, escape, risks};

pub(crate) const DAY_SECONDS: u64 = 86_400;

/// The worst that can come of a key. It may overstate: further limits and a parent's are left out.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Stakes {
    /// One [escaped](escape) sentence: the most that a thief could take in a day.
    pub worst: String,
    /// A warning for each reason why no amount bounds the loss.
    pub unbounded: Vec<String>,
}

/// Where a key's fees come from.
#[derive(Clone, Copy)]
enum Fees<'a> {
    Allowance,
    /// With the balance, once the key exists.
    Prepaid(Option<&'a [Coin]>),
}

impl Stakes {
    pub fn of_permission(permission: &Permission, gas_key: bool, chain: &Offline) -> Result<Self> {
        Self::of(permission, if gas_key { Fees::Prepaid(None) } else { Fees::Allowance }, chain)
    }

    pub fn of_key(key: &SubKey, chain: &Offline) -> Result<Self> {
        let fees = key.prepaid.as_deref().map_or(Fees::Allowance, |it| Fees::Prepaid(Some(it)));
        Self::of(&key.permission, fees, chain)
    }

    fn of(permission: &Permission, fees: Fees, chain: &Offline) -> Result<Self> {
        let (worst, unbounded) = match permission {
            Permission::FullAccess {} => (
                "A thief with this key could take everything, and the account itself.".into(),
                vec![risks::FULL_ACCESS.into()],
            ),
            Permission::Guardian { delay_seconds } => (
                format!(
                    "A thief with this key could take everything {} after proposing a recovery, \
                     unless an owner cancels it{}.",
                    words::duration(*delay_seconds),
                    prepaid(fees).map(|it| format!(", and at once {it}")).unwrap_or_default(),
                ),
                vec![
                    "a guardian can give anyone full access, unless an owner cancels in time."
                        .into(),
                ],
            ),
            Permission::Limited(permission) => {
                limited(&chain.rules(permission.clone())?.to_permission(), fees, chain)
            }
        };
        Ok(Self {
            worst: escape(&worst),
            unbounded: unbounded.iter().map(|it| escape(it)).collect(),
        })
    }
}

fn limited(permission: &LimitedPermission, fees: Fees, chain: &Offline) -> (String, Vec<String>) {
    let mut daily = permission.daily_spendable_allowance.clone();
    daily.retain(|it| it.amount != Ceiling::Limited(Uint256::zero()));
    let mut takings = Vec::from_iter((!daily.is_empty()).then(|| words::allowances(&daily)));
    let open = daily.iter().filter(|it| it.amount == Ceiling::Unlimited);
    let mut unbounded: Vec<_> = open.map(|it| risks::unlimited_allowance(&it.denom)).collect();

    takings.extend(prepaid(fees));
    // A fee in an asset of the daily allowance counts against that too.
    let is_on_top = |it: &&Allowance| {
        matches!(fees, Fees::Allowance)
            && !risks::lists(&permission.daily_spendable_allowance, &it.denom)
    };
    for allowance @ Allowance { denom, .. } in permission.fee_allowance.iter().filter(is_on_top) {
        match fee_bound(allowance, &permission.limits) {
            Some((amount, _)) if amount.is_zero() => {}
            Some((amount, None)) => takings.push(format!("up to {amount}{denom} in fees")),
            Some((amount, Some(window))) => {
                takings.push(format!("fees of {amount}{denom} {}", words::window(window)));
                unbounded.push(format!(
                    "fees in {denom} are capped by blocks, and a day can have any number."
                ));
            }
            None => {
                takings.push(format!("any amount of {denom} in fees"));
                unbounded.push(risks::unlimited_fees(denom));
            }
        }
    }

    let mut clauses = vec![match takings[..] {
        [] => "In a day, a thief with this key could take no counted asset".into(),
        _ => format!("In a day, a thief with this key could take {}", takings.join(", plus ")),
    }];
    clauses.extend(permission.limits.iter().filter_map(loss));
    clauses.extend(uncounted(permission));
    let of_routes = risks::unbounded(permission, chain);
    if !of_routes.is_empty() {
        clauses.push("more is at stake than these amounts show".into());
    }
    unbounded.extend(of_routes);
    unbounded.extend(risks::no_expiry(permission));
    (clauses.join("; ") + ".", unbounded)
}

fn prepaid(fees: Fees) -> Option<String> {
    match fees {
        Fees::Allowance | Fees::Prepaid(Some([])) => None,
        Fees::Prepaid(None) => Some("whatever is prepaid for its fees".into()),
        Fees::Prepaid(Some(balance)) => Some(format!("its prepaid {}", list(balance, "and"))),
    }
}

/// The most in a day. Failing that, the most in a window of blocks, whose length in time is not known.
pub(crate) fn fee_bound(
    allowance: &Allowance,
    limits: &[Limit],
) -> Option<(Uint256, Option<Window>)> {
    let limits = limits.iter().filter_map(|limit| match limit {
        Limit::Fees { denom, amount, window }
        | Limit::Spend { denom, amount, window, route: None } => {
            (*denom == allowance.denom).then_some((*amount, *window))
        }
        Limit::Spend { route: Some(_), .. }
        | Limit::Calls { .. }
        | Limit::Payment { .. }
        | Limit::Unstake { .. }
        | Limit::Loss { .. } => None,
    });
    let for_life = match allowance.amount {
        Ceiling::Limited(amount) => Some((amount, Window::Lifetime {})),
        Ceiling::Unlimited => None,
    };
    let bounds = limits.chain(for_life).map(|(amount, window)| match window {
        Window::Lifetime {} => (amount, None),
        Window::Seconds(seconds) => {
            (amount.saturating_mul(DAY_SECONDS.div_ceil(seconds.max(1)).into()), None)
        }
        Window::Blocks(_) => (amount, Some(window)),
    });
    bounds.min_by_key(|(amount, window)| (window.is_some(), *amount))
}

fn loss(limit: &Limit) -> Option<String> {
    let Limit::Loss { amount, window, prices } = limit else { return None };
    let denoms: Vec<_> = prices.iter().map(|asset| &asset.denom).collect();
    Some(format!(
        "if its prices are right, a loss limit holds the fall in the value of the account's {} to \
         {amount} {}",
        list(&denoms, "and"),
        words::window(*window),
    ))
}

/// What routes put at stake that is no balance.
fn uncounted(permission: &LimitedPermission) -> Vec<String> {
    let (mut contracts, mut votes) = (Vec::new(), false);
    for route in &permission.permissioned_routes {
        match route {
            Route::Wasm { contract, .. } | Route::Call { contract, .. } => {
                if !contracts.contains(&contract) && !risks::only_spends(route, permission) {
                    contracts.push(contract);
                }
            }
            Route::Gov {} => votes = true,
            Route::Bank { .. }
            | Route::Staking { .. }
            | Route::Distr {}
            | Route::Slashing {}
            | Route::Crisis { .. }
            | Route::Ibc { .. }
            | Route::Unmetered { .. }
            | Route::Auth {}
            | Route::Message { .. }
            | Route::Transfer { .. }
            | Route::Rewards { .. } => {}
        }
    }
    let inside = match contracts[..] {
        [] => None,
        [only] => {
            Some(format!("what the account holds or may do in the contract {only} is not counted"))
        }
        _ => Some(format!(
            "what the account holds or may do in the contracts {} is not counted",
            list(&contracts, "and")
        )),
    };
    let stake =
        risks::can_unstake(permission).then(|| "the stake that it moves is not counted".into());
    let votes = votes.then(|| "it could also cast the account's votes".into());
    [inside, stake, votes].into_iter().flatten().collect()
}
