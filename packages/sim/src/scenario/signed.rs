//! The steps `sign` and `relay`.

use cosmwasm_std::Binary;
use serde_json::{Value, json};
use subkey_api::account::NonceResponse;
use subkey_auth::sign_bytes;

use super::describe;
use super::format::{Relay, Sign};
use super::names::encode_inner_messages;
use super::runner::{Key, Outcome, Runner};

/// A request that is ready to be relayed, as often as the scenario likes.
#[derive(Clone)]
pub(super) struct Signed {
    key: Key,
    relay: Value,
}

impl Runner<'_> {
    /// The request is not checked here, so that a scenario can show the account refusing it.
    pub(super) fn sign(&mut self, step: &Sign) -> Result<Outcome, String> {
        let (account, _) = self.names.contract(&step.to)?;
        let mut request = self.expand(&step.request.clone().into())?;
        let (number, msg) = (request["sub_key_number"].clone(), &request["msg"]);
        if number.is_null() || msg.is_null() {
            return Err("a request needs \"sub_key_number\" and \"msg\"".to_owned());
        }
        let what = format!("signs {}: {}", step.name, describe::execute(msg, account.as_str()));

        let next = json!({"nonce": {"sub_key_number": number, "lane": request["lane"]}});
        let defaults = [
            ("chain_id", json!(self.node.chain_id())),
            ("account", json!(account)),
            ("lane", json!(0)),
            ("nonce", json!(self.ask(&account, &next).map_or(0, |NonceResponse { nonce }| nonce))),
            ("expires", json!({"at_time": self.node.now()?.plus_hours(1)})),
            ("fee", json!([])),
        ];
        for (field, default) in defaults {
            if !step.request.contains_key(field) {
                request[field] = default;
            }
        }
        encode_inner_messages(&mut request);

        let request = request.to_string().into_bytes();
        let proof = step.key.sign(&sign_bytes(&request)).map_err(|it| it.message)?;
        let lookup = json!({"sub_key": {"sub_key_number": number}});
        let signed = Signed {
            key: Key { account, holder: step.key.holders(), lookup },
            relay: json!({"relay": {"request": Binary::new(request), "proof": proof}}),
        };
        self.signed.insert(step.name.clone(), signed);
        Ok(Outcome::plain(what, None).by(step.key.holders(), None))
    }

    pub(super) fn relay(&mut self, step: &Relay) -> Result<Outcome, String> {
        let Signed { key, relay } = (self.signed.get(&step.name).cloned())
            .ok_or_else(|| format!("no earlier step signed {}", step.name))?;
        let relayer = self.address(&step.by)?;
        let result = self.node.execute(&relayer, &key.account, &relay, &[]);
        let outcome = Outcome::new(format!("relays {}", step.name), result, step.expect);
        Ok(outcome.by(&step.by, self.watch(key)))
    }
}
