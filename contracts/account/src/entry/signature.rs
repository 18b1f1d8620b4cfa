//! The signature field of an ordinary transaction.

use cosmwasm_std::{Deps, Env, to_json_vec};
use subkey_api::{Code, Credential, Proof, Refusal, account::TxProof};
use subkey_auth::verify;

use crate::{error::Result, json, request::authenticate::Caller, store::keys::Profile};

/// Above the gas of checking one signature of any kind, and of reading its key.
const SIGNATURE_GAS: u64 = 5_000;
/// What is allowed for asking an auth contract. Osmosis allows no more for the whole check.
const AUTH_CONTRACT_GAS: u64 = 250_000;

/// An upper estimate for checking a proof by this key.
pub fn verification_gas(deps: Deps, number: u64) -> Result<u64> {
    let credential = Profile::load(deps.storage, number)?.credential;
    let members = match &credential {
        Credential::Threshold { members, .. } => members,
        single => std::slice::from_ref(single),
    };
    let gas = |member| {
        if matches!(member, &Credential::Contract(_)) { AUTH_CONTRACT_GAS } else { SIGNATURE_GAS }
    };
    Ok(members.iter().map(gas).sum())
}

pub enum Signature<'a> {
    /// As any wallet makes it.
    Plain(&'a [u8]),
    /// With the length of its JSON.
    Named(TxProof, usize),
}

impl<'a> Signature<'a> {
    pub fn read(bytes: &'a [u8]) -> Self {
        let json = bytes.starts_with(b"{").then(|| json::read(bytes).ok()).flatten();
        json.map_or(Self::Plain(bytes), |named| Self::Named(named, bytes.len()))
    }

    pub fn verify(self, deps: Deps, env: &Env, caller: &Caller, sign_bytes: &[u8]) -> Result<()> {
        let credential = Profile::load(deps.storage, caller.key.number)?.credential;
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
            Self::Named(TxProof { proof: Some(proof), sub_key_number }, _)
                if sub_key_number == caller.key.number =>
            {
                proof
            }
            Self::Named(..) => {
                let message = format!("the signature has no proof by key {}", caller.key.number);
                return Err(Refusal::new(Code::BadSignature, message));
            }
        };
        verify(deps, &env.contract.address, &credential, sign_bytes, &proof)
    }
}
