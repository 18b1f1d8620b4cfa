//! Reads and writes single records.

use cosmwasm_std::{Order, Record, Storage};
use serde::{Serialize, de::DeserializeOwned};

use super::layout;
use crate::error::{Result, corrupt};

pub fn encode<T: Serialize>(value: &T) -> Result<Vec<u8>> {
    postcard::to_allocvec(value).map_err(|_| corrupt())
}

pub fn decode<T: DeserializeOwned>(bytes: &[u8]) -> Result<T> {
    postcard::from_bytes(bytes).map_err(|_| corrupt())
}

/// For a record that ends in an `Option` which is written only if it is `Some`. That is how a record
/// grows and still reads the bytes that it had before.
pub fn decode_grown<T: DeserializeOwned>(bytes: &[u8]) -> Result<T> {
    decode(&[bytes, &[0]].concat())
}

pub fn save<T: Serialize>(storage: &mut dyn Storage, key: &[u8], value: &T) -> Result<()> {
    storage.set(key, &encode(value)?);
    Ok(())
}

pub fn load<T: DeserializeOwned>(storage: &dyn Storage, key: &[u8]) -> Result<Option<T>> {
    get(storage, key).map(|bytes| decode(&bytes)).transpose()
}

/// Reads one record by seeking it. The SDK charges a plain read 1,000 gas and a seek 60 (30 if
/// nothing is there), and a seek pays for the bytes twice, so it is cheaper up to about 300 bytes.
pub fn get(storage: &dyn Storage, key: &[u8]) -> Option<Vec<u8>> {
    first(storage, key, &layout::successor(key)).map(|(_, value)| value)
}

/// The first record from `start` and before `end`.
pub fn first(storage: &dyn Storage, start: &[u8], end: &[u8]) -> Option<Record> {
    storage.range(Some(start), Some(end), Order::Ascending).next()
}

/// The last record from `start` and before `end`.
pub fn last(storage: &dyn Storage, start: &[u8], end: &[u8]) -> Option<Record> {
    storage.range(Some(start), Some(end), Order::Descending).next()
}
