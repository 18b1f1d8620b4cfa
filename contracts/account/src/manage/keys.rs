//! Adding, editing, swapping and deleting keys.

use cosmwasm_std::Response;
use subkey_api::{Code, Credential, Meter, Permission, Refusal, account::NewSubKey};
use subkey_auth::Identified;
use subkey_policy::{Rules, check_guardian_delay, check_label};

use super::manager::{Manager, with_deleted};
use crate::{
    error::{Result, corrupt},
    events::action,
    store::{
        keys::{Access, Key, Limited, Profile},
        layout,
        nonces::Lanes,
        prepaid, queue, records,
    },
};

impl Manager<'_, '_> {
    /// A key that a limited key adds becomes its child.
    pub fn add(mut self, by: &Key, new: NewSubKey) -> Result<Response> {
        let unused = self.unused(&new.credential)?;
        self.check_delegated(by, &new.permission)?;
        let deleted = self.make_room(by)?;
        let parent = by.limited().map(|_| by.number);
        if parent.is_some() {
            self.adopt(by, self.header.next_number)?;
        }
        Ok(with_deleted(self.insert("add_sub_key", unused, new, parent)?, &deleted))
    }

    /// Adds a full-access key whatever the key limit, which must never lock an owner out.
    pub fn add_master(self, name: &str, credential: Credential) -> Result<Response> {
        let (unused, permission) = (self.unused(&credential)?, Permission::FullAccess {});
        let new = NewSubKey { credential, label: None, permission, lanes: None, gas_key: false };
        self.insert(name, unused, new, None)
    }

    /// The new owner must be the only one, and a wasm admin could replace the code under them.
    pub fn hand_over(mut self, credential: Credential) -> Result<Response> {
        let account = &self.env.contract.address;
        let admin = crate::assets::admin(self.deps.as_ref(), account)?;
        if let Some(admin) = admin.filter(|admin| admin != account) {
            let message = format!(
                "{admin} is the wasm admin and could replace the code; it has to make the account \
                 its own admin first"
            );
            return Err(Refusal::new(Code::Unauthorized, message));
        }
        self.header.revoke_all(self.deps.storage)?;
        self.add_master("hand_over", credential)
    }

    fn insert(
        mut self,
        name: &str,
        unused: Identified,
        new: NewSubKey,
        parent: Option<u64>,
    ) -> Result<Response> {
        check_label(new.label.as_deref().unwrap_or_default())?;
        let number = self.header.next_number;
        self.header.next_number = number.checked_add(1).ok_or_else(corrupt)?;
        let mut profile = Profile {
            credential: unused.credential,
            label: new.label,
            lanes: Lanes::new(new.lanes)?,
            meters: Vec::new(),
            descendants: Vec::new(),
        };
        let key = self.grant(number, parent, &mut profile, new.permission)?;
        if new.gas_key {
            prepaid::set_balance(self.deps.storage, number, key.class().share(), Vec::new())?;
        }
        self.store(name, &key, &profile, &unused.identity)
    }

    pub fn edit(mut self, by: &Key, number: u64, permission: Permission) -> Result<Response> {
        self.check_delegated(by, &permission)?;
        let old = Key::load(self.deps.storage, &self.header, number)?;
        if !matches!(permission, Permission::FullAccess {}) {
            self.require_other_full_access(&old, "demoted")?;
        }
        // Only limited keys are in trees. Its children would lose a bound, so they go.
        let deleted = match permission {
            Permission::Limited(_) => Vec::new(),
            Permission::FullAccess {} | Permission::Guardian { .. } => self.leave_tree(&old)?,
        };
        let mut profile = Profile::load(self.deps.storage, number)?;
        let key = self.grant(number, old.parent(), &mut profile, permission)?;
        let identity = old.class().take(self.deps.storage, &mut self.header, number)?;
        let response = self.store("edit_sub_key_permission", &key, &profile, &identity)?;
        Ok(with_deleted(response, &deleted))
    }

    /// What the old credential signed goes with it: unsent requests, and the keys that it added.
    pub fn swap(mut self, number: u64, credential: &Credential) -> Result<Response> {
        let key = Key::load(self.deps.storage, &self.header, number)?;
        let deleted = self.delete_descendants(&key)?;
        let Identified { credential, identity } = self.unused(credential)?;
        let old = Profile::load(self.deps.storage, number)?;
        // Without new nonces, a swap back would revive the unsent requests.
        let profile = Profile { credential, lanes: old.lanes.voided()?, ..old };
        key.class().take(self.deps.storage, &mut self.header, number)?;
        Ok(with_deleted(self.store("swap_sub_key", &key, &profile, &identity)?, &deleted))
    }

