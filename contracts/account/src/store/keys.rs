//! The records of one key.
//!
//! A key has four: its [`Access`], which every request reads; its [`Profile`], which a direct spend
//! does not; an index from its identity to its number; and a line on the roster.

use cosmwasm_std::Storage;
use serde::{Deserialize, Serialize};
use subkey_api::{
    Code, Credential, Meter, Refusal,
    bounds::{MAX_DELEGATION_DEPTH, MAX_PERMISSION_BYTES},
};
use subkey_policy::{Rules, check_len};

use super::{
    account::Header,
    layout::{self, DELETED_SHELF, LASTING_SHELF},
    nonces::Lanes,
    prepaid::{self, Reserve, Share},
    records::{decode, encode, get, load, save},
};
use crate::error::{Result, corrupt};

#[derive(Clone, Debug)]
pub struct Key {
    pub number: u64,
    pub access: Access,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum Access {
    Full,
    Limited(Limited),
    Guardian { delay_seconds: u64 },
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Class {
    Full,
    Limited,
    Guardian,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Limited {
    pub generation: u64,
    /// The limited key that added this one.
    pub parent: Option<u64>,
    pub rules: Rules,
    /// The slot of each cap's spent queue, in the order of the caps.
    pub slots: Vec<u8>,
}

#[derive(Serialize, Deserialize)]
pub struct Profile {
    pub credential: Credential,
    pub label: Option<String>,
    pub lanes: Lanes,
    /// What each slot counts. It outlasts a cap that an edit drops, in case the cap comes back.
    pub meters: Vec<(u8, Meter)>,
    /// On the root of a tree: every key below it, with that key's parent, oldest first.
    pub descendants: Vec<(u64, u64)>,
}

impl Class {
    /// The shelf of a living key.
    fn shelf(self, header: &Header) -> u64 {
        match self {
            Self::Full | Self::Guardian => LASTING_SHELF,
            Self::Limited => header.generation,
        }
    }

    pub fn share(self) -> Share {
        match self {
            Self::Full | Self::Guardian => Share::Lasting,
            Self::Limited => Share::Limited,
        }
    }

    fn count(self, header: &mut Header) -> &mut u32 {
        match self {
            Self::Full => &mut header.full_access_keys,
            Self::Limited => &mut header.limited_keys,
            Self::Guardian => &mut header.guardians,
        }
    }

    /// Undoes [`Key::insert`] and returns the identity. The key's other records stay, but for a
    /// guardian's proposal, which lapses with any change to the guardian.
    pub fn take(
        self,
        storage: &mut dyn Storage,
        header: &mut Header,
        number: u64,
    ) -> Result<Vec<u8>> {
        let line = layout::roster(self.shelf(header), number);
        let identity = get(storage, &line).ok_or_else(corrupt)?;
        let count = self.count(header);
        *count = count.checked_sub(1).ok_or_else(corrupt)?;
        let prepaid = prepaid::balance(storage, number)?.unwrap_or_default();
        Reserve::adjust(storage, self.share(), &prepaid, &[])?;
        storage.remove(&line);
        storage.remove(&layout::key(number));
        storage.remove(&layout::identity(&identity));
        if self == Self::Guardian {
            storage.remove(&layout::recovery(number));
        }
        Ok(identity)
    }

    /// Deletes a key without reading it, and leaves its queues and nonces to pruning.
    pub fn delete(self, storage: &mut dyn Storage, header: &mut Header, number: u64) -> Result<()> {
        let identity = self.take(storage, header, number)?;
        storage.remove(&layout::profile(number));
        storage.set(&layout::roster(DELETED_SHELF, number), &identity);
        Ok(())
    }
}

impl Key {
    pub fn class(&self) -> Class {
        match self.access {
            Access::Full => Class::Full,
            Access::Limited(_) => Class::Limited,
            Access::Guardian { .. } => Class::Guardian,
        }
    }

    pub fn limited(&self) -> Option<&Limited> {
        match &self.access {
            Access::Limited(limited) => Some(limited),
            Access::Full | Access::Guardian { .. } => None,
        }
    }

    pub fn parent(&self) -> Option<u64> {
        self.limited()?.parent
    }

    /// Its parent, that key's parent, and so on to the root of its tree.
    pub fn ancestors(&self, storage: &dyn Storage, header: &Header) -> Result<Vec<Self>> {
        let mut ancestors: Vec<Self> = Vec::new();
        while let Some(parent) = ancestors.last().unwrap_or(self).parent() {
            let parent = Self::load(storage, header, parent)?;
            if ancestors.len() == MAX_DELEGATION_DEPTH || parent.limited().is_none() {
                return Err(corrupt());
            }
            ancestors.push(parent);
        }
        Ok(ancestors)
    }

    /// The living key with this number, if there is one.
    pub fn find(storage: &dyn Storage, header: &Header, number: u64) -> Result<Option<Self>> {
        let key = load(storage, &layout::key(number))?.map(|access| Self { number, access });
        let revoked =
            |key: &Self| key.limited().is_some_and(|it| it.generation != header.generation);
        Ok(key.filter(|key| number >= header.first_number && !revoked(key)))
    }

    pub fn load(storage: &dyn Storage, header: &Header, number: u64) -> Result<Self> {
        Self::find(storage, header, number)?
            .ok_or_else(|| Refusal::new(Code::UnknownKey, format!("there is no key {number}")))
    }

    pub fn find_by_identity(
        storage: &dyn Storage,
        header: &Header,
        identity: &[u8],
    ) -> Result<Option<Self>> {
        match load(storage, &layout::identity(identity))? {
            Some(number) => Self::find(storage, header, number),
            None => Ok(None),
        }
    }

    /// Stores the key under `identity`, and counts it in `header` and its balance in the reserve.
    pub fn insert(
        &self,
        storage: &mut dyn Storage,
        header: &mut Header,
        identity: &[u8],
    ) -> Result<()> {
        let access = encode(&self.access)?;
        check_len("bytes of permission", access.len(), MAX_PERMISSION_BYTES)?;
        let class = self.class();
        let count = class.count(header);
        *count = count.checked_add(1).ok_or_else(corrupt)?;
        let prepaid = prepaid::balance(storage, self.number)?.unwrap_or_default();
        Reserve::adjust(storage, class.share(), &[], &prepaid)?;
        storage.set(&layout::key(self.number), &access);
        storage.set(&layout::roster(class.shelf(header), self.number), identity);
        save(storage, &layout::identity(identity), &self.number)
    }
}

impl Profile {
    pub fn load(storage: &dyn Storage, number: u64) -> Result<Self> {
        decode(&storage.get(&layout::profile(number)).ok_or_else(corrupt)?)
    }

    pub fn save(&self, storage: &mut dyn Storage, number: u64) -> Result<()> {
        save(storage, &layout::profile(number), self)
    }
}
