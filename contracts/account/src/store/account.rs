//! The records of the account as a whole.

use cosmwasm_std::{Addr, Storage};
use serde::{Deserialize, Serialize};
use subkey_api::{Code, Refusal};

use super::{
    layout,
    prepaid::Reserve,
    records::{load, save},
};
use crate::error::{Result, corrupt};

/// The version of the storage format.
pub const FORMAT: u8 = 1;

/// What every request reads, kept to a few bytes.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Header {
    pub format: u8,
    pub destroyed: bool,
    pub ante_hook: bool,
    /// Only limited keys of this generation are alive, so raising it revokes them all at once.
    pub generation: u64,
    /// No key below this number is alive, so raising it deletes them all at once.
    pub first_number: u64,
    pub next_number: u64,
    pub full_access_keys: u32,
    pub limited_keys: u32,
    pub guardians: u32,
}

impl Header {
    pub fn new() -> Self {
        Self {
            format: FORMAT,
            destroyed: false,
            ante_hook: false,
            generation: 1,
            first_number: 0,
            next_number: 0,
            full_access_keys: 0,
            limited_keys: 0,
            guardians: 0,
        }
    }

    pub fn load(storage: &dyn Storage) -> Result<Self> {
        load(storage, layout::HEADER)?.ok_or_else(corrupt)
    }

    /// Loads the header of an account whose keys still work.
    pub fn load_live(storage: &dyn Storage) -> Result<Self> {
        let header = Self::load(storage)?;
        if header.destroyed {
            let message =
                "the account was destroyed, and only `sweep`, `salvage` and `prune` still work";
            return Err(Refusal::new(Code::AccountDestroyed, message));
        }
        Ok(header)
    }

    pub fn save(&self, storage: &mut dyn Storage) -> Result<()> {
        save(storage, layout::HEADER, self)
    }

    pub fn key_count(&self) -> u32 {
        self.full_access_keys.saturating_add(self.limited_keys).saturating_add(self.guardians)
    }

    /// Returns how many keys that was.
    pub fn revoke_limited(&mut self, storage: &mut dyn Storage) -> Result<u32> {
        self.generation = self.generation.checked_add(1).ok_or_else(corrupt)?;
        Reserve::free_limited(storage)?;
        Ok(std::mem::take(&mut self.limited_keys))
    }

    pub fn revoke_all(&mut self, storage: &mut dyn Storage) -> Result<()> {
        Reserve::clear(storage);
        self.revoke_limited(storage)?;
        (self.first_number, self.full_access_keys, self.guardians) = (self.next_number, 0, 0);
        Ok(())
    }
}

/// What a spend from the account itself never reads.
#[derive(Serialize, Deserialize)]
pub struct Setup {
    pub registry: Option<Addr>,
    pub refund_address: Option<Addr>,
    pub wallet: Option<Addr>,
}

impl Setup {
    pub fn load(storage: &dyn Storage) -> Result<Self> {
        load(storage, layout::SETUP)?.ok_or_else(corrupt)
    }

    pub fn save(&self, storage: &mut dyn Storage) -> Result<()> {
        save(storage, layout::SETUP, self)
    }
}
