//! Guardians' proposals, one for each guardian.

use cosmwasm_std::{BlockInfo, Order, Storage, Timestamp};
use subkey_api::{account::Recovery, bounds::RECOVERY_LAPSE_SECONDS};

use super::{account::Header, layout, records::decode};
use crate::error::Result;

/// The stored proposals of living guardians from number `start` on, lapsed or not.
pub fn from<'a>(
    storage: &'a dyn Storage,
    header: &Header,
    start: u64,
) -> impl Iterator<Item = Result<Recovery>> + use<'a> {
    let start = layout::recovery(start.max(header.first_number));
    let end = layout::end_of(layout::ALL_RECOVERIES);
    storage.range(Some(&start), Some(&end), Order::Ascending).map(|(_, value)| decode(&value))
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
