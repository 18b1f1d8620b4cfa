//! Permissions that nobody has to write by hand: from a preset, or from a sample message.

mod preset;
mod sample;

use cosmwasm_std::Coin;
use serde::Serialize;
use subkey_api::{Allowance, Ceiling, LimitedPermission, Route};

pub use self::{
    preset::{FieldKind, Form, FormField, Preset},
    sample::Loosening,
};
use crate::{Offline, Result, escape, risks::lists};

/// A checked permission, made of the owner's terms and what was added to them.
///
/// The terms are a [`LimitedPermission`] with all that the owner chose: allowances, limits, times,
/// and any further routes. Nothing in them is dropped.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Draft {
    pub permission: LimitedPermission,
    /// The defaults that were taken and what stays open, each one [escaped](escape) sentence.
    pub notes: Vec<String>,
}

impl Draft {
    /// Puts `routes` first, since the first route that fits decides what is counted.
    fn finish(mut self, routes: Vec<Route>, chain: &Offline) -> Result<Self> {
        self.permission.permissioned_routes.splice(..0, routes);
        let notes = self.notes.iter().map(|note| escape(note)).collect();
        Ok(Self { permission: chain.rules(self.permission)?.to_permission(), notes })
    }

    /// Takes the owner's terms in their normal form, so that assets can be compared.
    fn start(terms: LimitedPermission, chain: &Offline) -> Result<Self> {
        Ok(Self { permission: chain.rules(terms)?.to_permission(), notes: Vec::new() })
    }

    /// Adds `coin` to the daily allowance, unless the owner has listed its asset. Says whether it did.
    fn allow_by_default(&mut self, coin: &Coin) -> bool {
        let daily = &mut self.permission.daily_spendable_allowance;
        let is_new = !lists(daily, &coin.denom);
        if is_new {
            daily.push(Allowance {
                denom: coin.denom.clone(),
                amount: Ceiling::Limited(coin.amount),
            });
        }
        is_new
    }
}
