//! Messages for an account to send, in the forms in which people have them.

use cosmwasm_std::{AnyMsg, CosmosMsg};
use serde_json::{Value, json};
use subkey_api::bounds::MAX_BATCH;
use subkey_policy::check_len;

use crate::{Error, Result, Types, json::typed, types::TYPE_KEY};

/// Where a transaction has its body, as `--generate-only` and as `query tx` print it.
const BODIES: [&str; 2] = ["/body", "/tx/body"];

/// Each is a `CosmosMsg`, or the SDK's JSON with an `@type`.
#[derive(Clone, Debug, PartialEq)]
pub struct Messages {
    items: Vec<Value>,
    left_out: Vec<String>,
}

impl Messages {
    /// Reads one message, a list, an account's `execute`, or a whole transaction.
    pub fn read(json: Value) -> Result<Self> {
        let mut left_out = Vec::new();
        let list = if let Some(body) = body(&json) {
            let is_lost = |(name, value): &(&String, &Value)| *name != "messages" && is_set(value);
            let fields = body.as_object().into_iter().flatten();
            left_out.extend(fields.filter(is_lost).map(|(name, _)| name.clone()));
            body["messages"].clone()
        } else {
            json.pointer("/execute/msgs").cloned().unwrap_or(json)
        };
        let items = if let Value::Array(items) = list { items } else { vec![list] };
        if items.is_empty() {
            return Err(Error::unreadable("there is no message in the list"));
        }
        Ok(Self { items, left_out })
    }

    /// The fields that a transaction's body sets beside its messages, such as `memo`. An account has
    /// no place for them.
    pub fn left_out(&self) -> &[String] {
        &self.left_out
    }

    /// The SDK's JSON becomes protobuf, in an `any`.
    pub fn encode(&self, types: &Types) -> Result<Vec<CosmosMsg>> {
        check_len("messages", self.items.len(), MAX_BATCH)?;
        let encode = |(index, item): (usize, &Value)| match has_type(item) {
            true => Ok(json!({"any": types.encode(item, format!("[{index}]"))?})),
            false => Ok(item.clone()),
        };
        let json: Value = self.items.iter().enumerate().map(encode).collect::<Result<_>>()?;
        let messages: Vec<CosmosMsg> = typed(json.clone())?;
        match lost_field(&json, &serde_json::to_value(&messages).map_err(Error::unreadable)?) {
            Some(name) => Err(ignored(name)),
            None => Ok(messages),
        }
    }

    /// As [`Self::encode`], for sending: a payment without its memo may never be credited.
    pub fn encode_whole(&self, types: &Types) -> Result<Vec<CosmosMsg>> {
        self.left_out.first().map_or_else(|| self.encode(types), |name| Err(ignored(name)))
    }

    pub(crate) fn is_from_sdk(json: &Value) -> bool {
        body(json).is_some()
            || has_type(json)
            || json.as_array().is_some_and(|items| items.iter().any(has_type))
    }
}

/// The type URL and the bytes of a protobuf message.
pub(crate) fn protobuf(message: &CosmosMsg) -> Option<(&str, &[u8])> {
    #[expect(deprecated, reason = "chains still accept the older name of `any`")]
    match message {
        CosmosMsg::Any(AnyMsg { type_url, value }) | CosmosMsg::Stargate { type_url, value } => {
            Some((type_url, value))
        }
        _ => None,
    }
}

fn body(json: &Value) -> Option<&Value> {
    BODIES.iter().filter_map(|at| json.pointer(at)).find(|body| body.get("messages").is_some())
}

fn has_type(json: &Value) -> bool {
    json.get(TYPE_KEY).is_some()
}

/// The SDK prints the fields that are not set too.
fn is_set(field: &Value) -> bool {
    ![json!(null), json!(""), json!("0"), json!(false), json!([])].contains(field)
}

fn ignored(name: &str) -> Error {
    Error::unreadable(format!("the account would ignore the field `{name}`"))
}

/// A CosmosMsg drops the fields that it does not know, such as a mistyped `memo`.
fn lost_field<'a>(given: &'a Value, kept: &Value) -> Option<&'a str> {
    if let Some(items) = given.as_array() {
        return items.iter().enumerate().find_map(|(index, item)| lost_field(item, &kept[index]));
    }
    given.as_object()?.iter().find_map(|(name, field)| match kept.get(name) {
        Some(kept) => lost_field(field, kept),
        None => (!field.is_null()).then_some(name.as_str()),
    })
}
