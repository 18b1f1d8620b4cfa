//! Makes room for a new key, by deleting keys that have expired.

use subkey_api::{
    Code, Refusal,
    account::KeyStatus,
    bounds::{MAX_DESCENDANTS, MAX_EXPIRY_SEARCH},
};

use super::manager::{Manager, sub_key_limit};
use crate::{
    error::Result,
    store::{
        account::Setup,
        keys::{Class, Key, Profile},
        prepaid, roster,
    },
};

impl Manager<'_, '_> {
    /// Makes room for a key that `by` adds, and returns the keys that went for it.
    pub(super) fn make_room(&mut self, by: &Key) -> Result<Vec<u64>> {
        let mut deleted = self.make_room_in_tree(by)?;
        let limit = sub_key_limit(self.deps.as_ref(), &Setup::load(self.deps.storage)?);
        let count = self.header.key_count();
        if count < limit {
            return Ok(deleted);
        }
        // An account that is far above its limit would take too many deletions at once.
        if ((count - limit) as usize) < MAX_EXPIRY_SEARCH {
            let shelf = self.header.generation;
            for (number, _) in roster::shelved(self.deps.storage, shelf, 0, MAX_EXPIRY_SEARCH)? {
                deleted.extend(self.remove_if_expired(by, number)?);
                if self.header.key_count() < limit {
                    return Ok(deleted);
                }
            }
        }
        let message = format!("the account has {count} of {limit} keys");
        Err(Refusal::new(Code::TooManyKeys, message))
    }

    fn make_room_in_tree(&mut self, by: &Key) -> Result<Vec<u64>> {
        if by.class() != Class::Limited {
            return Ok(Vec::new());
        }
        let root = by.ancestors(self.deps.storage, &self.header)?.last().unwrap_or(by).number;
        let descendants = Profile::load(self.deps.storage, root)?.descendants;
        if descendants.len() >= MAX_DESCENDANTS {
            for (number, _) in descendants {
                let deleted = self.remove_if_expired(by, number)?;
                if !deleted.is_empty() {
                    return Ok(deleted);
                }
            }
        }
        Ok(Vec::new())
    }

    /// Returns the key and its descendants, or nothing if it stays.
    fn remove_if_expired(&mut self, by: &Key, number: u64) -> Result<Vec<u64>> {
        // It may have gone with its parent.
        let Some(key) = Key::find(self.deps.storage, &self.header, number)? else {
            return Ok(Vec::new());
        };
        let status = key.limited().map(|limited| limited.rules.status(&self.env.block));
        if status != Some(KeyStatus::Expired) {
            return Ok(Vec::new());
        }
        // Deleting a gas key frees its coins for others to spend, which is an owner's decision.
        let prepaid = prepaid::balance(self.deps.storage, number)?.unwrap_or_default();
        if by.class() != Class::Full && !prepaid.is_empty() {
            return Ok(Vec::new());
        }
        let mut deleted = self.remove(&key)?;
        deleted.insert(0, number);
        Ok(deleted)
    }
}
