//! Credentials and proofs, against other libraries' signatures and against malformed ones.
#![cfg(feature = "sign")]

use cosmwasm_std::{
    Binary,
    testing::{mock_dependencies, mock_env},
};
use p256::ecdsa::signature::Signer as _;
use serde_json::{Value, from_value, json};
use sha2::{Digest, Sha256};
use subkey_api::{Code, Credential, PasskeyAssertion, Proof};
use subkey_auth::{Scheme, Signer, identify, sign_bytes, verify};

const SECRET: [u8; 32] = [7; 32];

fn check(credential: &Credential, message: &[u8], proof: &Proof) -> Result<(), String> {
    verify(mock_dependencies().as_ref(), &mock_env().contract.address, credential, message, proof)
        .map_err(|it| it.to_string())
}

fn identity(credential: Value) -> Result<Vec<u8>, Code> {
    let identified = identify(mock_dependencies().as_ref(), &from_value(credential).unwrap());
    identified.map(|it| it.identity).map_err(|refusal| refusal.code)
}

#[test]
fn signatures_by_cosmjs_and_ethers_verify_and_ours_are_the_same() {
    let file: Value = serde_json::from_str(include_str!("vectors.json")).unwrap();
    let message = sign_bytes(file["request"].as_str().unwrap().as_bytes());
    let secret = from_value::<Binary>(file["secret"].clone()).unwrap().to_array().unwrap();
    let schemes = [
        Scheme::Secp256k1,
        Scheme::Adr36 { prefix: "osmo".into() },
        Scheme::Ed25519,
        Scheme::Ethereum,
    ];
    for (index, scheme) in schemes.into_iter().enumerate() {
        let credential = from_value(file["vectors"][index]["credential"].clone()).unwrap();
        let proof = from_value(file["vectors"][index]["proof"].clone()).unwrap();
        assert_eq!(check(&credential, &message, &proof), Ok(()));
        assert!(check(&credential, &message[1..], &proof).is_err());
        let ours = Signer::new(scheme, secret);
        assert_eq!((ours.credential(), ours.sign(&message)), (Ok(credential), Ok(proof)));
    }
}

#[test]
fn every_encoding_of_a_key_has_one_identity() {
    let k256 = k256::ecdsa::SigningKey::from_slice(&SECRET).unwrap();
    let p256 = p256::ecdsa::SigningKey::from_slice(&SECRET).unwrap();
    let [short, long] = [true, false].map(|compress| {
        let passkey = Binary::from(p256.verifying_key().to_encoded_point(compress).as_bytes());
        let rp_id = if compress { "one.example" } else { "two.example" };
        [
            json!({"secp256k1": Binary::from(k256.verifying_key().to_encoded_point(compress).as_bytes())}),
            json!({"passkey": {"public_key": passkey, "rp_id": rp_id}}),
        ]
        .map(|credential| identity(credential).unwrap())
    });
    assert_eq!(short, long);

    let Ok(Credential::Ethereum(address)) = Signer::new(Scheme::Ethereum, SECRET).credential()
    else {
        panic!("not an address");
    };
    for other in [address.to_lowercase(), format!("0x{}", address[2..].to_uppercase())] {
        assert_eq!(
            identity(json!({"ethereum": other})),
            Ok(identity(json!({"ethereum": address})).unwrap())
        );
    }
}

