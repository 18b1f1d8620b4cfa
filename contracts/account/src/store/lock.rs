//! While a request's loss is being measured, the account takes no other request: what that one
//! brought in would hide the loss.
//!
//! An ante hook's writes outlive a failed transaction, so the lock holds only in the transaction that
//! took it. The record is that transaction's place, or the digest of a relayed batch that has yet to
//! start. Only a contract call writes a digest, and a call that fails leaves nothing behind.

use cosmwasm_std::{Env, Storage};
use subkey_api::{Code, Refusal};

use super::{layout, records};
use crate::error::Result;

/// A transaction's height and index.
pub type Place = (u64, Option<u32>);

/// Longer than any encoded place.
pub type Digest = [u8; 32];

pub fn place(env: &Env) -> Place {
    (env.block.height, env.transaction.as_ref().map(|tx| tx.index))
}

pub fn take(storage: &mut dyn Storage, env: &Env) -> Result<()> {
    records::save(storage, layout::LOCK, &place(env))
}

/// Takes the lock for one batch, which starts by calling [`take`].
pub fn take_for(storage: &mut dyn Storage, batch: &Digest) {
    storage.set(layout::LOCK, batch);
}

pub fn waits_for(storage: &dyn Storage, batch: &Digest) -> bool {
    records::get(storage, layout::LOCK).is_some_and(|record| record == batch)
}

pub fn release(storage: &mut dyn Storage) {
    storage.remove(layout::LOCK);
}

pub fn require_free(storage: &dyn Storage, env: &Env) -> Result<()> {
    let Some(record) = records::get(storage, layout::LOCK) else { return Ok(()) };
    if record.len() == size_of::<Digest>() || record == records::encode(&place(env))? {
        let message = "the account takes no other request while a loss is being measured";
        return Err(Refusal::new(Code::LimitExceeded, message));
    }
    Ok(())
}
