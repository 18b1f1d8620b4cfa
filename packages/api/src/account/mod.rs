//! An account's messages and answers.

mod execute;
mod outcome;
mod query;
mod request;
mod sudo;

use cosmwasm_schema::cw_serde;

pub use self::{execute::*, outcome::*, query::*, request::*, sudo::*};
use crate::Credential;

#[cw_serde]
#[serde(deny_unknown_fields)]
#[schemaifier(mute_warnings)]
pub struct InstantiateMsg {
    /// Becomes full-access key 0.
    pub master: Credential,
    /// Set by a registry to its own address. No other value is accepted.
    pub registry: Option<String>,
}

#[cw_serde]
pub struct MigrateMsg {}
