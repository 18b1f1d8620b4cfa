use serde::Serialize;
use subkey_api::Credential;

use crate::{Offline, Result, escape, json, words};

/// A checked credential, and who holds it.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Holder {
    /// In its normal form.
    pub credential: Credential,
    /// Such as `The passkey ... of example.org`. It is [escaped](escape).
    pub holder: String,
    /// A short noun, such as `Passkey`.
    pub kind: &'static str,
}

impl Holder {
    pub fn of(credential: &Credential, chain: &Offline) -> Result<Self> {
        let credential = chain.credential(credential)?;
        let kind = match credential {
            Credential::Address(_) => "Wallet",
            Credential::Secp256k1(_) | Credential::Ed25519(_) => "Signing key",
            Credential::Ethereum(_) => "Ethereum wallet",
            Credential::Passkey { .. } => "Passkey",
            Credential::Contract(_) => "Auth contract",
            Credential::Threshold { .. } => "Group",
        };
        let holder = escape(&words::capitalized(words::credential(&credential)));
        Ok(Self { credential, holder, kind })
    }

    /// From what a person pastes: a bech32 address, a `0x` address, or a credential's JSON.
    pub fn read(text: &str, chain: &Offline) -> Result<Self> {
        let text = text.trim();
        let credential = if text.starts_with('{') {
            json::typed(json::parse(text)?)?
        } else if text.starts_with("0x") {
            Credential::Ethereum(text.into())
        } else {
            Credential::Address(text.into())
        };
        Self::of(&credential, chain)
    }
}