    pub fn delete(mut self, number: u64, allow_lockout: bool) -> Result<Response> {
        let key = Key::load(self.deps.storage, &self.header, number)?;
        if !allow_lockout {
            self.require_other_full_access(&key, "deleted without `allow_lockout`")?;
        }
        let deleted = self.remove(&key)?;
        self.header.save(self.deps.storage)?;
        let response = action("delete_sub_key").add_attribute("sub_key_number", number.to_string());
        Ok(with_deleted(response, &deleted))
    }

    pub fn revoke_limited(mut self) -> Result<Response> {
        let revoked = self.header.revoke_limited(self.deps.storage)?;
        self.header.save(self.deps.storage)?;
        Ok(action("revoke_limited_keys").add_attribute("revoked", revoked.to_string()))
    }

    pub fn void_requests(self, number: u64) -> Result<Response> {
        Key::load(self.deps.storage, &self.header, number)?;
        let old = Profile::load(self.deps.storage, number)?;
        Profile { lanes: old.lanes.voided()?, ..old }.save(self.deps.storage, number)?;
        Ok(action("void_requests").add_attribute("sub_key_number", number.to_string()))
    }

    fn require_other_full_access(&self, key: &Key, fate: &str) -> Result<()> {
        if matches!(key.access, Access::Full) && self.header.full_access_keys <= 1 {
            let number = key.number;
            let message = format!("key {number} is the last full-access key and cannot be {fate}");
            return Err(Refusal::new(Code::LastFullAccessKey, message));
        }
        Ok(())
    }

    /// Checks a permission, and gives each of its caps a slot in `profile`.
    fn grant(
        &self,
        number: u64,
        parent: Option<u64>,
        profile: &mut Profile,
        permission: Permission,
    ) -> Result<Key> {
        let access = match permission {
            Permission::FullAccess {} => Access::Full,
            Permission::Guardian { delay_seconds } => {
                check_guardian_delay(delay_seconds)?;
                Access::Guardian { delay_seconds }
            }
            Permission::Limited(permission) => {
                let rules = Rules::new(permission, self.deps.api, &self.env.contract.address)?;
                // A slot is free again once its queue is empty and its cap is gone. A cap that stays
                // keeps its slot, since a transaction that is under way may yet charge it by that.
                profile.meters.retain(|(slot, meter)| {
                    let queue = layout::queue(number, *slot);
                    rules.caps().iter().any(|cap| cap.meter == *meter)
                        || records::first(self.deps.storage, &queue, &layout::end_of(&queue))
                            .is_some()
                });
                let slots = rules.caps().iter().map(|cap| slot_of(&mut profile.meters, &cap.meter));
                let slots = slots.collect::<Result<_>>()?;
                Access::Limited(Limited {
                    generation: self.header.generation,
                    parent,
                    rules,
                    slots,
                })
            }
        };
        Ok(Key { number, access })
    }

    fn store(
        mut self,
        name: &str,
        key: &Key,
        profile: &Profile,
        identity: &[u8],
    ) -> Result<Response> {
        key.insert(self.deps.storage, &mut self.header, identity)?;
        profile.save(self.deps.storage, key.number)?;
        self.header.save(self.deps.storage)?;
        let access = match key.access {
            Access::Full => "full_access",
            Access::Limited(_) => "limited",
            Access::Guardian { .. } => "guardian",
        };
        Ok(action(name)
            .add_attribute("sub_key_number", key.number.to_string())
            .add_attribute("credential", cosmwasm_std::to_json_string(&profile.credential)?)
            .add_attribute("access", access)
            .add_attributes(key.parent().map(|parent| ("parent", parent.to_string()))))
    }
}

/// The slot that already counts `meter`, or else a free one.
fn slot_of(meters: &mut Vec<(u8, Meter)>, meter: &Meter) -> Result<u8> {
    if let Some((slot, _)) = meters.iter().find(|(_, counted)| counted == meter) {
        return Ok(*slot);
    }
    let slot = queue::slots_for(meter.window())
        .find(|slot| meters.iter().all(|(taken, _)| taken != slot))
        .ok_or_else(|| {
            Refusal::invalid(
                "too many of the key's earlier caps still count; prune, or add a new key",
            )
        })?;
    meters.push((slot, meter.clone()));
    Ok(slot)
}
