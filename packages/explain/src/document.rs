//! Tells apart the kinds of JSON that can be explained.

use cosmwasm_std::{Binary, from_json};
use serde_json::Value;
use subkey_api::account::{ExecuteMsg, Request, SubKey, SubKeysResponse};
use subkey_api::bounds::MAX_REQUEST_BYTES;
use subkey_api::{Permission, Proof, registry};
use subkey_policy::check_len;

use crate::{Error, Messages, Result, json::typed};

#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Document {
    Permission(Permission),
    /// The answer to a query for one key or for many.
    Keys(Vec<SubKey>),
    Creation(registry::ExecuteMsg),
    /// Any message to an account but `relay`.
    Message(ExecuteMsg),
    Request(Request),
    Relay(Relay),
    /// The SDK's JSON of a transaction, or of its messages.
    Transaction(Messages),
}

#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Relay {
    /// What was signed.
    pub bytes: Binary,
    pub request: Request,
    pub proof: Proof,
}

impl Document {
    pub fn read(mut json: Value) -> Result<Self> {
        if Messages::is_from_sdk(&json) {
            return Messages::read(json).map(Self::Transaction);
        }
        // wasmd wraps a query's answer.
        if json.as_object().is_some_and(|fields| fields.len() == 1)
            && let Some(answer) = json.get_mut("data")
        {
            json = answer.take();
        }
        let fields =
            json.as_object().ok_or_else(|| Error::unreadable("the JSON is not an object"))?;
        let has = |names: &[&str]| names.iter().any(|name| fields.contains_key(*name));
        Ok(if has(&["full_access", "limited", "guardian"]) {
            Self::Permission(typed(json)?)
        } else if has(&["sub_keys"]) {
            Self::Keys(typed::<SubKeysResponse>(json)?.sub_keys)
        } else if has(&["status"]) {
            Self::Keys(vec![typed(json)?])
        } else if has(&["create_sub_key_account", "create_sub_key_account_without_private_key"]) {
            Self::Creation(typed(json)?)
        } else if has(&["chain_id", "msg"]) {
            Self::Request(typed(json)?)
        } else {
            match typed(json)? {
                ExecuteMsg::Relay { request: bytes, proof } => {
                    Self::Relay(Relay { request: read_request(&bytes)?, bytes, proof })
                }
                message => Self::Message(message),
            }
        })
    }
}

/// With the account's own types, so that what is shown is what would run.
pub fn read_request(bytes: &[u8]) -> Result<Request> {
    check_len("bytes of request", bytes.len(), MAX_REQUEST_BYTES)?;
    from_json(bytes)
        .map_err(|error| Error::unreadable(format!("the request cannot be read: {error}")))
}
