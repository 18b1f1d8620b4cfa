//! What a wasm contract imports from the chain, each call metered.

use std::iter::Peekable;
use std::rc::Rc;

use cosmwasm_std::testing::MockApi;
use cosmwasm_std::{
    Api as _, BalanceResponse, BankQuery, Binary, ContractResult, Order, Querier as _,
    QuerierResult, QueryRequest, Record, StdResult, Storage as _, SystemResult, WasmQuery,
    from_json,
};
use cosmwasm_vm::{BackendApi, BackendError, BackendResult, GasInfo};

use super::meter::{Meter, VM_GAS_PER_SDK_GAS};
use crate::host::{Host, HostQuerier};
use crate::store::{Cursor, Store};

const CANONICALIZE_GAS: u64 = 4;
const HUMANIZE_GAS: u64 = 5;
/// The bank's key for a balance starts with a prefix byte and the length of the address.
const BALANCE_KEY_PREFIX: usize = 2;

/// Gas that is already on the meter. The VM counts it only towards its limit.
fn metered<T>(value: T, sdk_gas: u64) -> BackendResult<T> {
    (Ok(value), GasInfo::with_externally_used(sdk_gas.saturating_mul(VM_GAS_PER_SDK_GAS)))
}

#[derive(Clone)]
pub(super) struct Api;

impl BackendApi for Api {
    fn addr_validate(&self, input: &str) -> BackendResult<()> {
        let result = MockApi::default().addr_validate(input);
        computed(result.map(drop), CANONICALIZE_GAS + HUMANIZE_GAS)
    }

    fn addr_canonicalize(&self, human: &str) -> BackendResult<Vec<u8>> {
        computed(MockApi::default().addr_canonicalize(human).map(Vec::from), CANONICALIZE_GAS)
    }

    fn addr_humanize(&self, canonical: &[u8]) -> BackendResult<String> {
        let result = MockApi::default().addr_humanize(&canonical.into());
        computed(result.map(String::from), HUMANIZE_GAS)
    }
}

/// Gas that the VM adds to its own.
fn computed<T>(result: StdResult<T>, sdk_gas: u64) -> BackendResult<T> {
    let result = result.map_err(|error| BackendError::user_err((*error).to_string()));
    (result, GasInfo::with_cost(sdk_gas * VM_GAS_PER_SDK_GAS))
}

pub(super) struct Storage {
    store: Store,
    meter: Meter,
    /// An iterator's id is its place here, counted from 1.
    iterators: Vec<Peekable<Cursor>>,
}

impl Storage {
    pub fn new(store: Store, meter: Meter) -> Self {
        Self { store, meter, iterators: Vec::new() }
    }
}

impl cosmwasm_vm::Storage for Storage {
    fn get(&self, key: &[u8]) -> BackendResult<Option<Vec<u8>>> {
        let value = self.store.get(key);
        let gas = self.meter.read(key, value.as_deref().unwrap_or_default());
        metered(value, gas)
    }

    fn scan(
        &mut self,
        start: Option<&[u8]>,
        end: Option<&[u8]>,
        order: Order,
    ) -> BackendResult<u32> {
        let mut iterator = self.store.scan(start, end, order).peekable();
        let gas = self.meter.seek(iterator.peek());
        self.iterators.push(iterator);
        // Each costs gas, so the limit keeps their number far below 2^32.
        metered(self.iterators.len() as u32, gas)
    }

    /// wasmvm reads the current record and then advances, and the SDK charges an advance for the
    /// record that it leaves. So the first record is paid for twice, and the end is free.
    fn next(&mut self, id: u32) -> BackendResult<Option<Record>> {
        let index = (id as usize).checked_sub(1);
        let Some(iterator) = index.and_then(|index| self.iterators.get_mut(index)) else {
            return (Err(BackendError::iterator_does_not_exist(id)), GasInfo::free());
        };
        let record = iterator.next();
        let gas = record.as_ref().map_or(0, |record| self.meter.seek(Some(record)));
        metered(record, gas)
    }

    fn set(&mut self, key: &[u8], value: &[u8]) -> BackendResult<()> {
        self.store.put(key, Some(value));
        metered((), self.meter.write(key, value))
    }

    fn remove(&mut self, key: &[u8]) -> BackendResult<()> {
        self.store.put(key, None);
        metered((), self.meter.delete())
    }
}

pub(super) struct Querier(pub Rc<Host>);

impl cosmwasm_vm::Querier for Querier {
    fn query_raw(&self, request: &[u8], _gas_limit: u64) -> BackendResult<QuerierResult> {
        let meter = &self.0.meter;
        let (result, gas) = meter.query(|| {
            let result = HostQuerier(self.0.clone()).raw_query(request);
            if let SystemResult::Ok(ContractResult::Ok(answer)) = &result {
                charge_single_read(meter, request, answer);
            }
            result
        });
        metered(result, gas)
    }
}

/// Charges the queries that a node answers with one read of its store.
fn charge_single_read(meter: &Meter, request: &[u8], answer: &Binary) {
    match from_json::<QueryRequest>(request) {
        Ok(QueryRequest::Wasm(WasmQuery::Raw { key, .. })) => {
            meter.read(&key, answer);
        }
        Ok(QueryRequest::Bank(BankQuery::Balance { address, denom })) => {
            let address = MockApi::default().addr_canonicalize(&address).map_or(0, |it| it.len());
            let amount = from_json(answer).ok().map(|it: BalanceResponse| it.amount.amount);
            // The amount is stored as decimal text, and a zero not at all.
            let digits = amount.filter(|it| !it.is_zero()).map_or(0, |it| it.to_string().len());
            meter.module_read(BALANCE_KEY_PREFIX + address + denom.len() + digits);
        }
        _ => {}
    }
}
