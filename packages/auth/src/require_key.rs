//! Authenticates users who have a key and no account of any kind.

use cosmwasm_std::{Binary, Deps, DepsMut, Env, from_json};
use cw_utils::Expiration;
use serde::{Deserialize, Serialize, de::DeserializeOwned};
use subkey_api::{Code, Credential, Proof, Refusal, bounds::MAX_REQUEST_BYTES};

use crate::{Identified, Result, check_expiry, check_target, identify, verify};

const CALL_TAG: &[u8] = b"Subkey call v1\n";

/// The prefix of the nonces in the calling contract's storage.
const NONCES: &[u8] = b"subkey-auth/nonce/";

/// What a user signs, as JSON.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct KeyCall<T> {
    pub chain_id: String,
    pub contract: String,
    /// Signed too, or a threshold member's proof would pass for that member's own call.
    pub signer: Credential,
    pub nonce: u64,
    pub expires: Expiration,
    pub msg: T,
}

/// What a user signs for `call`, the JSON of a [`KeyCall`].
pub fn call_sign_bytes(call: &[u8]) -> Vec<u8> {
    [CALL_TAG, call].concat()
}

/// Returns the user and the call's message if that user signed it for this contract, and uses up
/// its nonce. If the transaction then fails, the nonce is back, and the call is good until it expires.
pub fn require_key<T: DeserializeOwned>(
    deps: DepsMut,
    env: &Env,
    call: &Binary,
    proof: &Proof,
) -> Result<(Identified, T)> {
    if call.len() > MAX_REQUEST_BYTES {
        return Err(Refusal::invalid(format!("a call has {MAX_REQUEST_BYTES} bytes at most")));
    }
    let sign_bytes = call_sign_bytes(call);
    let call: KeyCall<T> = from_json(call)
        .map_err(|error| Refusal::invalid(format!("the call cannot be read: {error}")))?;
    let user = identify(deps.as_ref(), &call.signer)?;
    verify(deps.as_ref(), &env.contract.address, &user.credential, &sign_bytes, proof)?;
    check_target(env, &call.chain_id, &call.contract)?;
    check_expiry(env, call.expires)?;

    let next = next_nonce(deps.as_ref(), &user);
    let following = next.checked_add(1).filter(|_| call.nonce == next).ok_or_else(|| {
        Refusal::new(Code::BadNonce, format!("the key is at nonce {next}, not {}", call.nonce))
    })?;
    deps.storage.set(&[NONCES, &user.identity].concat(), &following.to_be_bytes());
    Ok((user, call.msg))
}

/// Starts at 0. Never delete it, or the user's old calls are good again.
pub fn next_nonce(deps: Deps, user: &Identified) -> u64 {
    let stored = deps.storage.get(&[NONCES, &user.identity].concat());
    // An unreadable nonce is a used-up one.
    stored.map_or(0, |bytes| bytes.try_into().map_or(u64::MAX, u64::from_be_bytes))
}
