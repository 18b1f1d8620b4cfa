//! Read-only storage that adds up what its reads cost, since a contract cannot ask for its gas.

use std::cell::Cell;

use cosmwasm_std::{Order, Record, Storage};

/// The SDK's default prices. The chain puts 33 bytes before each key.
const READ_GAS: u64 = 1_000;
const STEP_GAS: u64 = 30;
const BYTE_GAS: u64 = 3;
const PREFIX_BYTES: usize = 33;

pub struct Metered<'a> {
    base: &'a dyn Storage,
    gas: Cell<u64>,
}

impl<'a> Metered<'a> {
    pub fn over(base: &'a dyn Storage) -> Self {
        Self { base, gas: Cell::new(0) }
    }

    pub fn gas(&self) -> u64 {
        self.gas.get()
    }

    fn count(&self, flat: u64, key: &[u8], value: &[u8]) {
        let bytes = (PREFIX_BYTES + key.len() + value.len()) as u64;
        self.gas.set(self.gas().saturating_add(flat + BYTE_GAS * bytes));
    }
}

impl Storage for Metered<'_> {
    fn get(&self, key: &[u8]) -> Option<Vec<u8>> {
        let value = self.base.get(key);
        self.count(READ_GAS, key, value.as_deref().unwrap_or_default());
        value
    }

    fn range<'b>(
        &'b self,
        start: Option<&[u8]>,
        end: Option<&[u8]>,
        order: Order,
    ) -> Box<dyn Iterator<Item = Record> + 'b> {
        Box::new(self.base.range(start, end, order).enumerate().map(|(place, (key, value))| {
            // The first record is paid for on opening too.
            (0..if place == 0 { 2 } else { 1 }).for_each(|_| self.count(STEP_GAS, &key, &value));
            (key, value)
        }))
    }

    // It is only ever lent as `&dyn Storage`, through which nothing can write.
    fn set(&mut self, _: &[u8], _: &[u8]) {}

    fn remove(&mut self, _: &[u8]) {}
}
