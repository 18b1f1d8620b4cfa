//! Signing keys, each derived from a name and a kind such as `phone.ed25519`.

use serde::Deserialize;
use sha2::{Digest, Sha256};
use subkey_api::{Credential, Proof, Refusal};
use subkey_auth::{Scheme, Signer};

/// The relying party of every `passkey`.
const RP_ID: &str = "example.com";
const ADR36_PREFIX: &str = "cosmos";

#[derive(Clone, Deserialize)]
#[serde(try_from = "String")]
pub(super) struct SigningKey {
    holder: String,
    scheme: Scheme,
}

/// One key, or a threshold's members in order, with `null` for those who do not sign.
#[derive(Deserialize)]
#[serde(try_from = "serde_json::Value")]
pub(super) enum Signers {
    One(SigningKey),
    Members(Vec<Option<SigningKey>>),
}

impl TryFrom<serde_json::Value> for Signers {
    type Error = serde_json::Error;

    fn try_from(json: serde_json::Value) -> Result<Self, Self::Error> {
        if json.is_array() {
            serde_json::from_value(json).map(Self::Members)
        } else {
            serde_json::from_value(json).map(Self::One)
        }
    }
}

impl Signers {
    pub fn holders(&self) -> String {
        match self {
            Self::One(key) => key.holder.clone(),
            Self::Members(keys) => {
                keys.iter().flatten().map(|key| key.holder.as_str()).collect::<Vec<_>>().join("+")
            }
        }
    }

    pub fn sign(&self, message: &[u8]) -> Result<Proof, Refusal> {
        let sign = |key: &SigningKey| key.signer().sign(message);
        match self {
            Self::One(key) => sign(key),
            Self::Members(keys) => {
                let proofs = keys.iter().map(|key| key.as_ref().map(sign).transpose());
                proofs.collect::<Result<_, _>>().map(Proof::Threshold)
            }
        }
    }
}

fn scheme(kind: &str) -> Option<Scheme> {
    Some(match kind {
        "secp256k1" => Scheme::Secp256k1,
        "adr36" => Scheme::Adr36 { prefix: ADR36_PREFIX.to_owned() },
        "ed25519" => Scheme::Ed25519,
        "ethereum" => Scheme::Ethereum,
        "passkey" => Scheme::Passkey { rp_id: RP_ID.to_owned() },
        _ => return None,
    })
}

impl SigningKey {
    /// Reads `.kind` at the start of `text`, and returns what follows it too.
    pub fn after_name<'t>(holder: &str, text: &'t str) -> Option<(Self, &'t str)> {
        let text = text.strip_prefix('.')?;
        let end = text.find(|c: char| !c.is_ascii_alphanumeric()).unwrap_or(text.len());
        Some((Self { holder: holder.to_owned(), scheme: scheme(&text[..end])? }, &text[end..]))
    }

    fn signer(&self) -> Signer {
        Signer::new(self.scheme.clone(), Sha256::digest(format!("signer {}", self.holder)).into())
    }

    /// The public key in base64, or the Ethereum address.
    pub fn public(&self) -> Result<String, Refusal> {
        Ok(match self.signer().credential()? {
            Credential::Secp256k1(key)
            | Credential::Ed25519(key)
            | Credential::Passkey { public_key: key, .. } => key.to_base64(),
            Credential::Ethereum(address) => address,
            Credential::Address(_) | Credential::Contract(_) | Credential::Threshold { .. } => {
                return Err(Refusal::invalid("that kind of credential has no public key"));
            }
        })
    }
}

impl TryFrom<String> for SigningKey {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        let text = text.trim().trim_start_matches('$');
        let (holder, kind) = text.split_at(text.find('.').unwrap_or(text.len()));
        match Self::after_name(holder, kind) {
            Some((key, "")) if !holder.is_empty() => Ok(key),
            Some(_) | None => Err(format!(
                "{} is not a name, a dot and one of secp256k1, adr36, ed25519, ethereum, passkey",
                Refusal::quote(text)
            )),
        }
    }
}
