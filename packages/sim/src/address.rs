//! Addresses derived from names.

use bech32::{Bech32, Hrp};
use cosmwasm_std::Addr;
use sha2::{Digest, Sha256};

pub(crate) const ACCOUNT_PREFIX: &str = "cosmwasm";
pub(crate) const VALIDATOR_PREFIX: &str = "cosmwasmvaloper";

/// As on a real chain. Addresses end up in storage keys, so their length shows in gas.
const WALLET_ADDRESS_BYTES: usize = 20;

/// The wallet address of `name`, the same on every chain.
pub fn addr(name: &str) -> Addr {
    Addr::unchecked(derive(ACCOUNT_PREFIX, name))
}

pub(crate) fn validator(index: usize) -> String {
    derive(VALIDATOR_PREFIX, &format!("validator {index}"))
}

fn derive(prefix: &str, name: &str) -> String {
    let hash = Sha256::digest(name);
    bech32::encode::<Bech32>(Hrp::parse_unchecked(prefix), &hash[..WALLET_ADDRESS_BYTES])
        .expect("20 bytes are within bech32's length limit")
}
