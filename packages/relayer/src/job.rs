//! A request that has been taken. The journal stores it as JSON, so a change needs a migration.

use anyhow::Result;
use cosmrs::Any;
use cosmwasm_std::{Binary, Coin};
use cw_utils::Expiration;
use serde::{Deserialize, Serialize};
use subkey_api::{Credential, Proof, account, registry};
use subkey_node::draft::execute;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Job {
    pub id: String,
    pub account: String,
    pub task: Task,
    /// The only payer that can send it.
    pub payer: Option<String>,
    /// What a transaction of its own would need.
    pub gas: u64,
    /// The gas that its signed fee pays for, or that a budget has given it.
    pub cover: u64,
    pub is_free: bool,
    /// An owner takes a right away, so the account's other keys wait.
    pub is_urgent: bool,
    /// It cannot have run before this block.
    pub since: u64,
    /// Of the body that brought it.
    pub bytes: usize,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Task {
    Relay(Signed),
    Create { registry: String, master: Credential, salt: Option<Binary>, funds: Vec<Coin> },
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Signed {
    pub request: Binary,
    pub proof: Proof,
    pub key: u64,
    pub lane: u32,
    pub nonce: u64,
    pub expires: Expiration,
}

/// An account, and the number of one of its keys. A creation has none.
pub type Key = (String, Option<u64>);

impl Job {
    pub fn signed(&self) -> Option<&Signed> {
        match &self.task {
            Task::Relay(signed) => Some(signed),
            Task::Create { .. } => None,
        }
    }

    pub fn key(&self) -> Key {
        (self.account.clone(), self.signed().map(|it| it.key))
    }

    pub fn has_key_of(&self, other: &Self) -> bool {
        let number = |job: &Self| job.signed().map(|it| it.key);
        self.account == other.account && number(self) == number(other)
    }

    /// How many nonces this one is after `other`, if both are in one lane.
    pub fn steps_after(&self, other: &Self) -> Option<u64> {
        let (own, theirs) = self.signed().zip(other.signed())?;
        let is_one_lane = self.has_key_of(other) && own.lane == theirs.lane;
        own.nonce.checked_sub(theirs.nonce).filter(|_| is_one_lane)
    }

    pub fn message(&self, payer: &str) -> Result<Any> {
        Ok(match self.task.clone() {
            Task::Relay(Signed { request, proof, .. }) => {
                execute(payer, &self.account, &account::ExecuteMsg::Relay { request, proof }, &[])?
            }
            Task::Create { registry, master, salt, funds } => {
                let msg =
                    registry::ExecuteMsg::CreateSubKeyAccountWithoutPrivateKey { master, salt };
                execute(payer, &registry, &msg, &funds)?
            }
        })
    }
}

#[cfg(test)]
pub mod tests {
    use super::*;

    /// Its id is `a0` for nonce 0 of account `a`, and has a `'` for each key after the first.
    pub fn job(account: &str, key: u64, nonce: u64) -> Job {
        let (request, proof) = (Binary::default(), Proof::Ed25519(Binary::default()));
        let signed = Signed { request, proof, key, lane: 0, nonce, expires: Expiration::Never {} };
        Job {
            id: format!("{account}{nonce}{}", "'".repeat(key as usize)),
            account: account.to_owned(),
            task: Task::Relay(signed),
            payer: None,
            gas: 200_000,
            cover: 200_000,
            is_free: false,
            is_urgent: false,
            since: 1,
            bytes: 500,
        }
    }
}
