//! What `subkey-relayer` is asked and what it answers, and a client for it.

use std::time::Duration;

use cosmwasm_std::{Binary, Coin, to_hex};
use serde::{Deserialize, Serialize, de::DeserializeOwned};
use serde_json::json;
use sha2::{Digest, Sha256};
use subkey_api::{Proof, account::ExecuteMsg};

use crate::Node;

const MAX_ANSWER_BYTES: u64 = 1 << 20;

/// A request's id at every relayer. It leaves out the proof, since one consent can have several.
pub fn request_id(request: &[u8]) -> String {
    to_hex(Sha256::digest(request))
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Quote {
    pub fee: Vec<Coin>,
    /// A request that names it cannot have its fee taken by another.
    pub relayer: String,
}

impl Quote {
    pub fn new(fee: Vec<Coin>, relayer: String) -> Self {
        Self { fee, relayer }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Status {
    #[default]
    Pending,
    Done,
    /// It has paid its fee and used its nonce, and its messages had no effect.
    Failed,
    Refused,
    Expired,
}

/// What has become of a request.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Standing {
    pub status: Status,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub tx: Option<String>,
    /// The position in `tx` of the message that relayed it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub msg_index: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub code: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub message: Option<String>,
}

/// The body of every answer that is not a success.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Complaint {
    /// The account's refusal code, or one of the relayer's own.
    pub code: String,
    pub message: String,
    /// With `fee_too_low`: a fee that would do.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub fee: Option<Vec<Coin>>,
}

impl Complaint {
    pub fn new(code: impl ToString, message: impl Into<String>) -> Self {
        Self { code: code.to_string(), message: message.into(), fee: None }
    }
}

/// The text may come from the relayer, so escape it before it reaches a terminal.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    #[error("the relayer's address is not an http or https address")]
    BadUrl,
    /// It has not taken the request, for a reason of the request's own.
    #[error("{}: {}", .0.code, .0.message)]
    Refused(Complaint),
    /// It has not taken the request, and may later.
    #[error("the relayer cannot serve now: {}: {}", .0.code, .0.message)]
    Busy(Complaint),
    /// It may have taken the request.
    #[error("the relayer at {url} gave no answer: {cause}")]
    NoAnswer { url: String, cause: String },
}

/// Every call blocks.
#[derive(Clone)]
pub struct Relayer {
    /// For its address and its HTTP client.
    server: Node,
}

impl Relayer {
    /// `patience` is how long to wait for one answer.
    pub fn new(url: &str, patience: Duration) -> Result<Self, Error> {
        Ok(Self { server: Node::new(url).map_err(|_| Error::BadUrl)?.with_patience(patience) })
    }

    pub fn quote(
        &self,
        account: &str,
        sub_key_number: u64,
        msg: &ExecuteMsg,
    ) -> Result<Quote, Error> {
        let body = json!({"account": account, "sub_key_number": sub_key_number, "msg": msg});
        self.call("quote", Some(body.to_string()))
    }

    /// Hands a request in. Doing so again is harmless.
    pub fn relay(&self, account: &str, request: &Binary, proof: &Proof) -> Result<(), Error> {
        let body = json!({"account": account, "request": request, "proof": proof});
        self.call::<serde::de::IgnoredAny>("relay", Some(body.to_string())).map(drop)
    }

    /// `id` is a [`request_id`].
    pub fn standing(&self, id: &str) -> Result<Standing, Error> {
        self.call(&format!("requests/{id}"), None)
    }

    fn call<R: DeserializeOwned>(&self, route: &str, body: Option<String>) -> Result<R, Error> {
        let Node { uri, agent, patience } = &self.server;
        let url = format!("{}/v1/{route}", uri.to_string().trim_end_matches('/'));
        let no_answer = |cause: String| Error::NoAnswer { url: self.server.name(), cause };
        let answer = match body {
            Some(body) => {
                let post = agent.post(url).content_type("application/json");
                post.config().timeout_global(Some(*patience)).build().send(body)
            }
            None => agent.get(url).config().timeout_global(Some(*patience)).build().call(),
        };
        let mut answer = answer.map_err(|error| no_answer(error.to_string()))?;
        let body = answer.body_mut().with_config().limit(MAX_ANSWER_BYTES).read_to_vec();
        let (status, body) = (answer.status(), body.map_err(|error| no_answer(error.to_string()))?);
        let unreadable = |_| no_answer(format!("it said HTTP {status}, and not as a relayer does"));
        if status.is_success() {
            return serde_json::from_slice(&body).map_err(unreadable);
        }
        let complaint = serde_json::from_slice(&body).map_err(unreadable)?;
        let may_pass = status.is_server_error() || matches!(status.as_u16(), 408 | 429);
        Err(if may_pass { Error::Busy(complaint) } else { Error::Refused(complaint) })
    }
}
