//! What the files that change keys share.

use cosmwasm_std::{Deps, DepsMut, Env, Response, from_json};
use subkey_api::{
    Code, Credential, Refusal,
    registry::{DEFAULT_SUB_KEY_LIMIT, SUB_KEY_LIMIT_KEY},
};
use subkey_auth::{Identified, identify};

use crate::{
    error::Result,
    store::{
        account::{Header, Setup},
        keys::Key,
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
    /// A checked credential, and the key that has it already.
    pub(super) fn look_up(&self, credential: &Credential) -> Result<(Identified, Option<Key>)> {
        let checked = identify(self.deps.as_ref(), credential)?;
        if matches!(&checked.credential, Credential::Address(address) | Credential::Contract(address)
            if address == self.env.contract.address.as_str())
        {
            return Err(Refusal::invalid("the account cannot be its own key"));
        }
        let holder = Key::find_by_identity(self.deps.storage, &self.header, &checked.identity)?;
        Ok((checked, holder))
    }

    pub(super) fn unused(&self, credential: &Credential) -> Result<Identified> {
        match self.look_up(credential)? {
            (checked, None) => Ok(checked),
            (_, Some(holder)) => Err(duplicate(&holder)),
        }
    }
}

pub(super) fn duplicate(holder: &Key) -> Refusal {
    Refusal::new(Code::DuplicateKey, format!("that credential is already key {}", holder.number))
}

pub(super) fn with_deleted(response: Response, numbers: &[u64]) -> Response {
    response.add_attributes(numbers.iter().map(|number| ("also_deleted", number.to_string())))
}
