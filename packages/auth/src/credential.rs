//! One key has one identity, and a key that could never sign is refused.

use cosmwasm_std::{Addr, Api, Deps};
use curve25519_dalek::edwards::CompressedEdwardsY;
use subkey_api::{Credential, Refusal, bounds::MAX_MEMBERS, check_address};

use crate::{Result, contract, ecdsa::Curve, ethereum, passkey, sha256};

/// A credential that has been checked.
#[derive(Clone, Debug, PartialEq)]
pub struct Identified {
    /// The normal form, which is the one to store and to give to [`verify`](crate::verify).
    pub credential: Credential,
    /// The same for every encoding of one key, and different for every other key.
    pub identity: Vec<u8>,
}

/// The first byte of an identity. Accounts store these.
#[derive(Clone, Copy)]
enum Kind {
    Address = 0,
    Secp256k1 = 1,
    Ed25519 = 2,
    Ethereum = 3,
    Passkey = 4,
    Contract = 5,
    Threshold = 6,
}

impl Kind {
    fn of(self, bytes: &[u8]) -> Vec<u8> {
        [&[self as u8], bytes].concat()
    }
}

pub fn identify(deps: Deps, credential: &Credential) -> Result<Identified> {
    let credential = check(deps, credential)?;
    Ok(Identified { identity: identity_of(deps.api, &credential)?, credential })
}

/// Returns the normal form.
fn check(deps: Deps, credential: &Credential) -> Result<Credential> {
    let api = deps.api;
    Ok(match credential {
        Credential::Address(address) => Credential::Address(check_address(api, address)?.into()),
        Credential::Secp256k1(key) => Credential::Secp256k1(Curve::Secp256k1.compress(api, key)?),
        Credential::Ed25519(key) => {
            check_ed25519(key)?;
            credential.clone()
        }
        Credential::Ethereum(address) => {
            Credential::Ethereum(ethereum::format_address(&ethereum::parse_address(address)?))
        }
        Credential::Passkey { public_key, rp_id } => {
            let public_key = Curve::P256.compress(api, public_key)?;
            passkey::check_rp_id(rp_id)?;
            Credential::Passkey { public_key, rp_id: rp_id.clone() }
        }
        Credential::Contract(address) => {
            Credential::Contract(contract::check(deps, address)?.into())
        }
        Credential::Threshold { threshold, members } => {
            let members = check_members(deps, *threshold, members)?;
            Credential::Threshold { threshold: *threshold, members }
        }
    })
}

/// The members keep their order, which proofs follow.
fn check_members(deps: Deps, threshold: u32, members: &[Credential]) -> Result<Vec<Credential>> {
    let count = members.len();
    if count > MAX_MEMBERS || !(1..=count).contains(&(threshold as usize)) {
        return Err(Refusal::invalid(format!(
            "a threshold is 1 to n of at most {MAX_MEMBERS} members, not {threshold} of {count}"
        )));
    }
    let mut checked = Vec::new();
    for member in members {
        if matches!(member, Credential::Address(_) | Credential::Threshold { .. }) {
            return Err(Refusal::invalid("a member has to sign, so it is no address or threshold"));
        }
        checked.push(check(deps, member)?);
    }
    Ok(checked)
}

/// The identity of a credential that [`identify`] has returned, without the cost of checking it
/// again. A threshold's does not depend on the order of its members.
pub fn identity_of(api: &dyn Api, checked: &Credential) -> Result<Vec<u8>> {
    Ok(match checked {
        Credential::Address(address) => Kind::Address.of(&api.addr_canonicalize(address)?),
        Credential::Secp256k1(key) => Kind::Secp256k1.of(key),
        Credential::Ed25519(key) => Kind::Ed25519.of(key),
        Credential::Ethereum(address) => Kind::Ethereum.of(&ethereum::parse_address(address)?),
        Credential::Passkey { public_key, .. } => Kind::Passkey.of(public_key),
        Credential::Contract(address) => Kind::Contract.of(&api.addr_canonicalize(address)?),
        Credential::Threshold { threshold, members } => {
            let mut sorted = Vec::new();
            for member in members {
                let hash = sha256(&identity_of(api, member)?);
                let Err(place) = sorted.binary_search(&hash) else {
                    return Err(Refusal::invalid("a member of the threshold is listed twice"));
                };
                sorted.insert(place, hash);
            }
            Kind::Threshold.of(&sha256(&[&threshold.to_be_bytes(), sorted.as_flattened()].concat()))
        }
    })
}

pub fn is_threshold_identity(identity: &[u8]) -> bool {
    identity.first() == Some(&(Kind::Threshold as u8))
}

/// The identity of an `address` credential.
pub fn address_identity(api: &dyn Api, address: &Addr) -> Result<Vec<u8>> {
    Ok(Kind::Address.of(&api.addr_canonicalize(address.as_str())?))
}

/// The identity of a compressed secp256k1 or an ed25519 key, without the cost of checking the key.
/// That is enough to look one up.
pub fn public_key_identity(credential: &Credential) -> Option<Vec<u8>> {
    match credential {
        Credential::Secp256k1(key) => Some(Kind::Secp256k1.of(key)),
        Credential::Ed25519(key) => Some(Kind::Ed25519.of(key)),
        Credential::Address(_)
        | Credential::Ethereum(_)
        | Credential::Passkey { .. }
        | Credential::Contract(_)
        | Credential::Threshold { .. } => None,
    }
}

/// The host only says yes or no to a signature, and it says yes to forged ones for a key of small
/// order, such as all zeros. Every real key is a multiple of the base point.
fn check_ed25519(key: &[u8]) -> Result<()> {
    // Non-canonical encodings need no check of their own: none is in the prime-order group.
    CompressedEdwardsY::from_slice(key)
        .ok()
        .and_then(|point| point.decompress())
        .filter(|point| !point.is_small_order() && point.is_torsion_free())
        .map(drop)
        .ok_or_else(|| Refusal::invalid("that is not an ed25519 public key"))
}
