//! Makes proofs from a secret key in memory.

use cosmwasm_std::Binary;
use k256::ecdsa::signature::hazmat::PrehashSigner;
use subkey_api::{Credential, PasskeyAssertion, Proof, Refusal};

use crate::{Result, ethereum, passkey, sha256, verify::adr36_digest};

/// A way to sign.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Scheme {
    Secp256k1,
    /// As a Cosmos wallet signs arbitrary data. The credential is that of [`Self::Secp256k1`].
    Adr36 {
        prefix: String,
    },
    Ed25519,
    Ethereum,
    /// An authenticator in software, for tests.
    Passkey {
        rp_id: String,
    },
}

/// A secret key. It has no `Debug`, so that no log can show it.
pub struct Signer {
    scheme: Scheme,
    secret: [u8; 32],
}

fn unusable<E>(_: E) -> Refusal {
    Refusal::invalid("the secret key is not valid for its curve")
}

impl Signer {
    pub fn new(scheme: Scheme, secret: [u8; 32]) -> Self {
        Self { scheme, secret }
    }

    pub fn credential(&self) -> Result<Credential> {
        Ok(match &self.scheme {
            Scheme::Secp256k1 | Scheme::Adr36 { .. } => {
                Credential::Secp256k1(self.k256_public(true)?)
            }
            Scheme::Ed25519 => {
                let key = ed25519_zebra::VerificationKey::from(&self.ed25519());
                Credential::Ed25519(key.as_ref().into())
            }
            Scheme::Ethereum => {
                let address = ethereum::address_of(&self.k256_public(false)?);
                Credential::Ethereum(ethereum::format_address(&address))
            }
            Scheme::Passkey { rp_id } => Credential::Passkey {
                public_key: self.p256()?.verifying_key().to_encoded_point(true).as_bytes().into(),
                rp_id: rp_id.clone(),
            },
        })
    }

    /// For a request, `message` is its [`sign_bytes`](crate::sign_bytes).
    pub fn sign(&self, message: &[u8]) -> Result<Proof> {
        Ok(match &self.scheme {
            Scheme::Secp256k1 => Proof::Secp256k1(self.k256_sign(&sha256(message))?.0.into()),
            Scheme::Adr36 { prefix } => {
                let digest = adr36_digest(prefix, &self.k256_public(true)?, message)?;
                Proof::Adr36 {
                    prefix: prefix.clone(),
                    signature: self.k256_sign(&digest)?.0.into(),
                }
            }
            Scheme::Ed25519 => Proof::Ed25519(self.ed25519().sign(message).to_bytes().into()),
            Scheme::Ethereum => {
                let (mut signature, recovery) = self.k256_sign(&ethereum::digest(message))?;
                signature.push(27 + recovery);
                Proof::Ethereum(signature.into())
            }
            Scheme::Passkey { rp_id } => Proof::Passkey(self.assert(rp_id, message)?),
        })
    }

    fn assert(&self, rp_id: &str, message: &[u8]) -> Result<PasskeyAssertion> {
        let data = [&sha256(rp_id.as_bytes())[..], &[passkey::USER_PRESENT, 0, 0, 0, 0]].concat();
        let client = serde_json::json!({
            "type": "webauthn.get",
            "challenge": passkey::challenge(message),
            "origin": format!("https://{rp_id}"),
        });
        let client = client.to_string().into_bytes();
        let signature: p256::ecdsa::Signature =
            self.p256()?.sign_prehash(&passkey::digest(&data, &client)).map_err(unusable)?;
        Ok(PasskeyAssertion {
            authenticator_data: data.into(),
            client_data_json: client.into(),
            signature: signature.to_bytes().to_vec().into(),
        })
    }

    fn k256(&self) -> Result<k256::ecdsa::SigningKey> {
        k256::ecdsa::SigningKey::from_slice(&self.secret).map_err(unusable)
    }

    fn k256_public(&self, compressed: bool) -> Result<Binary> {
        Ok(self.k256()?.verifying_key().to_encoded_point(compressed).as_bytes().into())
    }

    /// The signature and its recovery id.
    fn k256_sign(&self, digest: &[u8; 32]) -> Result<(Vec<u8>, u8)> {
        let (signature, id) = self.k256()?.sign_prehash_recoverable(digest).map_err(unusable)?;
        Ok((signature.to_bytes().to_vec(), id.to_byte()))
    }

    fn p256(&self) -> Result<p256::ecdsa::SigningKey> {
        p256::ecdsa::SigningKey::from_slice(&self.secret).map_err(unusable)
    }

    fn ed25519(&self) -> ed25519_zebra::SigningKey {
        self.secret.into()
    }
}
