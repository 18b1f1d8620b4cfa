//! The chain address of a key.

use anyhow::{Context, Result};
use cosmrs::AccountId;
use subkey_api::Credential;

/// `None` unless it is a secp256k1 key.
pub fn address_of(credential: &Credential, prefix: &str) -> Result<Option<String>> {
    let Credential::Secp256k1(key) = credential else { return Ok(None) };
    let key =
        cosmrs::tendermint::PublicKey::from_raw_secp256k1(key).context("the key is not valid")?;
    let address: Option<AccountId> = cosmrs::crypto::PublicKey::from(key).account_id(prefix).ok();
    Ok(Some(address.context("the address prefix is not valid")?.into()))
}
