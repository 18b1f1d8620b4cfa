//! Credentials and their proofs, for any contract.
//!
//! [`identify`] checks a credential once, when it is stored. [`verify`] checks that a proof shows
//! its holder's consent to some bytes. On these, [`require_key`] authenticates a user who has no
//! account, and [`require_charges`] serves a sponsor. docs/reference/signing.md gives every format.

mod contract;
mod credential;
mod ecdsa;
mod envelope;
mod ethereum;
mod passkey;
mod require_key;
#[cfg(feature = "sign")]
mod sign;
mod sponsor;
mod verify;

pub use credential::{
    Identified, address_identity, identify, identity_of, is_threshold_identity, public_key_identity,
};
pub use envelope::{check_expiry, check_target};
pub use require_key::{KeyCall, call_sign_bytes, next_nonce, require_key};
#[cfg(feature = "sign")]
pub use sign::{Scheme, Signer};
pub use sponsor::require_charges;
pub use verify::verify;

use subkey_api::{Code, Refusal};

type Result<T> = std::result::Result<T, Refusal>;

/// Sets a request apart from a transaction and from whatever else its key may sign.
const REQUEST_TAG: &[u8] = b"Subkey request v1\n";

/// What a key signs so that anyone can relay `request`, the JSON of a
/// [`Request`](subkey_api::account::Request).
pub fn sign_bytes(request: &[u8]) -> Vec<u8> {
    [REQUEST_TAG, request].concat()
}

/// What key `sub_key_number` signs for an ordinary transaction, so that its signature is of no use
/// to another key with the same signer. `sign_doc` is the transaction's own sign bytes.
pub fn tx_sign_bytes(sub_key_number: u64, sign_doc: &[u8]) -> Vec<u8> {
    [format!("Subkey transaction v1\n{sub_key_number}\n").as_bytes(), sign_doc].concat()
}

fn bad_signature(message: impl Into<String>) -> Refusal {
    Refusal::new(Code::BadSignature, message)
}

fn sha256(bytes: &[u8]) -> [u8; 32] {
    use sha2::Digest;
    sha2::Sha256::digest(bytes).into()
}
