//! The spent queue: one for each meter of each key, ordered by release.
//!
//! An entry holds its own amount and the running total before it, so
//!
//! ```text
//! used = total after the newest entry - total before the oldest unreleased entry
//! ```
//!
//! Released entries take no part in that, and can be deleted in any order or never.

use std::ops::RangeInclusive;

use cosmwasm_std::{BlockInfo, Record, Storage, Timestamp, Uint256};
use cw_utils::Expiration;
use subkey_api::{Refusal, Window};
use subkey_policy::Release;

use super::{
    layout,
    records::{first, last},
};
use crate::error::{Result, corrupt};

/// The slot tells a queue's clock, so that pruning needs to read nothing but entries.
const TIME_SLOTS: RangeInclusive<u8> = 0..=191;
const HEIGHT_SLOTS: RangeInclusive<u8> = 192..=255;

/// The release of an entry in a lifetime window.
const NEVER: u64 = u64::MAX;

/// The slots that a queue with this window can have.
pub fn slots_for(window: Window) -> RangeInclusive<u8> {
    match window {
        Window::Blocks(_) => HEIGHT_SLOTS,
        Window::Seconds(_) | Window::Lifetime {} => TIME_SLOTS,
    }
}

fn now(slot: u8, block: &BlockInfo) -> u64 {
    if HEIGHT_SLOTS.contains(&slot) { block.height } else { block.time.nanos() }
}

pub fn is_released(slot: u8, release: u64, block: &BlockInfo) -> bool {
    release != NEVER && release <= now(slot, block)
}

#[derive(Clone, Copy, Debug)]
pub struct Entry {
    pub slot: u8,
    /// In nanoseconds or blocks, as the slot says.
    release: u64,
    before: Uint256,
    pub amount: Uint256,
}

impl Entry {
    pub fn read((key, value): &Record) -> Result<Self> {
        let (_, slot, release) = layout::split_entry(key)?;
        let (before, rest) = layout::take_trimmed(value)?;
        let (amount, _) = layout::take_trimmed(rest)?;
        let (before, amount) = (Uint256::from_be_bytes(before), Uint256::from_be_bytes(amount));
        Ok(Self { slot, release, before, amount })
    }

    pub fn expiration(&self) -> Expiration {
        match self.release {
            NEVER => Expiration::Never {},
            height if HEIGHT_SLOTS.contains(&self.slot) => Expiration::AtHeight(height),
            nanos => Expiration::AtTime(Timestamp::from_nanos(nanos)),
        }
    }

    /// Totals wrap, since a busy queue's would otherwise grow for ever. Their difference is still
    /// exact, because no window holds more than `Uint256::MAX`.
    fn after(&self) -> Uint256 {
        self.before.wrapping_add(self.amount)
    }

    fn write(&self, storage: &mut dyn Storage, queue: &[u8]) {
        let mut value = Vec::new();
        layout::push_trimmed(&mut value, &self.before.to_be_bytes());
        layout::push_trimmed(&mut value, &self.amount.to_be_bytes());
        storage.set(&layout::entry(queue, self.release), &value);
    }
}

/// One queue as it stands in this block.
#[derive(Clone, Debug)]
pub struct Queue {
    prefix: Vec<u8>,
    pub slot: u8,
    /// The oldest and the newest unreleased entry.
    live: Option<(Entry, Entry)>,
    /// A released entry that came up on the way.
    stale: Option<Vec<u8>>,
}

impl Queue {
    /// Takes three seeks at most, however long the queue is.
    pub fn read(storage: &dyn Storage, number: u64, slot: u8, block: &BlockInfo) -> Result<Self> {
        let prefix = layout::queue(number, slot);
        let end = layout::end_of(&prefix);
        let mut queue = Self { prefix, slot, live: None, stale: None };

        let Some(record) = last(storage, &queue.prefix, &end) else { return Ok(queue) };
        let newest = Entry::read(&record)?;
        if is_released(slot, newest.release, block) {
            queue.stale = Some(record.0);
            return Ok(queue);
        }
        let record = first(storage, &queue.prefix, &end).ok_or_else(corrupt)?;
        let mut oldest = Entry::read(&record)?;
        if is_released(slot, oldest.release, block) {
            queue.stale = Some(record.0);
            let unreleased = layout::entry(&queue.prefix, now(slot, block).saturating_add(1));
            oldest = Entry::read(&first(storage, &unreleased, &end).ok_or_else(corrupt)?)?;
        }
        queue.live = Some((oldest, newest));
        Ok(queue)
    }

