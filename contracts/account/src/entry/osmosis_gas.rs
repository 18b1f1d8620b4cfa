//! The least gas with which an Osmosis transaction is sure to reach `track`, which counts its fee.

use cosmwasm_std::Deps;

use super::signature::verification_gas;
use crate::{error::Result, request::authenticate::Caller, store::records::encode};

/// The parts of the gas that takes a transaction through the whole ante handler, each rounded well
/// up. A message pays for two loads of the contract, and for reading its key and the transaction.
const BASE_GAS: u64 = 100_000;
const GAS_PER_TX_BYTE: u64 = 10;
const MESSAGE_GAS: u64 = 150_000;
const MESSAGE_GAS_PER_TX_BYTE: u64 = 4;
const MESSAGE_GAS_PER_SIGNATURE_BYTE: u64 = 30;
const MESSAGE_GAS_PER_KEY_BYTE: u64 = 16;
const MESSAGE_GAS_PER_CHARGE: u64 = 8_000;
const MATCH_WORK_PER_MESSAGE_GAS: u64 = 2;

pub struct Sizes {
    pub messages: usize,
    pub tx: usize,
    pub signature: usize,
    pub charges: usize,
    pub match_work: u64,
}

impl Sizes {
    pub fn gas_floor(&self, deps: Deps, caller: &Caller) -> Result<u64> {
        let mut key_bytes = encode(&caller.key.access)?.len();
        for ancestor in caller.key.ancestors(deps.storage, &caller.header)? {
            key_bytes += encode(&ancestor.access)?.len();
        }
        // Every count is below 2^32, and messages are few, so nothing here overflows.
        let each = MESSAGE_GAS
            + MESSAGE_GAS_PER_TX_BYTE * self.tx as u64
            + MESSAGE_GAS_PER_SIGNATURE_BYTE * self.signature as u64
            + MESSAGE_GAS_PER_KEY_BYTE * key_bytes as u64
            + MESSAGE_GAS_PER_CHARGE * self.charges as u64
            + self.match_work / MATCH_WORK_PER_MESSAGE_GAS;
        Ok(BASE_GAS
            + verification_gas(deps, caller.key.number)?
            + GAS_PER_TX_BYTE * self.tx as u64
            + each * self.messages as u64)
    }
}
