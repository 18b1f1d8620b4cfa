use cosmwasm_schema::{QueryResponses, cw_serde};
use cosmwasm_std::{Addr, Binary, Coin, CosmosMsg, Timestamp, Uint256};
use cw_utils::Expiration;

use super::ExecuteMsg;
use crate::{Ceiling, Credential, Meter, Permission, Refusal, Window};

#[cw_serde]
#[derive(QueryResponses)]
#[serde(deny_unknown_fields)]
#[schemaifier(mute_warnings)]
pub enum QueryMsg {
    #[returns(AccountResponse)]
    Account {},
    #[returns(SubKey)]
    SubKey { sub_key_number: u64 },
    #[returns(SubKey)]
    SubKeyByCredential { credential: Credential },
    /// Keys in the order of their numbers. Large keys make a page shorter than its `limit`, so the
    /// list ends only with an empty page.
    #[returns(SubKeysResponse)]
    SubKeys { start_after: Option<u64>, limit: Option<u32> },
    /// One item for each asset in the key's daily allowance; none for a full-access key.
    #[returns(SpendableResponse)]
    Spendable { sub_key_number: u64 },
    /// A key's entries as stored, released or not. `start_after` is an entry's `cursor`.
    #[returns(SpentQueueResponse)]
    SpentQueue { sub_key_number: u64, start_after: Option<Binary>, limit: Option<u32> },
    /// The nonce of the next request in a lane, which is lane 0 by default.
    #[returns(NonceResponse)]
    Nonce { sub_key_number: u64, lane: Option<u32> },
    /// Guardians' proposals that have not lapsed, in the order of the guardians' numbers.
    #[returns(RecoveriesResponse)]
    Recoveries { start_after: Option<u64>, limit: Option<u32> },
    /// For a sponsor: what the account is asking it to pay for at this moment.
    #[returns(PendingChargesResponse)]
    PendingCharges {},
    /// What the account would say to a request, which need not be signed.
    #[returns(DryRunReport)]
    DryRun(Box<DryRun>),
    /// cw1's `can_execute`.
    #[returns(CanExecuteResponse)]
    CanExecute { sender: String, msg: CosmosMsg },
    /// One item for each of the key's own loss limits.
    #[returns(LossesResponse)]
    Losses { sub_key_number: u64 },
}

#[cw_serde]
pub struct AccountResponse {
    pub registry: Option<Addr>,
    pub sub_key_count: u32,
    pub sub_key_limit: u32,
    pub next_sub_key_number: u64,
    pub ante_hook: bool,
    pub wallet: Option<Addr>,
    /// What all gas keys hold between them.
    pub prepaid: Vec<Coin>,
    /// Set once the account is destroyed.
    pub refund_address: Option<Addr>,
}

#[cw_serde]
pub struct SubKey {
    pub sub_key_number: u64,
    pub credential: Credential,
    pub label: Option<String>,
    pub permission: Permission,
    pub status: KeyStatus,
    /// The limited key that added it, if one did.
    pub parent: Option<u64>,
    pub lanes: u32,
    /// Set for a gas key.
    pub prepaid: Option<Vec<Coin>>,
}

#[cw_serde]
#[derive(Copy, Eq)]
pub enum KeyStatus {
    Active,
    /// Its `not_before` has not come.
    Pending,
    Expired,
}

#[cw_serde]
pub struct SubKeysResponse {
    pub sub_keys: Vec<SubKey>,
}

#[cw_serde]
pub struct SpendableResponse {
    pub assets: Vec<SpendableAsset>,
}

#[cw_serde]
pub struct SpendableAsset {
    pub denom: String,
    pub allowance: Ceiling,
    /// Within the last 24 hours.
    pub spent: Uint256,
    pub remaining: Ceiling,
    /// The most that one message can move now, given also the balance and the key's other limits.
    pub spendable: Uint256,
    /// When the oldest spend that still counts is released.
    pub next_release: Option<Timestamp>,
}

#[cw_serde]
pub struct SpentQueueResponse {
    pub entries: Vec<SpentEntry>,
}

/// What one meter counted in one block.
#[cw_serde]
pub struct SpentEntry {
    pub meter: Meter,
    pub amount: Uint256,
    pub release: Expiration,
    pub cursor: Binary,
}

#[cw_serde]
pub struct RecoveriesResponse {
    pub recoveries: Vec<Recovery>,
}

#[cw_serde]
pub struct Recovery {
    /// The guardian's.
    pub sub_key_number: u64,
    pub credential: Credential,
    pub effective_at: Timestamp,
}

#[cw_serde]
pub struct PendingChargesResponse {
    /// The [`Charges::digest`](crate::dapp::Charges::digest) of the call under way.
    pub digest: Option<Binary>,
}

#[cw_serde]
pub struct NonceResponse {
    pub nonce: u64,
}

/// A request, of which only the key and the message are required. What is given is checked.
#[cw_serde]
#[serde(deny_unknown_fields)]
#[schemaifier(mute_warnings)]
pub struct DryRun {
    pub sub_key_number: u64,
    pub msg: ExecuteMsg,
    #[serde(default)]
    pub fee: Vec<Coin>,
    pub chain_id: Option<String>,
    pub account: Option<String>,
    pub lane: Option<u32>,
    pub nonce: Option<u64>,
    pub expires: Option<Expiration>,
    pub relayer: Option<String>,
    /// A query cannot ask the sponsor, so it is taken to agree.
    pub sponsor: Option<String>,
}

/// The account's own verdict. A message that passes can still fail on the chain, for want of
/// funds for example.
#[cw_serde]
pub struct DryRunResponse {
    pub charges: Vec<Charge>,
    pub refusal: Option<Refusal>,
}

/// The account's own verdict: a [`DryRunResponse`], and what cannot be known before the messages run.
#[cw_serde]
#[schemars(rename = "DryRunResponse")]
#[non_exhaustive]
pub struct DryRunReport {
    pub charges: Vec<Charge>,
    pub refusal: Option<Refusal>,
    /// The request's loss is measured on the balances afterwards. It is not among the `charges`, and
    /// may still be too much.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub loss_unknown: bool,
}

impl DryRunReport {
    pub fn allowed(charges: Vec<Charge>, loss_unknown: bool) -> Self {
        Self { charges, refusal: None, loss_unknown }
    }

    pub fn refused(refusal: Refusal) -> Self {
        Self { charges: Vec::new(), refusal: Some(refusal), loss_unknown: false }
    }
}

#[cw_serde]
#[derive(Default)]
#[non_exhaustive]
pub struct LossesResponse {
    pub losses: Vec<LossStanding>,
}

#[cw_serde]
#[non_exhaustive]
pub struct LossStanding {
    pub window: Window,
    pub limit: Uint256,
    /// Within the window.
    pub lost: Uint256,
    pub remaining: Uint256,
    /// When the oldest loss that still counts is released.
    pub next_release: Option<Expiration>,
}

impl LossStanding {
    pub fn new(
        window: Window,
        limit: Uint256,
        lost: Uint256,
        next_release: Option<Expiration>,
    ) -> Self {
        Self { window, limit, lost, remaining: limit.saturating_sub(lost), next_release }
    }
}

#[cw_serde]
pub struct Charge {
    pub sub_key_number: u64,
    pub meter: Meter,
    pub amount: Uint256,
}

#[cw_serde]
pub struct CanExecuteResponse {
    pub can_execute: bool,
}
