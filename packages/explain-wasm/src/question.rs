//! Each question, and the part of subkey-explain that answers it.

use cosmwasm_std::Timestamp;
use serde::Deserialize;
use serde_json::{Value, json};
use subkey_api::account::{AccountResponse, ExecuteMsg, Recovery, SubKey};
use subkey_api::{Ceiling, Credential, LimitedPermission, Permission};
use subkey_explain::{
    Deed, Difference, Draft, Error, Event, Explanation, Grant, Holder, Holdings, Offline, Preset,
    Stakes, Unit, Units, account, escape, json,
};

use crate::voice::Voice;

/// Well above a transaction's events, which are the largest question.
const MAX_QUESTION_MIB: usize = 16;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Question {
    chain: Chain,
    ask: Ask,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Chain {
    /// Any address of the chain, for its prefix.
    address: String,
    now: Timestamp,
    units: Vec<Unit>,
}

#[derive(Deserialize)]
#[serde(rename_all = "snake_case", deny_unknown_fields)]
enum Ask {
    Permission {
        permission: Permission,
        gas_key: bool,
    },
    Nominal {
        permission: Permission,
        holdings: Holdings,
    },
    Key {
        key: SubKey,
    },
    Credential {
        credential: Credential,
    },
    ReadCredential {
        text: String,
    },
    Address {
        text: String,
    },
    Difference {
        old: Permission,
        new: Permission,
        gas_key: bool,
    },
    Message {
        msg: Value,
    },
    Routes {
        permission: LimitedPermission,
    },
    Presets {},
    Preset {
        preset: Preset,
        terms: LimitedPermission,
    },
    Grant {
        request: String,
    },
    Escape {
        text: String,
    },
    Show {
        amount: Ceiling,
        denom: String,
    },
    Amount {
        figure: String,
        denom: String,
    },
    Account {
        address: String,
        admin: Option<String>,
        account: AccountResponse,
        recoveries: Vec<Recovery>,
    },
    Events {
        address: String,
        events: Vec<Event>,
    },
}

/// Answers `{"chain": ..., "ask": ...}` with `{"ok": ...}` or `{"error": "A sentence."}`.
pub fn answer(question: &[u8]) -> String {
    let mut units = Units::default();
    let answer = read(question).and_then(|Question { chain, ask }| {
        units = Units::new(chain.units);
        let offline = Offline::default();
        offline.address(&chain.address)?;
        ask.answer(&offline, chain.now, &units)
    });
    match answer {
        Ok(answer) => json!({"ok": answer}),
        Err(error) => json!({"error": Voice(&units).error(&error.to_string())}),
    }
    .to_string()
}

fn read(question: &[u8]) -> Result<Question, Error> {
    if question.len() > MAX_QUESTION_MIB << 20 {
        return Err(Error::Unreadable(format!("that is too long: over {MAX_QUESTION_MIB} MiB")));
    }
    let text =
        str::from_utf8(question).map_err(|_| Error::Unreadable("that is not text".into()))?;
    json::typed(json::parse(text)?)
}

impl Ask {
    fn answer(self, chain: &Offline, now: Timestamp, units: &Units) -> Result<Value, Error> {
        let voice = Voice(units);
        let sentences = |all: &[String]| Value::from_iter(all.iter().map(|it| voice.sentence(it)));
        let warnings = |all: &[String]| Value::from_iter(all.iter().map(|it| voice.warning(it)));
        let words = |explanation: Explanation, stakes: Stakes| {
            json!({
                "statements": voice.statements(explanation.statements()),
                "worst": voice.sentence(&stakes.worst),
                "unbounded": warnings(&stakes.unbounded),
            })
        };
        Ok(match self {
            Self::Nominal { permission, holdings } => {
                warnings(&Stakes::nominal(&permission, &holdings, chain, now)?)
            }
            Self::Permission { permission, gas_key } => words(
                Explanation::of_permission(&permission, gas_key, chain, now)?,
                Stakes::of_permission(&permission, gas_key, chain)?,
            ),
            Self::Key { key } => {
                let Holder { holder, kind, .. } = Holder::of(&key.credential, chain)?;
                let mut words =
                    words(Explanation::of_key(&key, chain, now)?, Stakes::of_key(&key, chain)?);
                words["holder"] = holder.into();
                words["kind"] = kind.into();
                words
            }
            Self::Credential { credential } => json!(Holder::of(&credential, chain)?),
            Self::ReadCredential { text } => json!(Holder::read(&text, chain)?),
            Self::Address { text } => chain.address(&text)?.into(),
            Self::Difference { old, new, gas_key } => {
                let edit = Difference::between(&old, &new, gas_key, chain, now)?;
                json!({"statements": voice.statements(edit.statements()), "widens": edit.widens()})
            }
            Self::Message { msg } => {
                // subkey-explain has this reader already, and a second would add much to the file.
                let msg: ExecuteMsg = serde_json::from_slice(msg.to_string().as_bytes())
                    .map_err(|error| Error::Unreadable(error.to_string()))?;
                json!(voice.statements(Explanation::of_message(&msg, chain, now)?.statements()))
            }
            Self::Routes { permission } => {
                let joined = |route| {
                    let explanation = Explanation::of_route(route, chain, now)?;
                    let texts = explanation.statements().iter().map(|it| voice.sentence(&it.text));
                    Ok(texts.collect::<Vec<_>>().join(" "))
                };
                permission.permissioned_routes.iter().map(joined).collect::<Result<_, Error>>()?
            }
            Self::Presets {} => json!(Preset::forms()),
            Self::Preset { preset, terms } => {
                let draft = Draft::of_preset(&preset, terms, chain, now)?;
                json!({"permission": draft.permission, "notes": sentences(&draft.notes)})
            }
            Self::Grant { request } => json!(Grant::read(&request)?),
            Self::Escape { text } => escape(&text).into(),
            Self::Show { amount, denom } => json!(units.show(amount, &denom)),
            Self::Amount { figure, denom } => units.amount(&figure, &denom)?.to_string().into(),
            Self::Account { address, admin, account, recoveries } => json!({
                "warnings": warnings(&account::warnings(&address, admin.as_deref(), &account)),
                "wallet": account::wallet(&account),
                "recoveries": Value::from_iter(recoveries.iter().map(account::recovery)),
            }),
            Self::Events { address, events } => {
                let mut deeds = Deed::all(&address, &events);
                deeds.iter_mut().for_each(|deed| deed.text = voice.sentence(&deed.text));
                json!(deeds)
            }
        })
    }
}
