//! Keys that sign, for the simulator and the node alike.

use cosmwasm_std::Binary;
use serde_json::{Value, json};
use subkey_auth::{Scheme, Signer, sign_bytes};

pub fn signer(name: &str, scheme: Scheme) -> Signer {
    let mut secret = [1; 32];
    secret[..name.len()].copy_from_slice(name.as_bytes());
    Signer::new(scheme, secret)
}

pub fn secp256k1(name: &str) -> Signer {
    signer(name, Scheme::Secp256k1)
}

/// One signer of each kind, each with its own key.
pub fn every_signer() -> [Signer; 5] {
    [
        secp256k1("raw"),
        signer("keplr", Scheme::Adr36 { prefix: "osmo".to_owned() }),
        signer("ed", Scheme::Ed25519),
        signer("metamask", Scheme::Ethereum),
        signer("touch", Scheme::Passkey { rp_id: "example.com".to_owned() }),
    ]
}

pub fn credential(signer: &Signer) -> Value {
    json!(signer.credential().unwrap())
}

pub fn add_credential(credential: Value, permission: Value) -> Value {
    json!({"add_sub_key": {"credential": credential, "permission": permission}})
}

pub fn proof(signer: &Signer, request: &Value) -> Value {
    json!(signer.sign(&sign_bytes(request.to_string().as_bytes())).unwrap())
}

pub fn relay_with(request: &Value, proof: Value) -> Value {
    json!({"relay": {"request": Binary::new(request.to_string().into_bytes()), "proof": proof}})
}

pub fn signed(signer: &Signer, request: &Value) -> Value {
    relay_with(request, proof(signer, request))
}

/// `json` with these fields set.
pub fn merged(mut json: Value, fields: Value) -> Value {
    json.as_object_mut().unwrap().extend(fields.as_object().unwrap().clone());
    json
}

pub fn threshold(threshold: u32, members: &[&Signer]) -> Value {
    let members: Vec<_> = members.iter().map(|member| credential(member)).collect();
    json!({"threshold": {"threshold": threshold, "members": members}})
}

pub fn signed_by(signers: &[Option<&Signer>], request: &Value) -> Value {
    let proofs: Vec<_> = signers.iter().map(|signer| signer.map(|it| proof(it, request))).collect();
    relay_with(request, json!({"threshold": proofs}))
}
