//! Social recovery: a guardian proposes a full-access key, and owners have its delay to object.

use cosmwasm_std::{Response, Timestamp, to_json_string};
use cw_utils::Expiration;
use subkey_api::{Code, Credential, Refusal, account::Recovery, describe_expiration};
use subkey_auth::Identified;

use super::manager::{Manager, duplicate, with_deleted};
use crate::{
    error::Result,
    events::action,
    store::{
        keys::{Access, Class, Key},
        layout, records,
    },
};

impl Manager<'_, '_> {
    pub fn propose_recovery(self, guardian: &Key, credential: &Credential) -> Result<Response> {
        let Access::Guardian { delay_seconds } = guardian.access else {
            return Err(Refusal::new(Code::RouteDenied, "only a guardian proposes a recovery"));
        };
        let credential = self.claim(credential)?.0.credential;
        let delay = delay_seconds.saturating_mul(1_000_000_000);
        let effective_at = Timestamp::from_nanos(self.env.block.time.nanos().saturating_add(delay));
        let response = action("propose_recovery")
            .add_attribute("credential", to_json_string(&credential)?)
            .add_attribute("effective_at", effective_at.nanos().to_string());
        let recovery = Recovery { sub_key_number: guardian.number, credential, effective_at };
        records::save(self.deps.storage, &layout::recovery(guardian.number), &recovery)?;
        Ok(response)
    }

    pub fn cancel_recovery(mut self, guardian: u64) -> Result<Response> {
        self.take_recovery(guardian)?;
        Ok(action("cancel_recovery").add_attribute("guardian", guardian.to_string()))
    }

    pub fn complete_recovery(mut self, guardian: u64) -> Result<Response> {
        let Recovery { credential, effective_at, .. } = self.take_recovery(guardian)?;
        if self.env.block.time < effective_at {
            let when = describe_expiration(Expiration::AtTime(effective_at));
            return Err(Refusal::new(Code::RecoveryPending, format!("the delay ends at {when}")));
        }
        let mut deleted = Vec::new();
        if let (_, Some(holder)) = self.claim(&credential)? {
            deleted = self.remove(&holder)?;
            deleted.push(holder.number);
        }
        let response = self.add_master("complete_recovery", credential)?;
        Ok(with_deleted(response.add_attribute("guardian", guardian.to_string()), &deleted))
    }

    /// A limited key with the credential has to make way. Otherwise a stolen key with the `auth`
    /// route could block every recovery, by adding the proposed credential as its child.
    fn claim(&self, credential: &Credential) -> Result<(Identified, Option<Key>)> {
        match self.look_up(credential)? {
            (_, Some(holder)) if holder.class() != Class::Limited => Err(duplicate(&holder)),
            claim => Ok(claim),
        }
    }

    fn take_recovery(&mut self, guardian: u64) -> Result<Recovery> {
        Key::load(self.deps.storage, &self.header, guardian)?;
        let record = layout::recovery(guardian);
        let recovery = records::load(self.deps.storage, &record)?.ok_or_else(|| {
            Refusal::new(Code::NoRecovery, format!("key {guardian} has proposed no recovery"))
        })?;
        self.deps.storage.remove(&record);
        Ok(recovery)
    }
}
