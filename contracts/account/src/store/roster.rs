//! Finds keys without reading their permissions, which can be large.
//!
//! The roster sorts keys onto shelves: deleted keys first, then limited keys by generation, then
//! lasting keys. So the living are two ranges, and so is all that awaits pruning.

use cosmwasm_std::{Order, Storage};

use super::{
    account::Header,
    keys::{Class, Key},
    layout::{self, DELETED_SHELF, LASTING_SHELF},
    records::{first, get, load},
};
use crate::error::Result;

/// A key's number and identity.
type Line = (u64, Vec<u8>);

/// The first `limit` keys on a shelf from number `start` on.
pub fn shelved(storage: &dyn Storage, shelf: u64, start: u64, limit: usize) -> Result<Vec<Line>> {
    let (start, end) = (layout::roster(shelf, start), layout::end_of(&layout::shelf(shelf)));
    let mut lines = Vec::new();
    for (line, identity) in storage.range(Some(&start), Some(&end), Order::Ascending).take(limit) {
        lines.push((layout::roster_number(&line)?, identity));
    }
    Ok(lines)
}

/// The first `limit` living keys from number `start` on.
pub fn living(
    storage: &dyn Storage,
    header: &Header,
    start: u64,
    limit: usize,
) -> Result<Vec<Line>> {
    let start = start.max(header.first_number);
    let mut lines = shelved(storage, header.generation, start, limit)?;
    for line in shelved(storage, LASTING_SHELF, start, limit)? {
        lines.insert(lines.partition_point(|(other, _)| *other < line.0), line);
    }
    lines.truncate(limit);
    Ok(lines)
}

/// The number and class of the living key that has this identity.
pub fn holder(
    storage: &dyn Storage,
    header: &Header,
    identity: &[u8],
) -> Result<Option<(u64, Class)>> {
    let Some(number) = load(storage, &layout::identity(identity))? else { return Ok(None) };
    let is_on = |shelf| get(storage, &layout::roster(shelf, number)).is_some();
    Ok(if is_on(header.generation) {
        Some((number, Class::Limited))
    } else if is_on(LASTING_SHELF) {
        Key::find(storage, header, number)?.map(|key| (number, key.class()))
    } else {
        None
    })
}

/// The identity of every key, living or not, since the account last changed hands. `None` if some
/// have been pruned, or if there have been more than `limit`.
pub fn every_identity(
    storage: &dyn Storage,
    header: &Header,
    limit: usize,
) -> Result<Option<Vec<Vec<u8>>>> {
    let (start, end) = (layout::shelf(DELETED_SHELF), layout::end_of(layout::ALL_ROSTER));
    let mut identities = Vec::new();
    for (line, identity) in storage.range(Some(&start), Some(&end), Order::Ascending).take(limit) {
        if layout::roster_number(&line)? >= header.first_number {
            identities.push(identity);
        }
    }
    let added = header.next_number.saturating_sub(header.first_number);
    Ok((identities.len() as u64 == added).then_some(identities))
}

/// A deleted or revoked key that still has records.
pub struct Remains {
    pub number: u64,
    line: Vec<u8>,
    identity: Vec<u8>,
}

impl Remains {
    /// The records that [`Self::clear`] deletes.
    pub const RECORDS: u32 = 4;

    pub fn first(storage: &dyn Storage, header: &Header) -> Result<Option<Self>> {
        let limited = first(storage, layout::ALL_ROSTER, &layout::shelf(header.generation));
        let lasting = || {
            let end = layout::roster(LASTING_SHELF, header.first_number);
            first(storage, &layout::shelf(LASTING_SHELF), &end)
        };
        let Some((line, identity)) = limited.or_else(lasting) else { return Ok(None) };
        Ok(Some(Self { number: layout::roster_number(&line)?, line, identity }))
    }

    /// The roster line goes last, so that a run that is cut short is taken up again.
    pub fn clear(self, storage: &mut dyn Storage) -> Result<()> {
        // The credential may have been added again under a new number.
        let index = layout::identity(&self.identity);
        if load(storage, &index)? == Some(self.number) {
            storage.remove(&index);
        }
        storage.remove(&layout::key(self.number));
        storage.remove(&layout::profile(self.number));
        storage.remove(&self.line);
        Ok(())
    }
}
