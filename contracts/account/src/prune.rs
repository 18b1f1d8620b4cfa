//! Housekeeping. No answer and no verdict depends on it, and it can stop after any write, which
//! matters on Juno: there a hook that runs out of gas keeps what it wrote.

use cosmwasm_std::{BlockInfo, Response, Storage};
use subkey_api::bounds::{DEFAULT_PRUNE, MAX_PRUNE};

use crate::{
    error::Result,
    events::action,
    store::{account::Header, layout, queue, records, roster::Remains},
};

/// Records that one account deletes under Juno's hook, which has about 30,000 gas for the work.
pub const SMALL_PRUNE: u32 = 8;
/// Queues with nothing to delete that one run may pass over, if its limit is lower than this.
const MIN_VISITS: u32 = SMALL_PRUNE;

pub fn prune(storage: &mut dyn Storage, block: &BlockInfo, limit: Option<u32>) -> Result<Response> {
    let limit = limit.unwrap_or(DEFAULT_PRUNE).min(MAX_PRUNE);
    let mut run = Run { storage, limit, pruned: 0 };
    run.clear_dead_keys()?;
    run.clear_released(block)?;
    // An idle hook emits nothing, or it would do so in every block.
    Ok(match run.pruned {
        0 => Response::new(),
        pruned => action("prune").add_attribute("pruned", pruned.to_string()),
    })
}

struct Run<'a> {
    storage: &'a mut dyn Storage,
    limit: u32,
    /// Passes `limit` by less than [`Remains::RECORDS`], since a dead key's records go together.
    pruned: u32,
}

impl Run<'_> {
    fn is_spent(&self) -> bool {
        self.pruned >= self.limit
    }

    fn clear_dead_keys(&mut self) -> Result<()> {
        let header = Header::load(self.storage)?;
        while !self.is_spent() {
            let Some(remains) = Remains::first(self.storage, &header)? else { break };
            self.clear_prefix(&layout::queues(remains.number));
            self.clear_prefix(&layout::fees_and_nonces(remains.number));
            self.clear_prefix(&layout::recovery(remains.number));
            if !self.is_spent() {
                remains.clear(self.storage)?;
                self.pruned += Remains::RECORDS;
            }
        }
        Ok(())
    }

    fn clear_prefix(&mut self, prefix: &[u8]) {
        let (mut from, end) = (prefix.to_vec(), layout::end_of(prefix));
        while !self.is_spent() {
            let Some((key, _)) = records::first(self.storage, &from, &end) else { break };
            from = self.delete(&key);
        }
    }

    /// Goes once around the queues, from where the last run stopped.
    fn clear_released(&mut self, block: &BlockInfo) -> Result<()> {
        if self.is_spent() {
            return Ok(());
        }
        let cursor = records::get(self.storage, layout::PRUNE_CURSOR);
        let mut visits = self.limit.max(MIN_VISITS);
        let start = cursor.as_deref().unwrap_or(layout::ALL_QUEUES);
        let mut stop = self.scan(start, &layout::end_of(layout::ALL_QUEUES), block, &mut visits)?;
        if stop.is_none() && cursor.is_some() {
            stop = self.scan(layout::ALL_QUEUES, start, block, &mut visits)?;
        }
        if stop != cursor {
            match stop {
                Some(stop) => self.storage.set(layout::PRUNE_CURSOR, &stop),
                None => self.storage.remove(layout::PRUNE_CURSOR),
            }
        }
        Ok(())
    }

    /// Deletes the released entries in a range. If it has to stop early, returns the queue to go
    /// on with.
    fn scan(
        &mut self,
        start: &[u8],
        end: &[u8],
        block: &BlockInfo,
        visits: &mut u32,
    ) -> Result<Option<Vec<u8>>> {
        let mut from = start.to_vec();
        while from.as_slice() < end {
            let Some((key, _)) = records::first(self.storage, &from, end) else { break };
            let (queue, slot, release) = layout::split_entry(&key)?;
            if self.is_spent() || *visits == 0 {
                return Ok(Some(queue.to_vec()));
            }
            if queue::is_released(slot, release, block) {
                from = self.delete(&key);
            } else {
                from = layout::end_of(queue);
                *visits -= 1;
            }
        }
        Ok(None)
    }

    /// Returns where the next seek starts, so that it does not pass over what was just deleted.
    fn delete(&mut self, key: &[u8]) -> Vec<u8> {
        self.storage.remove(key);
        self.pruned += 1;
        layout::successor(key)
    }
}