    pub fn used(&self) -> Uint256 {
        let used = |(oldest, newest): (Entry, Entry)| newest.after().wrapping_sub(oldest.before);
        self.live.map(used).unwrap_or_default()
    }

    pub fn next_release(&self) -> Option<Release> {
        self.live.map(|(oldest, _)| Release { amount: oldest.amount, at: oldest.expiration() })
    }

    /// Counts `amount` for one window from now, and deletes a released entry if there is one, so
    /// that a queue never outgrows its busiest window.
    pub fn push(
        &self,
        storage: &mut dyn Storage,
        window: Window,
        block: &BlockInfo,
        amount: Uint256,
    ) -> Result<()> {
        let overflow = |_| Refusal::invalid("the amounts within one window overflow");
        self.used().checked_add(amount).map_err(overflow)?;
        let release = match window {
            Window::Seconds(seconds) => {
                block.time.nanos().saturating_add(seconds.saturating_mul(1_000_000_000))
            }
            Window::Blocks(blocks) => block.height.saturating_add(blocks),
            Window::Lifetime {} => NEVER,
        };
        let entry = match self.live {
            // Uses in one block share an entry. So do those after a chain has restarted its
            // heights, which keeps the entries in the order of their totals.
            Some((_, newest)) if newest.release >= release => {
                Entry { amount: newest.amount.checked_add(amount).map_err(overflow)?, ..newest }
            }
            live => {
                let before = live.map(|(_, newest)| newest.after()).unwrap_or_default();
                Entry { slot: self.slot, release, before, amount }
            }
        };
        entry.write(storage, &self.prefix);
        if let Some(stale) = &self.stale {
            storage.remove(stale);
        }
        Ok(())
    }
}

/// Takes back `amount` of what was pushed in this block, which is in the newest entry.
pub fn refund(storage: &mut dyn Storage, number: u64, slot: u8, amount: Uint256) -> Result<()> {
    let prefix = layout::queue(number, slot);
    // The key may have been deleted and pruned since.
    let Some(record) = last(storage, &prefix, &layout::end_of(&prefix)) else { return Ok(()) };
    let mut newest = Entry::read(&record)?;
    newest.amount = newest.amount.checked_sub(amount).map_err(|_| corrupt())?;
    if newest.amount.is_zero() {
        storage.remove(&record.0);
    } else {
        newest.write(storage, &prefix);
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use cosmwasm_std::testing::{MockStorage, mock_env};

    use super::*;

    fn spend(storage: &mut MockStorage, height: u64, amount: Uint256) -> Result<Uint256> {
        let block = BlockInfo { height, ..mock_env().block };
        let slot = *HEIGHT_SLOTS.start();
        Queue::read(storage, 1, slot, &block)?.push(storage, Window::Blocks(2), &block, amount)?;
        Ok(Queue::read(storage, 1, slot, &block)?.used())
    }

    #[test]
    fn the_count_stays_exact_when_totals_wrap() {
        let (mut storage, half) = (MockStorage::new(), Uint256::MAX >> 1);
        spend(&mut storage, 1, half).unwrap();
        for height in 2..10 {
            assert_eq!(spend(&mut storage, height, half), Ok(half + half));
        }
        assert!(spend(&mut storage, 9, 2u8.into()).is_err());
    }

    #[test]
    fn a_restart_of_heights_forgets_nothing() {
        let mut storage = MockStorage::new();
        spend(&mut storage, 1_000, 5u8.into()).unwrap();
        assert_eq!(spend(&mut storage, 1, 7u8.into()), Ok(12u8.into()));
    }
}
