//! CometBFT's JSON-RPC.

use std::time::Duration;

use anyhow::{Context, Result, bail};
use base64::{Engine, prelude::BASE64_STANDARD};
use serde_json::{Value, json};

/// Above the node's own wait for a transaction.
const TIMEOUT: Duration = Duration::from_secs(90);

#[derive(Clone)]
pub struct Rpc {
    url: String,
    agent: ureq::Agent,
}

impl Rpc {
    pub fn new(url: String) -> Self {
        // No proxy, since the node is local; no kept connections, since it may restart.
        let config = ureq::Agent::config_builder()
            .proxy(None)
            .max_idle_connections(0)
            .http_status_as_error(false)
            .timeout_global(Some(TIMEOUT));
        Self { url, agent: config.build().into() }
    }

    pub fn call(&self, method: &str, params: Value) -> Result<Value> {
        let request = json!({"jsonrpc": "2.0", "id": 1, "method": method, "params": params});
        let mut response = (self.agent.post(&self.url).send(request.to_string()))
            .with_context(|| format!("the node at {} does not answer", self.url))?;
        let mut response: Value = serde_json::from_slice(&response.body_mut().read_to_vec()?)?;
        if let Some(error) = response.get("error") {
            bail!("the node refused `{method}`: {error}");
        }
        Ok(response["result"].take())
    }
}

pub fn to_base64(bytes: &[u8]) -> String {
    BASE64_STANDARD.encode(bytes)
}

/// The node writes no bytes as null.
pub fn bytes(field: &Value) -> Result<Vec<u8>> {
    Ok(BASE64_STANDARD.decode(text(field))?)
}

/// The node writes 64-bit numbers as strings.
pub fn number(field: &Value) -> Result<u64> {
    text(field).parse().with_context(|| format!("{field} is not a number"))
}

pub fn text(field: &Value) -> &str {
    field.as_str().unwrap_or_default()
}
