//! An edit that changes only what is named.

use std::mem::discriminant;

use anyhow::{Result, ensure};
use subkey_api::{Allowance, Limit, LimitedPermission, Route};

use super::route;

#[derive(clap::Args)]
#[command(next_help_heading = "Other changes")]
pub struct Amendments {
    /// One more route, after the others; --route replaces them all
    #[arg(long, value_name = "ROUTE", value_parser = route::route)]
    add_route: Vec<Route>,
    /// Take an asset off the daily allowance
    #[arg(long, value_name = "DENOM")]
    drop_daily: Vec<String>,
    /// Take a denom off the fee allowance
    #[arg(long, value_name = "DENOM")]
    drop_fee_allowance: Vec<String>,
    /// Drop a limit, by its place among the limits that `key list` shows, from 1
    #[arg(long, value_name = "N")]
    drop_limit: Vec<usize>,
}

impl Amendments {
    pub fn is_empty(&self) -> bool {
        let Self { add_route, drop_daily, drop_fee_allowance, drop_limit } = self;
        [add_route.len(), drop_daily.len(), drop_fee_allowance.len(), drop_limit.len()] == [0; 4]
    }

    /// `stored`, with whatever is `named` in place of its like.
    pub fn apply(
        self,
        stored: &LimitedPermission,
        named: LimitedPermission,
    ) -> Result<LimitedPermission> {
        let mut edited = stored.clone();
        if !named.permissioned_routes.is_empty() {
            edited.permissioned_routes = named.permissioned_routes;
        }
        edited.permissioned_routes.extend(self.add_route);
        for (list, dropped, named) in [
            (
                &mut edited.daily_spendable_allowance,
                self.drop_daily,
                named.daily_spendable_allowance,
            ),
            (&mut edited.fee_allowance, self.drop_fee_allowance, named.fee_allowance),
        ] {
            for denom in dropped {
                let found = list.extract_if(.., |it| it.denom == denom).count();
                ensure!(found > 0, "the key has no such allowance of {denom} to drop");
            }
            replace(list, named, |one: &Allowance, other| one.denom == other.denom);
        }
        let places = 1..=edited.limits.len();
        ensure!(self.drop_limit.iter().all(|it| places.contains(it)), "the key has no such limit");
        let kept = places.zip(edited.limits).filter(|(place, _)| !self.drop_limit.contains(place));
        edited.limits = kept.map(|(_, limit)| limit).collect();
        replace(&mut edited.limits, named.limits, counts_the_same);
        edited.not_before = named.not_before.or(edited.not_before);
        edited.expires = named.expires.or(edited.expires);
        Ok(edited)
    }
}

/// An item that is named twice ends up twice, for the account's own check to refuse.
fn replace<T>(list: &mut Vec<T>, named: Vec<T>, is_like: impl Fn(&T, &T) -> bool) {
    let mut is_stored = vec![true; list.len()];
    for item in named {
        match list
            .iter_mut()
            .zip(&mut is_stored)
            .find(|(old, stored)| **stored && is_like(old, &item))
        {
            Some((old, stored)) => (*old, *stored) = (item, false),
            None => list.push(item),
        }
    }
}

fn counts_the_same(one: &Limit, other: &Limit) -> bool {
    let subject = |limit: &Limit| match limit.clone() {
        Limit::Spend { denom, window, route, .. } => (Some(denom), Some(window), route),
        Limit::Calls { window, route, .. } => (None, Some(window), route),
        Limit::Payment { denom, .. } => (Some(denom), None, None),
        Limit::Fees { denom, window, .. } => (Some(denom), Some(window), None),
        Limit::Unstake { window, .. } | Limit::Loss { window, .. } => (None, Some(window), None),
    };
    discriminant(one) == discriminant(other) && subject(one) == subject(other)
}
