//! Social recovery: a guardian proposes a full-access key, and owners have its delay to object.

use cosmwasm_std::{Response, to_json_string};
use cw_utils::Expiration;
use subkey_api::{
    Code, Credential, Refusal, account::Recovery, bounds::MAX_RECOVERIES, describe_expiration,
};
use subkey_auth::Identified;

use super::manager::{Manager, duplicate, with_deleted};
use crate::{
    error::Result,
    events::action,
    store::{
        keys::{Access, Class, Key},
        layout,
        proposals::{self, Proposal},
        records,
    },
};

impl Manager<'_, '_> {
    pub fn propose_recovery(mut self, guardian: &Key, credential: &Credential) -> Result<Response> {
        let Access::Guardian { delay_seconds } = guardian.access else {
            return Err(Refusal::new(Code::RouteDenied, "only a guardian proposes a recovery"));
        };
        let (Identified { credential, .. }, holder) = self.claim(credential)?;
        self.make_room_for_proposal(guardian.number)?;
        let effective_at = proposals::seconds_after(self.env.block.time, delay_seconds);
        let response = action("propose_recovery")
            .add_attribute("credential", to_json_string(&credential)?)
            .add_attribute("effective_at", effective_at.nanos().to_string());
        let recovery = Recovery { sub_key_number: guardian.number, credential, effective_at };
        let proposal = Proposal { recovery, holder: holder.map(|key| key.number) };
        records::save(self.deps.storage, &layout::recovery(guardian.number), &proposal)?;
        Ok(response)
    }

    /// Deletes the proposals that have lapsed.
    fn make_room_for_proposal(&mut self, guardian: u64) -> Result<()> {
        let stored = proposals::from(self.deps.storage, &self.header, 0).take(MAX_RECOVERIES);
        let mut others = 0;
        for Proposal { recovery: proposal, .. } in stored.collect::<Result<Vec<_>>>()? {
            if proposals::has_lapsed(&proposal, &self.env.block) {
                self.deps.storage.remove(&layout::recovery(proposal.sub_key_number));
            } else if proposal.sub_key_number != guardian {
                others += 1;
            }
        }
        if others >= MAX_RECOVERIES {
            let message = format!("{MAX_RECOVERIES} other guardians have a proposal pending");
            return Err(Refusal::new(Code::TooManyKeys, message));
        }
        Ok(())
    }

    pub fn cancel_recovery(mut self, guardian: u64) -> Result<Response> {
        self.take_recovery(guardian)?;
        Ok(action("cancel_recovery").add_attribute("guardian", guardian.to_string()))
    }

    pub fn complete_recovery(mut self, guardian: u64) -> Result<Response> {
        let proposal = self.take_recovery(guardian)?;
        if proposals::has_lapsed(&proposal, &self.env.block) {
            let when = describe_expiration(Expiration::AtTime(proposals::lapses_at(&proposal)));
            let message = format!("the proposal of key {guardian} lapsed at {when}");
            return Err(Refusal::new(Code::NoRecovery, message));
        }
        let Recovery { credential, effective_at, .. } = proposal;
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