#[test]
fn a_key_that_could_never_sign_or_that_anyone_could_is_refused() {
    let bytes = |parts: &[&[u8]]| Binary::new(parts.concat());
    let off_curve = bytes(&[&[2], &[0xfe; 31], &[8]]);
    let good =
        json!(Signer::new(Scheme::Passkey { rp_id: "a.b".into() }, SECRET).credential().unwrap());
    let with_rp_id = |rp_id: &str| json!({"passkey": {"public_key": good["passkey"]["public_key"], "rp_id": rp_id}});
    for credential in [
        json!({"secp256k1": ""}),
        json!({"secp256k1": off_curve}),
        json!({"secp256k1": bytes(&[&[4], &[1; 5]])}),
        json!({"secp256k1": bytes(&[&[2], &[1; 5]])}),
        json!({"secp256k1": bytes(&[&[4], &[1; 64]])}),
        json!({"secp256k1": bytes(&[&[5], &[1; 32]])}),
        json!({"ed25519": bytes(&[&[1; 31]])}),
        json!({"ed25519": bytes(&[&[0; 32]])}),
        json!({"ed25519": bytes(&[&[1], &[0; 31]])}),
        json!({"ed25519": bytes(&[&[2], &[0; 31]])}),
        json!({"ed25519": bytes(&[&[3], &[0; 31]])}),
        json!({"ethereum": "0x1234"}),
        json!({"ethereum": "ab".repeat(20)}),
        json!({"ethereum": format!("0x{}", "00".repeat(20))}),
        json!({"ethereum": format!("0x{}", "aB".repeat(20))}),
        json!({"passkey": {"public_key": off_curve, "rp_id": "a.b"}}),
        with_rp_id(""),
        with_rp_id(&"a".repeat(300)),
        with_rp_id("https://example.com"),
        with_rp_id("Example.com"),
        with_rp_id("localhost:3000"),
    ] {
        assert_eq!(identity(credential.clone()), Err(Code::InvalidInput), "{credential}");
    }
}

#[test]
fn no_non_canonical_ed25519_key_is_accepted() {
    for (low, high) in (0xed..=0xff).flat_map(|low| [(low, 0x7f), (low, 0xff)]) {
        let key = Binary::new([&[low], &[0xff; 30][..], &[high]].concat());
        assert_eq!(identity(json!({"ed25519": key})), Err(Code::InvalidInput));
    }
}

#[test]
fn an_assertion_is_checked_in_every_part() {
    let signer = Signer::new(Scheme::Passkey { rp_id: "example.com".into() }, SECRET);
    let Ok(Proof::Passkey(good)) = signer.sign(b"message") else { panic!("not an assertion") };
    let client = String::from_utf8(good.client_data_json.to_vec()).unwrap();
    let data = |rp_id: &str, flags: u8| [&Sha256::digest(rp_id)[..], &[flags, 0, 0, 0, 9]].concat();
    let present = data("example.com", 0b101);
    for (data, client, fault) in [
        (&present[..], client.replace('}', r#","other_keys":"may appear"}"#), None),
        (&data("evil.com", 1), client.clone(), Some("relying party")),
        (&data("example.com", 0b100), client.clone(), Some("user present")),
        (&present[..36], client.clone(), Some("too little")),
        (&present, client.replace(".get", ".create"), Some("type")),
        (&present, client.replace(r#""challenge":""#, r#""challenge":"A"#), Some("challenge")),
        (&present, client.replace('}', r#","type":"x"}"#), Some("duplicate")),
        (&present, client.clone() + &" ".repeat(9_000), Some("bytes")),
    ] {
        let signed = [data, &Sha256::digest(&client)].concat();
        let signature: p256::ecdsa::Signature =
            p256::ecdsa::SigningKey::from_slice(&SECRET).unwrap().sign(&signed);
        let proof = Proof::Passkey(PasskeyAssertion {
            authenticator_data: data.into(),
            client_data_json: client.into_bytes().into(),
            signature: signature.to_bytes().to_vec().into(),
        });
        match (check(&signer.credential().unwrap(), b"message", &proof), fault) {
            (Ok(()), None) => {}
            (Err(error), Some(fault)) if error.contains(fault) => {}
            mismatch => panic!("{mismatch:?}"),
        }
    }
}

#[test]
fn an_adr36_prefix_cannot_rewrite_the_document() {
    let credential = Signer::new(Scheme::Secp256k1, SECRET).credential().unwrap();
    for prefix in ["", "a\"},\"x\":\"", "OSMO"] {
        let proof = Proof::Adr36 { prefix: prefix.into(), signature: [1; 64].into() };
        assert!(check(&credential, b"message", &proof).unwrap_err().contains("prefix"));
    }
}
