//! x/authz, with generic grants.

use std::rc::Rc;

use cosmwasm_std::{Addr, Storage};

use super::failure::{NO_GRANT, Result};
use super::message::Authz;
use super::{Host, Outcome};

impl Host {
    pub(super) fn authz(self: &Rc<Self>, sender: &Addr, message: Authz) -> Result<Outcome> {
        let mut grants = self.store.namespace("authz");
        let key = |granter: &Addr, grantee: &Addr, type_url: &str| {
            format!("{granter} {grantee} {type_url}").into_bytes()
        };
        let mut outcome = Outcome::default();
        match message {
            Authz::Grant { grantee, type_url, until } => {
                grants.set(
                    &key(sender, &grantee, &type_url),
                    &until.unwrap_or(u64::MAX).to_be_bytes(),
                );
            }
            Authz::Revoke { grantee, type_url } => {
                let key = key(sender, &grantee, &type_url);
                grants.get(&key).ok_or_else(|| NO_GRANT.because(type_url))?;
                grants.remove(&key);
            }
            Authz::Exec(messages) => {
                for (granter, type_url, message) in messages {
                    // A node deletes a grant as the block after its end begins.
                    let now = self.block().time.seconds().to_be_bytes();
                    let is_granted = grants
                        .get(&key(&granter, sender, &type_url))
                        .is_some_and(|until| until[..] >= now[..]);
                    if granter != sender && !is_granted {
                        return Err(NO_GRANT.because(type_url));
                    }
                    outcome.events.extend(self.deliver(&granter, message)?.events);
                }
            }
        }
        Ok(outcome)
    }
}
