//! Signed transactions, run through the ante handler of a chain that lets a contract take part.
//!
//! Each driver calls the hooks in its chain's order, and keeps the writes that its chain keeps.
//! Both take `SIGN_MODE_DIRECT` and single signatures only. They ask no minimum fee, and pass
//! unknown protobuf fields by, and all timeouts but that of an unordered transaction on XION.
//! The gas limit has to cover the transaction's bytes and
//! what [`Gas`](crate::Gas) counts, but none of the modules' own work.

pub(crate) mod osmosis;
mod run;
mod tx;
mod unordered;
pub(crate) mod xion;

use std::cell::Cell;

use cosmwasm_std::Addr;

use self::run::Run;
use crate::{Chain, Error, Receipt};

/// The account number that every signer puts in its sign bytes.
pub const ACCOUNT_NUMBER: u64 = 7;

/// Whose ante handler a chain has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Handler {
    /// x/smart-account. `MsgAddAuthenticator` and `MsgRemoveAuthenticator` run like any other
    /// message, for the type `CosmwasmAuthenticatorV1`; a new id is in the attribute
    /// `authenticator_id`.
    Osmosis,
    /// x/abstractaccount, with every contract taken for a registered account. On XION a registry's
    /// account is none, so use [`Self::StrictXion`] to learn what works there.
    Xion,
    /// x/abstractaccount as XION runs it: only `MsgRegisterAccount` makes an account that can sign.
    /// Any code is allowed, and the new address is in the attribute `contract_addr`.
    StrictXion,
}

/// What became of a transaction. Unlike other calls, one that fails may have left writes.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct TxReport {
    /// The events of the hooks and the messages, or the first error.
    pub result: Result<Receipt, Error>,
    /// If so, the fee, the sequence and the ante hooks' writes stay, whatever the result.
    pub passed_ante: bool,
    /// The name and the gas of each hook that the handler called, in order.
    pub hooks: Vec<(&'static str, u64)>,
}

/// What a chain knows of transactions, outside its store.
#[derive(Default)]
pub(crate) struct State {
    handler: Cell<Option<Handler>>,
    /// The height and the index of the last transaction.
    last_place: Cell<(u64, u32)>,
}

impl State {
    /// Index 0 is that of the calls which carry no signature.
    fn next_index(&self, height: u64) -> u32 {
        let (last_height, last) = self.last_place.get();
        let index = if last_height == height { last.saturating_add(1) } else { 1 };
        self.last_place.set((height, index));
        index
    }
}

impl Chain {
    /// Gives the chain an ante handler. As on both real chains, every load then costs in full.
    pub fn set_ante_handler(&mut self, handler: Handler) {
        self.host.ante.handler.set(Some(handler));
        #[cfg(feature = "vm")]
        self.set_repeat_load_discount(false);
    }

    /// The sequence that the next transaction of `signer` must have.
    pub fn sequence(&self, signer: &Addr) -> u64 {
        run::sequence(&self.host, signer)
    }

    /// Lets `grantee` name `granter` as its fee granter, with no limit. Osmosis has no fee grants.
    pub fn grant_fees(&mut self, granter: &Addr, grantee: &Addr) {
        xion::fee_grants(&self.host, granter).put(grantee.as_bytes(), Some(&[1]));
    }

    /// Runs an encoded `TxRaw` as the next transaction of the current block.
    pub fn deliver_tx(&mut self, raw: &[u8]) -> TxReport {
        let index = self.host.ante.next_index(self.block().height);
        Run::report(&self.host, raw, Some(index))
    }

    /// Simulates an encoded `TxRaw` as a node does for a gas estimate, and keeps no write.
    pub fn simulate_tx(&self, raw: &[u8]) -> TxReport {
        Run::report(&self.host, raw, None)
    }
}

fn refusal(reason: impl Into<String>) -> Error {
    Error::Chain(reason.into())
}
