use bech32::{Bech32, Hrp};
use cosmwasm_std::{Binary, Deps};
use ripemd::{Digest, Ripemd160};
use subkey_api::{Credential, Proof};

use crate::{Result, bad_signature, ecdsa::Curve, ethereum, passkey, sha256};

/// Passes if `proof` shows that the holder of `credential` consents to `message`.
///
/// Replay is the caller's to prevent: put a nonce in `message`, and never take the proof's bytes
/// for an identifier, since one consent can have several.
pub fn verify(deps: Deps, credential: &Credential, message: &[u8], proof: &Proof) -> Result<()> {
    let api = deps.api;
    let valid = match (credential, proof) {
        (Credential::Secp256k1(key), Proof::Secp256k1(signature)) => {
            Curve::Secp256k1.verifies(api, &sha256(message), signature, key)
        }
        (Credential::Secp256k1(key), Proof::Adr36 { prefix, signature }) => {
            Curve::Secp256k1.verifies(api, &adr36_digest(prefix, key, message)?, signature, key)
        }
        (Credential::Ed25519(key), Proof::Ed25519(signature)) => {
            api.ed25519_verify(message, signature, key).unwrap_or(false)
        }
        (Credential::Ethereum(address), Proof::Ethereum(signature)) => {
            ethereum::signer(api, message, signature) == Some(ethereum::parse_address(address)?)
        }
        (Credential::Passkey { public_key, rp_id }, Proof::Passkey(assertion)) => {
            passkey::check(assertion, rp_id, message)?;
            let digest =
                passkey::digest(&assertion.authenticator_data, &assertion.client_data_json);
            Curve::P256.verifies(api, &digest, &assertion.signature, public_key)
        }
        (Credential::Address(_), _) => {
            return Err(bad_signature("an address key signs nothing; it calls the account itself"));
        }
        (
            Credential::Secp256k1(_)
            | Credential::Ed25519(_)
            | Credential::Ethereum(_)
            | Credential::Passkey { .. },
            _,
        ) => return Err(bad_signature("the proof is not of the key's kind")),
    };
    if !valid {
        return Err(bad_signature("the signature is not the key's for these bytes"));
    }
    Ok(())
}

/// The hash of the document that wallets wrap around arbitrary data.
pub(crate) fn adr36_digest(prefix: &str, key: &[u8], message: &[u8]) -> Result<[u8; 32]> {
    // Bech32 allows quotes in a prefix, which would let it rewrite the document.
    let plain = prefix.bytes().all(|c| c.is_ascii_lowercase() || c.is_ascii_digit());
    let signer = (Hrp::parse(prefix).ok().filter(|_| plain))
        .and_then(|prefix| bech32::encode::<Bech32>(prefix, &Ripemd160::digest(sha256(key))).ok())
        .ok_or_else(|| bad_signature("`prefix` is not a bech32 prefix"))?;
    let document = [
        r#"{"account_number":"0","chain_id":"","fee":{"amount":[],"gas":"0"},"memo":"","#,
        r#""msgs":[{"type":"sign/MsgSignData","value":{"data":""#,
        &Binary::from(message).to_base64(),
        r#"","signer":""#,
        &signer,
        r#""}}],"sequence":"0"}"#,
    ];
    Ok(sha256(document.concat().as_bytes()))
}
