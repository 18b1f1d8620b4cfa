//! Guardians' proposals, one for each guardian.

use cosmwasm_std::{BlockInfo, Order, Storage, Timestamp};
use serde::{Deserialize, Serialize};
use subkey_api::{account::Recovery, bounds::RECOVERY_LAPSE_SECONDS};

use super::{account::Header, layout, records::decode_grown};
use crate::error::Result;

#[derive(Serialize, Deserialize)]
pub struct Proposal {
    pub recovery: Recovery,
    /// The limited key that had the credential when it was proposed.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub holder: Option<u64>,
}

/// The stored proposals of living guardians from number `start` on, lapsed or not.
pub fn from<'a>(
    storage: &'a dyn Storage,
    header: &Header,
    start: u64,
) -> impl Iterator<Item = Result<Proposal>> + use<'a> {
    let start = layout::recovery(start.max(header.first_number));
    let end = layout::end_of(layout::ALL_RECOVERIES);
    storage.range(Some(&start), Some(&end), Order::Ascending).map(|(_, value)| decode_grown(&value))
}

pub fn lapses_at(proposal: &Recovery) -> Timestamp {
    seconds_after(proposal.effective_at, RECOVERY_LAPSE_SECONDS)
}

pub fn has_lapsed(proposal: &Recovery, block: &BlockInfo) -> bool {
    block.time >= lapses_at(proposal)
}

pub fn seconds_after(time: Timestamp, seconds: u64) -> Timestamp {
    Timestamp::from_nanos(time.nanos().saturating_add(seconds.saturating_mul(1_000_000_000)))
}
