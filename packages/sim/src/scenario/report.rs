//! What happened in a scenario, as data. Names stand in place of addresses throughout.
//!
//! Text in a report may come from the file: escape it before it reaches a terminal.

use serde::Serialize;
use serde_json::Value;
use subkey_api::{Ceiling, Code};

#[derive(Debug, Serialize)]
#[non_exhaustive]
pub struct Report {
    pub about: Option<String>,
    pub steps: Vec<StepReport>,
    /// Steps left out because an account or token that they may need was not made.
    pub skipped: usize,
}

impl Report {
    /// Whether every expectation held.
    pub fn passed(&self) -> bool {
        self.steps.iter().all(|step| step.mismatch.is_none())
    }
}

#[derive(Debug, Serialize)]
#[non_exhaustive]
pub struct StepReport {
    /// Counted from 1.
    pub step: usize,
    /// The chain's time after the step, in RFC 3339.
    pub time: String,
    pub elapsed_seconds: u64,
    pub who: Option<String>,
    /// In plain words, such as `sends 60uatom to bob`.
    pub what: String,
    pub verdict: Verdict,
    /// Set when a Subkey contract refused.
    pub code: Option<Code>,
    /// The error's text, unless the verdict is `ok`.
    pub text: Option<String>,
    /// A query's answer.
    pub answer: Option<Value>,
    /// How the step departed from what was expected of it.
    pub mismatch: Option<String>,
    /// That of the limited key that acted or, after a wait, of the last one to act.
    pub allowance: Option<KeyAllowance>,
    pub gas: Option<u64>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Verdict {
    Ok,
    Refused,
    /// A relayed request passed the account's checks, paid its fee, and then failed.
    Failed,
    /// The node cannot run it, so nothing is known of what a chain would say.
    Unsupported,
}

#[derive(Debug, Serialize)]
#[non_exhaustive]
pub struct KeyAllowance {
    pub account: String,
    pub key: String,
    pub sub_key_number: u64,
    pub assets: Vec<AssetLeft>,
}

#[derive(Debug, Serialize)]
#[non_exhaustive]
pub struct AssetLeft {
    /// For a loss limit, its window in the form `loss (24h)`.
    pub denom: String,
    pub allowance: Ceiling,
    pub remaining: Ceiling,
}
