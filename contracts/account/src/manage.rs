//! Adding, editing, swapping and deleting keys. `authorize` has decided who may.

use cosmwasm_std::{Deps, DepsMut, Env, Response, from_json};
use subkey_api::{
    Code, Credential, Meter, Permission, Refusal,
    account::NewSubKey,
    bounds::MAX_LABEL_BYTES,
    registry::{DEFAULT_SUB_KEY_LIMIT, SUB_KEY_LIMIT_KEY},
};
use subkey_auth::{Identified, identify};
use subkey_policy::{Rules, check_len};

use crate::{
    Result,
    request::action,
    store::{
        self,
        account::{Header, Setup},
        corrupt,
        keys::{Access, Key, Limited, Profile},
        layout,
        nonces::Lanes,
        prepaid::{self, Reserve},
        queue,
    },
};

pub struct Manager<'a, 'b> {
    pub deps: DepsMut<'a>,
    pub env: &'b Env,
    pub header: Header,
}

/// A registry that cannot be read must not keep an owner from adding a key, so the default applies.
pub fn sub_key_limit(deps: Deps, setup: &Setup) -> u32 {
    (setup.registry.as_ref())
        .and_then(|registry| {
            deps.querier.query_wasm_raw(registry, SUB_KEY_LIMIT_KEY.as_bytes()).ok()?
        })
        .and_then(|json| from_json(json).ok())
        .unwrap_or(DEFAULT_SUB_KEY_LIMIT)
}

impl Manager<'_, '_> {
    pub fn add(self, new: NewSubKey) -> Result<Response> {
        let unused = self.unused(&new.credential)?;
        let limit = sub_key_limit(self.deps.as_ref(), &Setup::load(self.deps.storage)?);
        if self.header.key_count() >= limit {
            let message = format!("the account has {} of {limit} keys", self.header.key_count());
            return Err(Refusal::new(Code::TooManyKeys, message));
        }
        self.insert(unused, new)
    }

    /// Adds a full-access key whatever the key limit, which must never lock an owner out.
    pub fn add_master(self, credential: Credential) -> Result<Response> {
        let unused = self.unused(&credential)?;
        let permission = Permission::FullAccess {};
        self.insert(
            unused,
            NewSubKey { credential, label: None, permission, lanes: None, gas_key: false },
        )
    }

    fn insert(mut self, unused: Identified, new: NewSubKey) -> Result<Response> {
        let Identified { credential, identity } = unused;
        check_label(new.label.as_deref().unwrap_or_default())?;
        let number = self.header.next_number;
        self.header.next_number = number.checked_add(1).ok_or_else(corrupt)?;
        let lanes = Lanes::new(new.lanes)?;
        let mut profile = Profile { credential, label: new.label, lanes, meters: Vec::new() };
        let key = self.grant(number, &mut profile, new.permission)?;
        if new.gas_key {
            prepaid::set_balance(self.deps.storage, &key, Vec::new())?;
        }
        self.store("add_sub_key", &key, &profile, &identity)
    }

    pub fn edit(mut self, number: u64, permission: Permission) -> Result<Response> {
        let old = Key::load(self.deps.storage, &self.header, number)?;
        if permission != (Permission::FullAccess {}) {
            self.require_other_full_access(&old, "demoted")?;
        }
        let mut profile = Profile::load(self.deps.storage, number)?;
        let key = self.grant(number, &mut profile, permission)?;
        let identity = old.take(self.deps.storage, &mut self.header)?;
        self.store("edit_sub_key_permission", &key, &profile, &identity)
    }

    pub fn swap(mut self, number: u64, credential: &Credential) -> Result<Response> {
        let key = Key::load(self.deps.storage, &self.header, number)?;
        let Identified { credential, identity } = self.unused(credential)?;
        let old = Profile::load(self.deps.storage, number)?;
        // Without new nonces, a swap back would revive what the old credential had signed.
        let profile = Profile { credential, lanes: old.lanes.voided()?, ..old };
        key.take(self.deps.storage, &mut self.header)?;
        self.store("swap_sub_key", &key, &profile, &identity)
    }

    pub fn delete(mut self, number: u64, allow_lockout: bool) -> Result<Response> {
        let key = Key::load(self.deps.storage, &self.header, number)?;
        if !allow_lockout {
            self.require_other_full_access(&key, "deleted without `allow_lockout`")?;
        }
        key.delete(self.deps.storage, &mut self.header)?;
        self.header.save(self.deps.storage)?;
        Ok(action("delete_sub_key").add_attribute("sub_key_number", number.to_string()))
    }

    pub fn revoke_limited(mut self) -> Result<Response> {
        let revoked = std::mem::take(&mut self.header.limited_keys);
        self.header.generation = self.header.generation.checked_add(1).ok_or_else(corrupt)?;
        self.header.save(self.deps.storage)?;
        Reserve::free_limited(self.deps.storage)?;
        Ok(action("revoke_limited_keys").add_attribute("revoked", revoked.to_string()))
    }

    pub fn void_requests(self, number: u64) -> Result<Response> {
        Key::load(self.deps.storage, &self.header, number)?;
        let old = Profile::load(self.deps.storage, number)?;
        Profile { lanes: old.lanes.voided()?, ..old }.save(self.deps.storage, number)?;
        Ok(action("void_requests").add_attribute("sub_key_number", number.to_string()))
    }

    /// The normal form and identity of a credential that no key has.
    fn unused(&self, credential: &Credential) -> Result<Identified> {
        let Identified { credential, identity } = identify(self.deps.api, credential)?;
        if credential == Credential::Address(self.env.contract.address.to_string()) {
            return Err(Refusal::invalid("the account cannot be its own key"));
        }
        if let Some(key) = Key::find_by_identity(self.deps.storage, &self.header, &identity)? {
            let message = format!("that credential is already key {}", key.number);
            return Err(Refusal::new(Code::DuplicateKey, message));
        }
        Ok(Identified { credential, identity })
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
    fn grant(&self, number: u64, profile: &mut Profile, permission: Permission) -> Result<Key> {
        let access = match permission {
            Permission::FullAccess {} => Access::Full,
            Permission::Limited(permission) => {
                let rules = Rules::new(permission, self.deps.api, &self.env.contract.address)?;
                // A slot is free again once its queue is empty.
                profile.meters.retain(|(slot, _)| {
                    let queue = layout::queue(number, *slot);
                    store::first(self.deps.storage, &queue, &layout::end_of(&queue)).is_some()
                });
                let slots = rules.caps().iter().map(|cap| slot_of(&mut profile.meters, &cap.meter));
                let slots = slots.collect::<Result<_>>()?;
                Access::Limited(Limited { generation: self.header.generation, rules, slots })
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
        };
        Ok(action(name)
            .add_attribute("sub_key_number", key.number.to_string())
            .add_attribute("credential", cosmwasm_std::to_json_string(&profile.credential)?)
            .add_attribute("access", access))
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

fn check_label(label: &str) -> Result<()> {
    check_len("bytes of label", label.len(), MAX_LABEL_BYTES)?;
    if label.contains(char::is_control) {
        return Err(Refusal::invalid("a label cannot contain control characters"));
    }
    Ok(())
}
