//! Signing keys, each derived from a name and a kind such as `phone.ed25519`.

use serde::Deserialize;
use sha2::{Digest, Sha256};
use subkey_api::{Credential, Refusal};
use subkey_auth::{Scheme, Signer};

/// The relying party of every `passkey`.
const RP_ID: &str = "example.com";
const ADR36_PREFIX: &str = "cosmos";

#[derive(Clone, Deserialize)]
#[serde(try_from = "String")]
pub(super) struct SigningKey {
    pub holder: String,
    scheme: Scheme,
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

    pub fn signer(&self) -> Signer {
        Signer::new(self.scheme.clone(), Sha256::digest(format!("signer {}", self.holder)).into())
    }

    /// The public key in base64, or the Ethereum address.
    pub fn public(&self) -> Result<String, Refusal> {
        Ok(match self.signer().credential()? {
            Credential::Secp256k1(key)
            | Credential::Ed25519(key)
            | Credential::Passkey { public_key: key, .. } => key.to_base64(),
            Credential::Ethereum(address) | Credential::Address(address) => address,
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
