//! ECDSA through the host's calls.

use cosmwasm_std::{Api, Binary, VerificationError};
use subkey_api::Refusal;

use crate::Result;

/// Half the order of secp256k1, rounded down.
const HALF_ORDER: [u8; 32] = [
    0x7f, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff,
    0x5d, 0x57, 0x6e, 0x73, 0x57, 0xa4, 0x50, 0x1d, 0xdf, 0xe9, 0x2f, 0x46, 0x68, 0x1b, 0x20, 0xa0,
];

#[derive(Clone, Copy)]
pub enum Curve {
    Secp256k1,
    P256,
}

impl Curve {
    /// Whether `signature`, which is r and then s, signs `digest`.
    pub fn verifies(self, api: &dyn Api, digest: &[u8; 32], signature: &[u8], key: &[u8]) -> bool {
        let well_formed = match self {
            Self::Secp256k1 => has_low_s(signature),
            // Authenticators make either form.
            Self::P256 => signature.len() == 64,
        };
        well_formed && self.ask_host(api, digest, signature, key).unwrap_or(false)
    }

    /// The compressed form of a public key in either SEC1 form.
    pub fn compress(self, api: &dyn Api, key: &[u8]) -> Result<Binary> {
        let compressed = match key {
            [2 | 3, x @ ..] if x.len() == 32 => Some(key.to_vec()),
            [4, point @ .., last] if point.len() == 63 => {
                Some([&[2 + last % 2], &point[..32]].concat())
            }
            _ => None,
        };
        // For a point on the curve the host answers no to a made-up signature. Otherwise it errs.
        let on_curve = |_: &Vec<u8>| self.ask_host(api, &[1; 32], &[1; 64], key).is_ok();
        compressed.filter(on_curve).map(Binary::new).ok_or_else(|| {
            let curve = match self {
                Self::Secp256k1 => "secp256k1",
                Self::P256 => "P-256",
            };
            Refusal::invalid(format!("that is not a {curve} public key of 33 or 65 bytes"))
        })
    }

    fn ask_host(
        self,
        api: &dyn Api,
        digest: &[u8; 32],
        signature: &[u8],
        key: &[u8],
    ) -> std::result::Result<bool, VerificationError> {
        match self {
            Self::Secp256k1 => api.secp256k1_verify(digest, signature, key),
            Self::P256 => api.secp256r1_verify(digest, signature, key),
        }
    }
}

/// The host accepts both twins of a signature. Cosmos and Ethereum accept only the low one.
pub fn has_low_s(signature: &[u8]) -> bool {
    signature.len() == 64 && signature[32..] <= HALF_ORDER[..]
}
