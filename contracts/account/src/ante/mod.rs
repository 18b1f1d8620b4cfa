//! Ordinary transactions, on chains whose ante handler asks the account about them.
//!
//! The chain takes the fee, keeps the sequence and runs the messages. The adapters only find the
//! key, call `authorize`, and place each charge where the chain's rules let it last: the fee in a
//! hook whose writes outlive a failure, and the messages in one whose writes do not.

pub mod osmosis;
pub mod xion;

use cosmwasm_std::{AnyMsg, CosmosMsg, Deps, Env, from_json, to_json_vec};
use subkey_api::{
    Code, Credential, Proof, Refusal,
    account::{ExecuteMsg, TxMsg, TxProof},
};
use subkey_auth::{check_target, verify};
use subkey_policy::SignedTx;

use crate::{
    Result,
    authenticate::Caller,
    authorize::{Ask, Verdict, authorize},
    store::{account::Header, keys::Profile},
};

/// Above the gas of checking one signature of any kind, and of reading its key.
const SIGNATURE_GAS: u64 = 5_000;
/// What is allowed for asking an auth contract. Osmosis allows no more for the whole check.
const AUTH_CONTRACT_GAS: u64 = 250_000;

/// An upper estimate for checking a proof by this key.
fn verification_gas(deps: Deps, number: u64) -> Result<u64> {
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

fn require_enabled(deps: Deps) -> Result<Header> {
    let header = Header::load_live(deps.storage)?;
    if !header.ante_hook {
        let message = "a full-access key has to send `set_ante_hook` first";
        return Err(Refusal::new(Code::HookDisabled, message));
    }
    Ok(header)
}

fn read_tx(env: &Env, sign_bytes: &[u8]) -> Result<SignedTx> {
    let tx = SignedTx::read(sign_bytes)?;
    check_target(env, &tx.chain_id, env.contract.address.as_str())?;
    Ok(tx)
}

/// A transaction's signature field.
enum Signature<'a> {
    /// As any wallet makes it.
    Plain(&'a [u8]),
    /// With the length of its JSON.
    Named(TxProof, usize),
}

impl<'a> Signature<'a> {
    fn read(bytes: &'a [u8]) -> Self {
        let json = bytes.starts_with(b"{").then(|| from_json(bytes).ok()).flatten();
        json.map_or(Self::Plain(bytes), |named| Self::Named(named, bytes.len()))
    }

    fn verify(self, deps: Deps, env: &Env, caller: &Caller, sign_bytes: &[u8]) -> Result<()> {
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

/// `authorize`, for messages that the chain runs as they are.
fn authorize_msgs(
    deps: Deps,
    env: &Env,
    caller: &Caller,
    msgs: Vec<TxMsg>,
    ask: Ask,
) -> Result<Verdict> {
    let any = |TxMsg { type_url, value }| {
        CosmosMsg::Any(AnyMsg { type_url, value: value.unwrap_or_default() })
    };
    let batch = ExecuteMsg::Execute { msgs: msgs.into_iter().map(any).collect() };
    let verdict = authorize(deps, env, caller, Ask { msg: Some(&batch), ..ask })?;
    if !verdict.attested.is_empty() {
        let message = "a hook cannot wrap a call, so an attested route needs `execute` or `relay`";
        return Err(Refusal::new(Code::RouteDenied, message));
    }
    Ok(verdict)
}
