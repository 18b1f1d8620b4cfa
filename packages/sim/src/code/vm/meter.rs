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
/// The key and the usual value of the record of stored code.
const CODE_RECORD_BYTES: u64 = 92;
const PIN_CHECK: u64 = 1_000;
/// Beyond any real use, with room above it so that no sum overflows.
const NO_LIMIT: u64 = u64::MAX / 2;
const PER_ATTRIBUTE: u64 = 10;
const PER_CUSTOM_EVENT: u64 = 20;
const FREE_ATTRIBUTE_BYTES: u64 = 100;

/// What lasts from one transaction to the next.
#[derive(Clone, Copy)]
struct Rules {
    limit: u64,
    discounts_repeats: bool,
}

struct Totals {
    rules: Rules,
    gas: Gas,
    /// The total at which the innermost limit is reached.
    ceiling: u64,
    /// `None` where a repeated load has no discount.
    loaded: Option<HashSet<Checksum>>,
}

impl Totals {
    fn new(rules: Rules) -> Self {
        let loaded = rules.discounts_repeats.then(HashSet::new);
        Self { rules, gas: Gas::default(), ceiling: rules.limit, loaded }
    }
}

impl Default for Totals {
    fn default() -> Self {
        Self::new(Rules { limit: NO_LIMIT, discounts_repeats: true })
    }
}

/// The meter as it was before a submessage's limit.
pub(crate) struct Outer {
    gas: Gas,
    ceiling: u64,
}

/// A shared handle. The methods that a host function calls return what they charged.
#[derive(Clone, Default)]
pub(crate) struct Meter(Rc<RefCell<Totals>>);

impl Meter {
    pub fn reset(&self) {
        self.0.replace_with(|totals| Totals::new(totals.rules));
    }

    pub fn set_limit(&self, limit: Option<u64>) {
        self.0.borrow_mut().rules.limit = limit.unwrap_or(NO_LIMIT).min(NO_LIMIT);
    }

    pub fn set_repeat_discount(&self, discounts_repeats: bool) {
        self.0.borrow_mut().rules.discounts_repeats = discounts_repeats;
    }

    /// Until the next reset.
    pub fn lift_limit(&self) {
        self.0.borrow_mut().ceiling = NO_LIMIT;
    }

    /// Until the next reset. It is the ante handler that keeps the list of loaded code, so a
    /// module's own call has none.
    pub fn leave_transaction(&self) {
        self.0.borrow_mut().loaded = None;
    }

    /// What is left, or `None` once the limit is passed.
    pub(super) fn remaining(&self) -> Option<u64> {
        self.0.borrow().ceiling.checked_sub(self.gas().total())
    }

    /// Sets an inner limit, if it is lower than what is left.
    pub fn narrow(&self, limit: u64) -> Option<Outer> {
        (limit < self.remaining()?).then(|| {
            let gas = self.gas();
            let ceiling = &mut self.0.borrow_mut().ceiling;
            Outer { gas, ceiling: std::mem::replace(ceiling, gas.total() + limit) }
        })
    }

    /// Ends an inner limit. If that was reached, it is the cost, however far the last step went.
    pub fn widen(&self, Outer { gas, ceiling }: Outer, ran_out: bool) {
        let totals = &mut *self.0.borrow_mut();
        if ran_out {
            let compute = gas.compute + (totals.ceiling - gas.total());
            totals.gas = Gas { compute, loads: totals.gas.loads, ..gas };
        }
        totals.ceiling = ceiling;
    }

    pub fn gas(&self) -> Gas {
        self.0.borrow().gas
    }

    /// Reading a contract's record, of this many bytes, and then that of its code.
    pub(super) fn look_up(&self, record_bytes: usize) {
        let bytes = CONTRACT_KEY_PREFIX + record_bytes as u64 + CODE_RECORD_BYTES;
        self.charge(|gas| &mut gas.lookups, 2 * READ + READ_PER_BYTE * bytes);
    }

    pub(super) fn load(&self, code: Checksum, is_pinned: bool) {
        let is_discounted = is_pinned
            || self.0.borrow_mut().loaded.as_mut().is_some_and(|loaded| !loaded.insert(code));
        self.charge(|gas| &mut gas.lookups, PIN_CHECK);
        self.count_load(if is_discounted { DISCOUNTED_LOAD } else { LOAD });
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
        self.0.borrow_mut().gas = Gas {
            queries,
            loads: after.loads,
            load_gas: after.load_gas,
            lookups: after.lookups,
            ..before
        };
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
