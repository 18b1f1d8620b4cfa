//! Which key is asking.

use cosmwasm_std::{Addr, Deps, Storage};
use subkey_api::{Code, Refusal};
use subkey_auth::address_identity;

use crate::{
    error::Result,
    store::{account::Header, keys::Key},
};

/// A living key of a living account, which has proved that it is the one asking.
pub struct Caller {
    pub header: Header,
    pub key: Key,
}

impl Caller {
    /// The chain has authenticated the sender of a direct call.
    pub fn by_address(deps: Deps, sender: &Addr) -> Result<Self> {
        let header = Header::load_live(deps.storage)?;
        let identity = address_identity(deps.api, sender)?;
        let key = Key::find_by_identity(deps.storage, &header, &identity)?.ok_or_else(|| {
            Refusal::new(Code::UnknownKey, format!("{sender} is no key of this account"))
        })?;
        Ok(Self { header, key })
    }

    /// Proves nothing: for queries, and for entries that go on to check a proof.
    pub fn by_number(storage: &dyn Storage, number: u64) -> Result<Self> {
        let header = Header::load_live(storage)?;
        Ok(Self { key: Key::load(storage, &header, number)?, header })
    }
}
