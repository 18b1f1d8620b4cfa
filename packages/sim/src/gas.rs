//! The gas report.

/// The SDK gas that wasm contracts used in one call, at wasmd's default prices.
///
/// Native contracts are not metered. Nor is the chain's own work: the transaction's size and
/// signatures, and the bank and staking modules.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Serialize)]
#[non_exhaustive]
pub struct Gas {
    /// Reads, writes and deletes.
    pub storage: u64,
    /// Opening and advancing iterators.
    pub iteration: u64,
    /// Wasm operators, address conversions and signature checks. Also the whole `gas_limit` of a
    /// submessage that reached it.
    pub compute: u64,
    /// Balance and raw queries, and all that queried contracts used apart from their loads.
    pub queries: u64,
    /// Events and attributes, emitted or handed to `reply`.
    pub events: u64,
    /// The bytes of the contracts' JSON results.
    pub result: u64,
    /// How many times a contract was loaded, for replies and queries too. A count, not gas.
    pub loads: u64,
    /// The cost of those loads: 60,000, or 2,000 for a reply, for pinned code or for code that
    /// the transaction has already loaded.
    pub load_gas: u64,
    /// Finding the contract and its code before each load: about 4,000 gas.
    pub lookups: u64,
}

impl Gas {
    /// All the gas, that of loads included.
    pub fn total(&self) -> u64 {
        self.without_loads() + self.load_gas + self.lookups
    }

    /// The part that does not depend on pinning or on the version of wasmd.
    pub fn without_loads(&self) -> u64 {
        self.storage + self.iteration + self.compute + self.queries + self.events + self.result
    }
}
