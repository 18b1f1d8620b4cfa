//! What each kind of document says.

use subkey_api::account::{KeyStatus, SubKey};
use subkey_api::registry;

use super::Narrator;
use crate::{Document, Result, words};

impl Narrator<'_> {
    pub fn document(&mut self, document: &Document) -> Result<()> {
        match document {
            Document::Permission(permission) => self
                .permission(&self.chain.types().permission_in_numbers(permission.clone())?, false),
            Document::Keys(keys) => self.keys(keys),
            Document::Creation(creation) => {
                let holder = match creation {
                    registry::ExecuteMsg::CreateSubKeyAccountWithoutPrivateKey {
                        master, ..
                    } => {
                        self.warn(
                            "the sender pays the deposit, and keeps no right in the account.",
                        );
                        self.holder(master)?
                    }
                    _ => "the sender".into(),
                };
                self.say(format!("Creates an account, and gives full access to {holder}."));
                Ok(())
            }
            Document::Message(message) => self.message(message),
            Document::Request(request) => self.request(request),
            Document::Relay(relay) => self.signed(&relay.request, &relay.proof),
            Document::Transaction(messages) => {
                self.batch(&messages.encode(self.chain.types())?)?;
                self.say("A transaction's fee and signatures are not explained here.");
                for name in messages.left_out() {
                    self.warn(format!("the transaction also sets {}.", words::quoted(name)));
                }
                Ok(())
            }
        }
    }

    /// Each key's warnings stand under it, so that it is clear whose they are.
    fn keys(&mut self, keys: &[SubKey]) -> Result<()> {
        if keys.is_empty() {
            self.say("There are no keys.");
        }
        for key in keys {
            let status = match key.status {
                KeyStatus::Active => "is active",
                KeyStatus::Pending => "has not started",
                KeyStatus::Expired => "has expired",
            };
            let (label, holder) =
                (words::label(key.label.as_deref()), self.holder(&key.credential)?);
            self.under(
                format!("Key {}{label}, for {holder}, {status}.", key.sub_key_number),
                |it| {
                    if let Some(parent) = key.parent {
                        it.say(format!(
                            "It can do only what its parent, key {parent}, can do too."
                        ));
                    }
                    it.rights(key)?;
                    it.give_warnings();
                    Ok(())
                },
            )?;
        }
        Ok(())
    }
}
