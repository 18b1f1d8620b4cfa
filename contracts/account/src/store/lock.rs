//! While a request's loss is being measured, the account takes no other request: what that one
//! brought in would hide the loss.
//!
//! An ante hook's writes outlive a failed transaction, so the lock holds only in the transaction that
//! took it.

use cosmwasm_std::{Env, Storage};
use subkey_api::{Code, Refusal};

use super::{layout, records};
use crate::error::Result;

/// A transaction's height and index.
pub type Place = (u64, Option<u32>);

pub fn place(env: &Env) -> Place {
    (env.block.height, env.transaction.as_ref().map(|tx| tx.index))
}

pub fn take(storage: &mut dyn Storage, env: &Env) -> Result<()> {
    records::save(storage, layout::LOCK, &place(env))
}

pub fn release(storage: &mut dyn Storage) {
    storage.remove(layout::LOCK);
}

pub fn require_free(storage: &dyn Storage, env: &Env) -> Result<()> {
    if records::load(storage, layout::LOCK)? == Some(place(env)) {
        let message = "the account takes no other request while a loss is being measured";
        return Err(Refusal::new(Code::LimitExceeded, message));
    }
    Ok(())
}
