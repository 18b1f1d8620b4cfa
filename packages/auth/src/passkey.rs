//! WebAuthn assertions.

use cosmwasm_std::Binary;
use serde::Deserialize;
use subkey_api::{PasskeyAssertion, Refusal, bounds::MAX_PROOF_BYTES};

use crate::{Result, bad_signature, sha256};

/// The longest domain name.
const MAX_RP_ID_BYTES: usize = 253;
/// The relying party's hash, the flags and the counter.
const AUTHENTICATOR_DATA_BYTES: usize = 37;
pub const USER_PRESENT: u8 = 1;

/// Browsers add further fields, some on purpose to keep readers tolerant.
#[derive(Deserialize)]
struct ClientData {
    r#type: String,
    challenge: String,
}

/// A browser hashes the id in lower case and without scheme or port, so no other form could sign.
pub fn check_rp_id(rp_id: &str) -> Result<()> {
    let is_label = |label: &str| {
        !label.is_empty() && label.bytes().all(|c| matches!(c, b'a'..=b'z' | b'0'..=b'9' | b'-'))
    };
    if rp_id.len() > MAX_RP_ID_BYTES || !rp_id.split('.').all(is_label) {
        let rp_id = Refusal::quote(rp_id);
        return Err(Refusal::invalid(format!("rp_id {rp_id} is not a domain name in lower case")));
    }
    Ok(())
}

/// The hash of `message` as client data spells it: base64url without padding.
pub fn challenge(message: &[u8]) -> String {
    let url_safe = |c| match c {
        '+' => Some('-'),
        '/' => Some('_'),
        '=' => None,
        c => Some(c),
    };
    Binary::from(sha256(message)).to_base64().chars().filter_map(url_safe).collect()
}

/// Checks all of an assertion but its signature.
pub fn check(assertion: &PasskeyAssertion, rp_id: &str, message: &[u8]) -> Result<()> {
    let PasskeyAssertion { authenticator_data, client_data_json, signature: _ } = assertion;
    if authenticator_data.len().max(client_data_json.len()) > MAX_PROOF_BYTES {
        return Err(bad_signature(format!("the assertion is above {MAX_PROOF_BYTES} bytes")));
    }
    let client: ClientData = serde_json::from_slice(client_data_json)
        .map_err(|error| bad_signature(format!("the client data cannot be read: {error}")))?;
    let fault = match authenticator_data.first_chunk::<AUTHENTICATOR_DATA_BYTES>() {
        None => "has too little authenticator data",
        Some(data) if data[..32] != sha256(rp_id.as_bytes()) => "is for another relying party",
        Some(data) if data[32] & USER_PRESENT == 0 => "was made without the user present",
        Some(_) if client.r#type != "webauthn.get" => "is not of type webauthn.get",
        Some(_) if client.challenge != challenge(message) => "answers another challenge",
        Some(_) => return Ok(()),
    };
    Err(bad_signature(format!("the assertion {fault}")))
}

/// What the authenticator signs.
pub fn digest(authenticator_data: &[u8], client_data_json: &[u8]) -> [u8; 32] {
    sha256(&[authenticator_data, &sha256(client_data_json)].concat())
}
