//! What the messages of an `execute` do.

use cosmwasm_std::{Coin, CosmosMsg, WasmMsg, from_json};
use subkey_api::{account::ExecuteMsg, bounds::MAX_BATCH};
use subkey_policy::{Action, Reading, Sender, check_len, classify};

use super::Narrator;
use crate::words::{count, list, quoted};
use crate::{Result, json::compact, messages::protobuf, risks};

impl Narrator<'_> {
    pub(super) fn batch(&mut self, messages: &[CosmosMsg]) -> Result<()> {
        self.chain.judge(check_len("messages", messages.len(), MAX_BATCH))?;
        let sentence = format!("Sends {}, all or none.", count(messages.len() as u64, "message"));
        self.under(sentence, |it| messages.iter().try_for_each(|message| it.outgoing(message)))
    }

    fn outgoing(&mut self, message: &CosmosMsg) -> Result<()> {
        let Some((type_url, bytes)) = protobuf(message) else {
            return self.action(message, &self.account.clone(), &compact(message)?);
        };
        let types = self.chain.types();
        // Where nothing names the account, the message is taken at its word.
        let signer = types.signer(type_url, bytes).filter(|_| self.account.is_empty());
        let fields = types.decode(type_url, bytes);
        let shown = fields.as_ref().map_or_else(|| compact(message), |it| Ok(it.to_string()))?;
        self.action(message, &signer.clone().unwrap_or(self.account.clone()), &shown)?;

        self.depth += 1;
        if let Some(signer) = signer {
            self.say(format!("Only {} can send it.", quoted(&signer)));
        }
        if !types.knows(type_url) {
            self.say("The names of its fields are not known here.");
        } else if fields.is_none() {
            self.say("It has a part that is not known here, so its fields are not shown by name.");
        }
        self.depth -= 1;
        Ok(())
    }

    fn action(&mut self, message: &CosmosMsg, sender: &str, shown: &str) -> Result<()> {
        let action = classify(message, sender).and_then(|_| {
            Ok(Reading::of(message, Sender::Account(sender))?.plainest_action().clone())
        });
        match (message, action) {
            // Also a call that no limited key could make.
            (CosmosMsg::Wasm(WasmMsg::Execute { contract_addr, msg, funds }), _) => {
                return self.call(contract_addr, msg, funds);
            }
            (CosmosMsg::Wasm(WasmMsg::Migrate { contract_addr, new_code_id, msg }), _) => {
                let (contract, msg) =
                    (self.chain.address(contract_addr)?, String::from_utf8_lossy(msg));
                self.say(format!(
                    "Migrates {contract} to code {new_code_id}, with the message {msg}"
                ));
                self.warn(format!("code {new_code_id} will control all that {contract} holds."));
            }
            (_, Ok(Action::Call(call))) => {
                return self.call(&call.contract, &call.msg, &call.funds);
            }
            (_, Ok(Action::Send { recipients, coins })) => {
                let recipients = recipients.iter().map(|recipient| self.chain.address(recipient));
                let recipients = list(&recipients.collect::<Result<Vec<_>>>()?, "and");
                self.say(format!("Pays {} to {recipients}.", list(&coins, "and")));
            }
            (_, Ok(action @ Action::Opaque { .. })) => {
                self.say(format!("Sends {shown}"));
                self.warn(format!("what {action} moves or grants cannot be read here."));
            }
            (_, Ok(action)) => {
                let spent = list(action.coins_out(), "and");
                self.say(format!("Spends {spent} on {action}: {shown}"));
                if let Some(risk) = risks::beyond_spending(&action) {
                    self.warn(risk);
                }
            }
            (_, Err(refusal)) => {
                self.say(format!("Sends {shown}"));
                self.warn(format!("a message cannot be explained: {}.", refusal.message));
            }
        }
        Ok(())
    }

    /// A call can hide a grant, to this account or to another in which it is a key.
    fn call(&mut self, contract: &str, message: &[u8], funds: &[Coin]) -> Result<()> {
        let contract = self.chain.address(contract)?;
        let text = String::from_utf8_lossy(message);
        let text = if serde_json::from_str::<serde::de::IgnoredAny>(&text).is_ok() {
            text.into_owned()
        } else {
            quoted(&text)
        };
        self.say(format!("Calls {contract}, attaching {}, with {text}", list(funds, "and")));
        let Ok(inner) = from_json::<ExecuteMsg>(message) else { return Ok(()) };
        self.acting_as(contract, |it| {
            it.under("If that contract is a Subkey account, the call:", |it| it.message(&inner))
        })
    }
}
