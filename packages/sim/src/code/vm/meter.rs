//! wasmd's and the SDK's default gas prices, and the running total of one transaction.

use std::cell::RefCell;
use std::collections::HashSet;
use std::rc::Rc;

use cosmwasm_std::{Attribute, Checksum, Event, Record, Reply, Response, SubMsgResult};

use crate::Gas;

pub(super) const VM_GAS_PER_SDK_GAS: u64 = 140_000;

/// wasmd puts a prefix byte and the contract's address before each of its keys.
const CONTRACT_KEY_PREFIX: u64 = 33;
const READ: u64 = 1_000;
const READ_PER_BYTE: u64 = 3;
const WRITE: u64 = 2_000;
const WRITE_PER_BYTE: u64 = 30;
const DELETE: u64 = 1_000;
const ITERATOR_STEP: u64 = 30;
const LOAD: u64 = 60_000;
const DISCOUNTED_LOAD: u64 = 2_000;
const PER_ATTRIBUTE: u64 = 10;
const PER_CUSTOM_EVENT: u64 = 20;
const FREE_ATTRIBUTE_BYTES: u64 = 100;

#[derive(Default)]
struct Totals {
    gas: Gas,
    loaded: HashSet<Checksum>,
}

/// A shared handle. The methods that a host function calls return what they charged.
#[derive(Clone, Default)]
pub(crate) struct Meter(Rc<RefCell<Totals>>);

impl Meter {
    pub fn reset(&self) {
        self.0.take();
    }

    pub fn gas(&self) -> Gas {
        self.0.borrow().gas
    }

    pub(super) fn load(&self, code: Checksum) {
        let is_first = self.0.borrow_mut().loaded.insert(code);
        self.count_load(if is_first { LOAD } else { DISCOUNTED_LOAD });
    }

    pub(super) fn load_for_reply(&self, reply: &Reply) {
        self.count_load(DISCOUNTED_LOAD);
        if let SubMsgResult::Ok(response) = &reply.result {
            self.charge(|gas| &mut gas.events, event_cost(&[], &response.events));
        }
    }

    pub(super) fn emit(&self, Response { attributes, events, .. }: &Response) {
        let cost = event_cost(attributes, events) + PER_CUSTOM_EVENT * events.len() as u64;
        self.charge(|gas| &mut gas.events, cost);
    }

    pub(super) fn compute(&self, vm_gas: u64) {
        self.charge(|gas| &mut gas.compute, vm_gas / VM_GAS_PER_SDK_GAS);
    }

    pub(super) fn result(&self, json: &[u8]) {
        self.charge(|gas| &mut gas.result, json.len() as u64);
    }

    pub(super) fn read(&self, key: &[u8], value: &[u8]) -> u64 {
        self.charge(|gas| &mut gas.storage, READ + READ_PER_BYTE * stored_bytes(key, value))
    }

    /// A read by one of the chain's modules, of this many key and value bytes.
    pub(super) fn module_read(&self, bytes: usize) {
        self.charge(|gas| &mut gas.storage, READ + READ_PER_BYTE * bytes as u64);
    }

    pub(super) fn write(&self, key: &[u8], value: &[u8]) -> u64 {
        self.charge(|gas| &mut gas.storage, WRITE + WRITE_PER_BYTE * stored_bytes(key, value))
    }

    pub(super) fn delete(&self) -> u64 {
        self.charge(|gas| &mut gas.storage, DELETE)
    }

    /// Opening an iterator on `current`, or advancing it from there.
    pub(super) fn seek(&self, current: Option<&Record>) -> u64 {
        let bytes = current.map_or(0, |(key, value)| stored_bytes(key, value));
        self.charge(|gas| &mut gas.iteration, ITERATOR_STEP + READ_PER_BYTE * bytes)
    }

    /// Runs a query, and books all that it used, apart from loads, under `queries`.
    pub(super) fn query<T>(&self, query: impl FnOnce() -> T) -> (T, u64) {
        let before = self.gas();
        let answer = query();
        let after = self.gas();
        let queries = before.queries + after.without_loads() - before.without_loads();
        self.0.borrow_mut().gas =
            Gas { queries, loads: after.loads, load_gas: after.load_gas, ..before };
        (answer, after.total() - before.total())
    }

    fn count_load(&self, cost: u64) {
        self.0.borrow_mut().gas.loads += 1;
        self.charge(|gas| &mut gas.load_gas, cost);
    }

    fn charge(&self, part: fn(&mut Gas) -> &mut u64, cost: u64) -> u64 {
        *part(&mut self.0.borrow_mut().gas) += cost;
        cost
    }
}

fn stored_bytes(key: &[u8], value: &[u8]) -> u64 {
    CONTRACT_KEY_PREFIX + (key.len() + value.len()) as u64
}

/// One gas a byte. The free bytes are shared by all attributes, and do not cover event types.
fn event_cost(attributes: &[Attribute], events: &[Event]) -> u64 {
    let all = || attributes.iter().chain(events.iter().flat_map(|event| &event.attributes));
    let bytes: usize = all().map(|attribute| attribute.key.len() + attribute.value.len()).sum();
    let type_bytes: usize = events.iter().map(|event| event.ty.len()).sum();
    PER_ATTRIBUTE * all().count() as u64
        + (bytes as u64).saturating_sub(FREE_ATTRIBUTE_BYTES)
        + type_bytes as u64
}
