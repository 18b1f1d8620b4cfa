//! Ethereum addresses and `personal_sign` (EIP-191).

use cosmwasm_std::Api;
use sha3::{Digest, Keccak256};
use subkey_api::Refusal;

use crate::{Result, ecdsa::has_low_s};

pub type Address = [u8; 20];

fn keccak(bytes: &[u8]) -> [u8; 32] {
    Keccak256::digest(bytes).into()
}

/// Mixed case is a checksum (EIP-55), and must be right.
pub fn parse_address(text: &str) -> Result<Address> {
    let refuse = |fault| Refusal::invalid(format!("{} {fault}", Refusal::quote(text)));
    let (digits, mut address) = (text.strip_prefix("0x").unwrap_or_default(), Address::default());
    if hex::decode_to_slice(digits, &mut address).is_err() || address == Address::default() {
        return Err(refuse("is not an Ethereum address"));
    }
    let has = |case: fn(&u8) -> bool| digits.as_bytes().iter().any(case);
    if has(u8::is_ascii_lowercase)
        && has(u8::is_ascii_uppercase)
        && text != format_address(&address)
    {
        return Err(refuse("has a wrong checksum"));
    }
    Ok(address)
}

/// With its checksum.
pub fn format_address(address: &Address) -> String {
    let digits = hex::encode(address);
    let nibbles = keccak(digits.as_bytes()).into_iter().flat_map(|byte| [byte >> 4, byte & 15]);
    let cased = (digits.chars().zip(nibbles))
        .map(|(digit, nibble)| if nibble >= 8 { digit.to_ascii_uppercase() } else { digit });
    "0x".chars().chain(cased).collect()
}

/// The address of an uncompressed public key.
pub fn address_of(key: &[u8]) -> Address {
    let mut address = Address::default();
    address.copy_from_slice(&keccak(key.get(1..).unwrap_or_default())[12..]);
    address
}

pub fn digest(message: &[u8]) -> [u8; 32] {
    let prefix = format!("\x19Ethereum Signed Message:\n{}", message.len());
    keccak(&[prefix.as_bytes(), message].concat())
}

/// The uncompressed key that made `signature`, which is r, s and v.
pub fn signer(api: &dyn Api, message: &[u8], signature: &[u8]) -> Option<Vec<u8>> {
    let (v, signature) = signature.split_last().filter(|(_, signature)| has_low_s(signature))?;
    let recovery = match v {
        0 | 27 => 0,
        1 | 28 => 1,
        _ => return None,
    };
    api.secp256k1_recover_pubkey(&digest(message), signature, recovery).ok()
}
