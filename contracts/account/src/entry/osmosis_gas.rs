//! The least gas with which an Osmosis transaction is sure to reach `track`, which counts its fee.

use cosmwasm_std::Deps;

use super::signature::verification_gas;
use crate::{
    error::Result,
    request::{authenticate::Caller, authorize::Verdict},
    store::records::encode,
};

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

/// Under a loss limit, `authenticate` and `track` both read the prices and the balances, and `track`
/// reads and writes a record.
const LOSS_GAS: u64 = 30_000;
const LOSS_GAS_PER_RECORD_BYTE: u64 = 50;
const LOSS_GAS_PER_BALANCE: u64 = 10_000;
/// For asking sources and tokens twice. The first `authenticate` has asked them all within Osmosis's
/// cap of 250,000, which also paid for loading the account.
const LOSS_GAS_FOR_CONTRACTS: u64 = 2 * 250_000;

fn loss_gas(verdict: &Verdict) -> Result<u64> {
    let Some(loss) = verdict.settlement.loss_fits.as_ref().or(verdict.stated_loss.as_ref()) else {
        return Ok(0);
    };
    let (balances, asks_a_token) = loss.reading();
    let asks_contracts = asks_a_token || verdict.effort.asks_a_source;
    Ok(LOSS_GAS
        + LOSS_GAS_PER_RECORD_BYTE * encode(loss)?.len() as u64
        + LOSS_GAS_PER_BALANCE * balances as u64
        + if asks_contracts { LOSS_GAS_FOR_CONTRACTS } else { 0 }
        + MESSAGE_GAS_PER_CHARGE * verdict.charges.len() as u64
        + verdict.effort.match_work / MATCH_WORK_PER_MESSAGE_GAS)
}

pub struct Sizes {
    pub messages: usize,
    pub tx: usize,
    pub signature: usize,
}

impl Sizes {
    pub fn gas_floor(&self, deps: Deps, caller: &Caller, verdict: &Verdict) -> Result<u64> {
        let mut key_bytes = encode(&caller.key.access)?.len();
        for ancestor in caller.key.ancestors(deps.storage, &caller.header)? {
            key_bytes += encode(&ancestor.access)?.len();
        }
        // Every count is below 2^32, and messages are few, so nothing here overflows.
        let each = MESSAGE_GAS
            + MESSAGE_GAS_PER_TX_BYTE * self.tx as u64
            + MESSAGE_GAS_PER_SIGNATURE_BYTE * self.signature as u64
            + MESSAGE_GAS_PER_KEY_BYTE * key_bytes as u64
            + MESSAGE_GAS_PER_CHARGE * verdict.charges.len() as u64
            + verdict.effort.match_work / MATCH_WORK_PER_MESSAGE_GAS
            + loss_gas(verdict)?;
        Ok(BASE_GAS
            + verification_gas(deps, caller.key.number)?
            + GAS_PER_TX_BYTE * self.tx as u64
            + each * self.messages as u64)
    }
}
