//! Trees of delegated keys. The root lists all keys below it, so that a deletion finds them.

use subkey_api::{
    Code, Limit, Permission, Refusal,
    bounds::{MAX_DELEGATION_DEPTH, MAX_DESCENDANTS},
};
use subkey_policy::Rules;

use super::manager::Manager;
use crate::{
    error::{Result, corrupt},
    store::keys::{Class, Key, Profile},
};

impl Manager<'_, '_> {
    /// Lists `child` under `parent`.
    pub(super) fn adopt(&mut self, parent: &Key, child: u64) -> Result<()> {
        let ancestors = parent.ancestors(self.deps.storage, &self.header)?;
        let root = ancestors.last().unwrap_or(parent).number;
        let mut profile = Profile::load(self.deps.storage, root)?;
        if ancestors.len() >= MAX_DELEGATION_DEPTH || profile.descendants.len() >= MAX_DESCENDANTS {
            let message = format!(
                "key {root} can have {MAX_DESCENDANTS} keys below it, in {MAX_DELEGATION_DEPTH} generations"
            );
            return Err(Refusal::new(Code::TooManyKeys, message));
        }
        profile.descendants.push((child, parent.number));
        profile.save(self.deps.storage, root)
    }

    /// What holds for a permission only if a limited key writes it.
    pub(super) fn check_delegated(&self, by: &Key, permission: &Permission) -> Result<()> {
        let is_loss = |limit: &Limit| matches!(limit, Limit::Loss { .. });
        let (Class::Limited, Permission::Limited(permission)) = (by.class(), permission) else {
            return Ok(());
        };
        if !permission.limits.iter().any(is_loss) {
            return Ok(());
        }
        let ancestors = by.ancestors(self.deps.storage, &self.header)?;
        let root = ancestors.last().unwrap_or(by).limited().ok_or_else(corrupt)?;
        let rules = Rules::new(permission.clone(), self.deps.api, &self.env.contract.address)?;
        rules.require_contracts_named_by(&root.rules)
    }

    /// Deletes a key, and returns the descendants that went with it.
    pub(super) fn remove(&mut self, key: &Key) -> Result<Vec<u64>> {
        let deleted = self.leave_tree(key)?;
        key.class().delete(self.deps.storage, &mut self.header, key.number)?;
        Ok(deleted)
    }

    /// Returns their numbers.
    pub(super) fn delete_descendants(&mut self, key: &Key) -> Result<Vec<u64>> {
        self.cut(key, false)
    }

    /// As [`Self::delete_descendants`], and takes `key` itself off its root's list.
    pub(super) fn leave_tree(&mut self, key: &Key) -> Result<Vec<u64>> {
        self.cut(key, true)
    }

    fn cut(&mut self, key: &Key, leaves: bool) -> Result<Vec<u64>> {
        let mut doomed = Vec::new();
        if key.class() != Class::Limited {
            return Ok(doomed);
        }
        let root = key.ancestors(self.deps.storage, &self.header)?.last().unwrap_or(key).number;
        let mut profile = Profile::load(self.deps.storage, root)?;
        let listed = profile.descendants.len();
        // A parent is older than its children, so one pass finds every generation.
        profile.descendants.retain(|&(number, parent)| {
            let is_below = parent == key.number || doomed.contains(&parent);
            if is_below {
                doomed.push(number);
            }
            !(is_below || leaves && number == key.number)
        });
        if profile.descendants.len() < listed {
            profile.save(self.deps.storage, root)?;
        }
        for number in &doomed {
            Class::Limited.delete(self.deps.storage, &mut self.header, *number)?;
        }
        Ok(doomed)
    }
}
