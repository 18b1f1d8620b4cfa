//! The signature field of an ordinary transaction.

use cosmwasm_std::{Deps, Env, to_json_vec};
use subkey_api::{Code, Credential, Proof, Refusal, account::NumberedTxProof};
use subkey_auth::{identity_of, is_threshold_identity, tx_sign_bytes, verify};

use crate::{
    error::Result,
    json,
    request::authenticate::Caller,
    store::{keys::Profile, roster},
};

/// Above the gas of checking one signature of any kind, and of reading its key.
const SIGNATURE_GAS: u64 = 5_000;
/// What is allowed for asking an auth contract. Osmosis allows no more for the whole check.
const AUTH_CONTRACT_GAS: u64 = 250_000;

/// Keys among which [`require_unshared`] looks for thresholds.
const MAX_SHARING_SEARCH: usize = 1_000;

fn signers(credential: &Credential) -> &[Credential] {
    match credential {
        Credential::Threshold { members, .. } => members,
        single => std::slice::from_ref(single),
    }
}

/// For a signature whose bytes do not say which key it is for. It is refused if another key has one
/// of the same signers: a member's part of a threshold's proof would be a whole one for the member's
/// own key.
pub fn require_unshared(deps: Deps, caller: &Caller) -> Result<()> {
    let (Caller { header, key }, storage) = (caller, deps.storage);
    let refuse = |why: String| {
        let number = key.number;
        Err(Refusal::new(
            Code::BadSignature,
            format!("{why}, so key {number} must sign its number"),
        ))
    };
    let shares = |other: u64| refuse(format!("key {other} has one of the same signers"));
    if header.key_count() as usize > MAX_SHARING_SEARCH {
        return refuse(format!("the account has more than {MAX_SHARING_SEARCH} keys"));
    }
    let identities = |number| -> Result<Vec<Vec<u8>>> {
        let credential = Profile::load(storage, number)?.credential;
        signers(&credential).iter().map(|signer| identity_of(deps.api, signer)).collect()
    };
    let own = identities(key.number)?;
    for (other, identity) in roster::living(storage, header, 0, MAX_SHARING_SEARCH)? {
        if other == key.number {
            continue;
        }
        let theirs =
            if is_threshold_identity(&identity) { identities(other)? } else { vec![identity] };
        if theirs.iter().any(|signer| own.contains(signer)) {
            return shares(other);
        }
    }
    Ok(())
}

/// An upper estimate for checking a proof by this key.
pub fn verification_gas(deps: Deps, number: u64) -> Result<u64> {
    let credential = Profile::load(deps.storage, number)?.credential;
    let gas = |member| {
        if matches!(member, &Credential::Contract(_)) { AUTH_CONTRACT_GAS } else { SIGNATURE_GAS }
    };
    Ok(signers(&credential).iter().map(gas).sum())
}

pub enum Signature<'a> {
    /// As any wallet makes it.
    Plain(&'a [u8]),
    /// With the length of its JSON.
    Named(NumberedTxProof, usize),
}

impl<'a> Signature<'a> {
    pub fn read(bytes: &'a [u8]) -> Self {
        let json = bytes.starts_with(b"{").then(|| json::read(bytes).ok()).flatten();
        json.map_or(Self::Plain(bytes), |named| Self::Named(named, bytes.len()))
    }

    /// Whether the proof covers the key's number.
    pub fn is_numbered(&self) -> bool {
        matches!(self, Self::Named(NumberedTxProof { numbered: true, .. }, _))
    }

    pub fn verify(self, deps: Deps, env: &Env, caller: &Caller, sign_bytes: &[u8]) -> Result<()> {
        let credential = Profile::load(deps.storage, caller.key.number)?.credential;
        let numbered = self.is_numbered().then(|| tx_sign_bytes(caller.key.number, sign_bytes));
        let proof = match self {
            Self::Plain(bytes) if matches!(credential, Credential::Ed25519(_)) => {
                Proof::Ed25519(bytes.into())
            }
            Self::Plain(bytes) => Proof::Secp256k1(bytes.into()),
            // Nothing signs this field. Padded by a stranger, it would use up the transaction's gas,
            // which then pays its fee and fails.
            Self::Named(named, length) if length > to_json_vec(&named)?.len() => {
                return Err(Refusal::new(
                    Code::BadSignature,
                    "the signature's JSON must be compact",
                ));
            }
            Self::Named(NumberedTxProof { proof: Some(proof), sub_key_number, .. }, _)
                if sub_key_number == caller.key.number =>
            {
                proof
            }
            Self::Named(..) => {
                let message = format!("the signature has no proof by key {}", caller.key.number);
                return Err(Refusal::new(Code::BadSignature, message));
            }
        };
        verify(
            deps,
            &env.contract.address,
            &credential,
            numbered.as_deref().unwrap_or(sign_bytes),
            &proof,
        )
    }
}
