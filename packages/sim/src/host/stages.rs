//! What an ante handler needs of the chain: a transaction whose parts succeed or fail separately.

use std::rc::Rc;

use cosmwasm_std::Addr;

use super::{Host, message, proto};
use crate::Error;
use crate::store::Store;

type Result<T> = std::result::Result<T, Error>;

pub(crate) fn address(text: &str) -> Result<Addr> {
    message::account(text).map_err(|failure| failure.cause)
}

/// The signer of a protobuf message, which the ante handler reads before anything checks the rest.
pub(crate) fn signer(type_url: &str, bytes: &[u8]) -> Result<Addr> {
    proto::signer(type_url, bytes).map_err(|failure| failure.cause)
}

impl Host {
    pub fn module_store(&self, name: &str) -> Store {
        self.store.namespace("ante").namespace(name)
    }

    pub fn is_contract(&self, address: &Addr) -> bool {
        self.contract(address).is_ok()
    }

    /// Runs the transaction at `index` of the block. An error undoes only what a branch undoes.
    pub fn in_transaction(
        self: &Rc<Self>,
        index: Option<u32>,
        action: impl FnOnce() -> Result<()>,
    ) -> Result<()> {
        let outer = self.tx_index.replace(index);
        let result = self.transact(|_| Ok(action()));
        self.tx_index.set(outer);
        result?
    }

    /// Keeps the writes of `action` only if it succeeds.
    pub fn branch(&self, action: impl FnOnce() -> Result<()>) -> Result<()> {
        self.store.atomically(|| {
            let result = action();
            self.fatal.take().map_or(result, Err)
        })
    }

    /// Keeps no write of `action`.
    pub fn discarding(&self, action: impl FnOnce() -> Result<()>) -> Result<()> {
        self.store.atomically(|| Err(self.branch(action))).unwrap_or_else(|result| result)
    }

    /// Gives `action` at most `limit` gas.
    #[cfg(feature = "vm")]
    pub fn limited(&self, limit: u64, action: impl FnOnce() -> Result<()>) -> Result<()> {
        let Some(outer) = self.meter.narrow(limit) else { return action() };
        let result = action();
        self.meter.widen(outer, matches!(result, Err(Error::OutOfGas(_))));
        result
    }

    /// Native contracts use no gas.
    #[cfg(not(feature = "vm"))]
    pub fn limited(&self, _limit: u64, action: impl FnOnce() -> Result<()>) -> Result<()> {
        action()
    }
}
