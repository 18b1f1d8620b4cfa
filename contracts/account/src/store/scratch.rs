//! Storage that keeps its writes to itself, so that a query can run the real request.

use std::{cmp::Ordering, iter};

use cosmwasm_std::{Deps, DepsMut, Order, Record, Storage};

/// With the 33 bytes that the chain puts before each key.
const WRITE_GAS: u64 = 2_000 + 33 * BYTE_GAS;
const BYTE_GAS: u64 = 30;
const DELETE_GAS: u64 = 1_000;

pub struct Scratch<'a> {
    base: &'a dyn Storage,
    /// Sorted by key; `None` is a deletion. One request writes few records.
    writes: Vec<(Vec<u8>, Option<Vec<u8>>)>,
    gas: u64,
}

impl<'a> Scratch<'a> {
    fn over(base: &'a dyn Storage) -> Self {
        Self { base, writes: Vec::new(), gas: 0 }
    }

    /// Runs `action` on scratch storage over that of `deps`. Also returns what its writes would
    /// have cost at the SDK's default prices.
    pub fn run<T>(deps: Deps, action: impl FnOnce(DepsMut) -> T) -> (T, u64) {
        let mut scratch = Scratch::over(deps.storage);
        let result =
            action(DepsMut { storage: &mut scratch, api: deps.api, querier: deps.querier });
        (result, scratch.gas)
    }

    fn position(&self, key: &[u8]) -> Result<usize, usize> {
        self.writes.binary_search_by(|(written, _)| written.as_slice().cmp(key))
    }

    fn write(&mut self, key: &[u8], value: Option<Vec<u8>>) {
        let written = |value: &Vec<u8>| WRITE_GAS + BYTE_GAS * (key.len() + value.len()) as u64;
        self.gas = self.gas.saturating_add(value.as_ref().map_or(DELETE_GAS, written));
        match self.position(key) {
            Ok(at) => self.writes[at].1 = value,
            Err(at) => self.writes.insert(at, (key.to_vec(), value)),
        }
    }
}

impl Storage for Scratch<'_> {
    fn get(&self, key: &[u8]) -> Option<Vec<u8>> {
        self.position(key).map_or_else(|_| self.base.get(key), |at| self.writes[at].1.clone())
    }

    fn range<'b>(
        &'b self,
        start: Option<&[u8]>,
        end: Option<&[u8]>,
        order: Order,
    ) -> Box<dyn Iterator<Item = Record> + 'b> {
        let within = |key: &[u8]| start.is_none_or(|s| s <= key) && end.is_none_or(|e| key < e);
        let mut written: Vec<Record> = (self.writes.iter())
            .filter(|(key, _)| within(key))
            .filter_map(|(key, value)| Some((key.clone(), value.clone()?)))
            .collect();
        let earlier = match order {
            Order::Ascending => Ordering::Less,
            Order::Descending => {
                written.reverse();
                Ordering::Greater
            }
        };
        let mut written = written.into_iter().peekable();
        let untouched = |(key, _): &Record| self.position(key).is_err();
        let mut base = self.base.range(start, end, order).filter(untouched).peekable();
        Box::new(iter::from_fn(move || {
            let next_of_base = base.peek();
            written
                .next_if(|(key, _)| next_of_base.is_none_or(|(other, _)| key.cmp(other) == earlier))
                .or_else(|| base.next())
        }))
    }

    fn set(&mut self, key: &[u8], value: &[u8]) {
        self.write(key, Some(value.to_vec()));
    }

    fn remove(&mut self, key: &[u8]) {
        self.write(key, None);
    }
}

#[cfg(test)]
mod tests {
    use cosmwasm_std::testing::MockStorage;

    use super::*;

    #[test]
    fn reads_like_storage_that_took_the_writes() {
        let (mut base, mut plain) = (MockStorage::new(), MockStorage::new());
        for key in [1, 3, 5, 7] {
            base.set(&[key], b"old");
            plain.set(&[key], b"old");
        }
        let mut scratch = Scratch::over(&base);
        for storage in [&mut scratch as &mut dyn Storage, &mut plain] {
            for key in [0, 3, 4, 6, 9] {
                storage.set(&[key], b"new");
            }
            storage.remove(&[5]);
            storage.remove(&[6]);
        }
        for start in 0..10 {
            assert_eq!(scratch.get(&[start]), plain.get(&[start]));
            for (end, order) in (start..11).zip([Order::Ascending, Order::Descending].repeat(6)) {
                let read = |storage: &dyn Storage| -> Vec<Record> {
                    storage.range(Some(&[start]), Some(&[end]), order).collect()
                };
                assert_eq!(read(&scratch), read(&plain));
            }
        }
    }
}
