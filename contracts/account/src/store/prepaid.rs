//! Gas keys' balances, and their totals. The coins themselves stay in the account.

use cosmwasm_std::{Coin, Storage};
use serde::{Deserialize, Serialize};
use subkey_api::bounds::MAX_PREPAID_DENOMS;
use subkey_policy::{add_coins, check_len, subtract_coins};

use super::{
    layout,
    records::{load, save},
};
use crate::error::{Result, corrupt};

/// The part of the [`Reserve`] that a gas key's balance is in.
#[derive(Clone, Copy)]
pub enum Share {
    Lasting,
    Limited,
}

/// The sum of all living gas keys' balances. An account that has none stores no record.
#[derive(Default, Serialize, Deserialize)]
pub struct Reserve {
    lasting: Vec<Coin>,
    /// Apart, so that revoking all limited keys frees theirs without visiting them.
    limited: Vec<Coin>,
}

impl Reserve {
    fn load(storage: &dyn Storage) -> Result<Self> {
        Ok(load(storage, layout::RESERVE)?.unwrap_or_default())
    }

    fn save(self, storage: &mut dyn Storage) -> Result<()> {
        if self.lasting.is_empty() && self.limited.is_empty() {
            Self::clear(storage);
            return Ok(());
        }
        save(storage, layout::RESERVE, &self)
    }

    pub fn total(storage: &dyn Storage) -> Result<Vec<Coin>> {
        let Self { mut lasting, limited } = Self::load(storage)?;
        add_coins(&mut lasting, &limited)?;
        Ok(lasting)
    }

    /// Replaces `old` by `new` in one share.
    pub fn adjust(
        storage: &mut dyn Storage,
        share: Share,
        old: &[Coin],
        new: &[Coin],
    ) -> Result<()> {
        if old == new {
            return Ok(());
        }
        let mut reserve = Self::load(storage)?;
        let share = match share {
            Share::Lasting => &mut reserve.lasting,
            Share::Limited => &mut reserve.limited,
        };
        *share = subtract_coins(share, old).map_err(|_| corrupt())?;
        add_coins(share, new)?;
        check_len("prepaid denoms", share.len(), MAX_PREPAID_DENOMS)?;
        reserve.save(storage)
    }

    pub fn free_limited(storage: &mut dyn Storage) -> Result<()> {
        let reserve = Self::load(storage)?;
        if reserve.limited.is_empty() {
            return Ok(());
        }
        Self { limited: Vec::new(), ..reserve }.save(storage)
    }

    pub fn clear(storage: &mut dyn Storage) {
        storage.remove(layout::RESERVE);
    }
}

/// `None` unless the key is a gas key.
pub fn balance(storage: &dyn Storage, number: u64) -> Result<Option<Vec<Coin>>> {
    load(storage, &layout::prepaid(number))
}

/// Makes key `number` a gas key with this balance.
pub fn set_balance(
    storage: &mut dyn Storage,
    number: u64,
    share: Share,
    new: Vec<Coin>,
) -> Result<()> {
    let old = balance(storage, number)?.unwrap_or_default();
    Reserve::adjust(storage, share, &old, &new)?;
    save(storage, &layout::prepaid(number), &new)
}
