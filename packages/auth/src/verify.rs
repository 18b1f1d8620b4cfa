use bech32::{Bech32, Hrp};
use cosmwasm_std::{Addr, Binary, Deps};
use ripemd::{Digest, Ripemd160};
use subkey_api::{Credential, Proof};

use crate::{Result, bad_signature, contract, ecdsa::Curve, ethereum, passkey, sha256};

/// Passes if `proof` shows that the holder of `credential` consents to `message`. `asker` is the
/// running contract, which an auth contract is told.
///
/// Replay is the caller's to prevent: put a nonce in `message`, and never take the proof's bytes
/// for an identifier, since one consent can have several.
pub fn verify(
    deps: Deps,
    asker: &Addr,
    credential: &Credential,
    message: &[u8],
    proof: &Proof,
) -> Result<()> {
    let (Credential::Threshold { threshold, members }, Proof::Threshold(proofs)) =
        (credential, proof)
    else {
        return verify_one(deps, asker, credential, message, proof).map(drop);
    };
    if proofs.len() != members.len() {
        return Err(bad_signature(format!(
            "the proof needs {} places, one a member",
            members.len()
        )));
    }
    let mut signers = Vec::new();
    for (member, proof) in members.iter().zip(proofs) {
        let Some(proof) = proof else { continue };
        let signer = verify_one(deps, asker, member, message, proof)?;
        if !signers.contains(&signer) {
            signers.push(signer);
        }
    }
    if signers.len() < (*threshold).max(1) as usize {
        return Err(bad_signature(format!("{} of {threshold} members signed", signers.len())));
    }
    Ok(())
}

/// Returns who signed. A secp256k1 key is known by its x coordinate, so that it is one signer even
/// if it is listed both as itself and as an Ethereum address.
fn verify_one(
    deps: Deps,
    asker: &Addr,
    credential: &Credential,
    message: &[u8],
    proof: &Proof,
) -> Result<Vec<u8>> {
    let api = deps.api;
    let x = |key: &[u8]| key.get(1..33).unwrap_or_default().to_vec();
    let signer = match (credential, proof) {
        (Credential::Secp256k1(key), Proof::Secp256k1(signature)) => {
            Curve::Secp256k1.verifies(api, &sha256(message), signature, key).then(|| x(key))
        }
        (Credential::Secp256k1(key), Proof::Adr36 { prefix, signature }) => {
            let digest = adr36_digest(prefix, key, message)?;
            Curve::Secp256k1.verifies(api, &digest, signature, key).then(|| x(key))
        }
        (Credential::Ed25519(key), Proof::Ed25519(signature)) => {
            api.ed25519_verify(message, signature, key).unwrap_or(false).then(|| key.to_vec())
        }
        (Credential::Ethereum(address), Proof::Ethereum(signature)) => {
            let address = ethereum::parse_address(address)?;
            let key = ethereum::signer(api, message, signature);
            key.filter(|key| ethereum::address_of(key) == address).map(|key| x(&key))
        }
        (Credential::Passkey { public_key: key, rp_id }, Proof::Passkey(assertion)) => {
            passkey::check(assertion, rp_id, message)?;
            let digest =
                passkey::digest(&assertion.authenticator_data, &assertion.client_data_json);
            Curve::P256.verifies(api, &digest, &assertion.signature, key).then(|| x(key))
        }
        (Credential::Contract(address), Proof::Contract { auth_data }) => {
            contract::ask(deps, address, asker, message, auth_data)?;
            Some(address.as_bytes().to_vec())
        }
        (Credential::Address(_), _) => {
            return Err(bad_signature("an address key signs nothing; it calls the account itself"));
        }
        (
            Credential::Secp256k1(_)
            | Credential::Ed25519(_)
            | Credential::Ethereum(_)
            | Credential::Passkey { .. }
            | Credential::Contract(_)
            | Credential::Threshold { .. },
            _,
        ) => return Err(bad_signature("the proof is not of the key's kind")),
    };
    signer.ok_or_else(|| bad_signature("the signature is not the key's for these bytes"))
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
