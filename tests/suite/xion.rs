//! What only `before_tx` and `after_tx` have to deal with.

use cosmrs::crypto::{PublicKey, secp256k1::SigningKey};
use cosmrs::tx::SignerInfo;
use cosmwasm_std::{Addr, Binary};
use serde_json::{Value, json};
use subkey_auth::{Scheme, Signer};
use subkey_sim::{Error, Receipt, addr, ante::Handler};

use crate::support::{transactions::*, *};

fn start() -> (Hooked, Signer) {
    Hooked::with_key(Handler::Xion, "50uatom", bank("100uatom"))
}

/// Calls the hook alone, for input that the simulated handler does not produce.
fn before_tx(
    hooked: &mut Hooked,
    tx: &Tx,
    signature: &[u8],
    fields: Value,
) -> Result<Receipt, Error> {
    let msgs: Vec<_> = (tx.msgs.iter())
        .map(|msg| json!({"type_url": msg.type_url, "value": Binary::from(&msg.value[..])}))
        .collect();
    let usual = json!({"msgs": msgs, "tx_bytes": Binary::new(tx.sign_bytes()),
        "cred_bytes": Binary::from(signature), "simulate": false});
    hooked.world.chain.sudo(&hooked.from, &json!({"before_tx": merged(usual, fields)}))
}

fn after_tx(hooked: &mut Hooked, simulate: bool) {
    hooked.world.chain.sudo(&hooked.from, &json!({"after_tx": {"simulate": simulate}})).unwrap();
}

fn signed_by_key_1(tx: &Tx, key: &Signer) -> Vec<u8> {
    json!({"sub_key_number": 1, "proof": tx.proof(key)}).to_string().into_bytes()
}

#[test]
fn each_hook_runs_once() {
    let (mut hooked, key) = start();
    for count in [1, 10] {
        let tx = hooked.tx(1, &vec![send("bob", "1uatom"); count], "1uatom");
        let report = hooked.report(&tx.signed(&key));
        assert_eq!(outcome(&report), "ok");
        assert_eq!(hook_names(&report), ["before_tx", "after_tx"]);
        println!("{count} messages: {:?}", report.hooks);
    }
}

#[test]
fn after_tx_with_no_before_tx_does_nothing() {
    let (mut hooked, _) = start();
    for enabled in [true, false] {
        hooked.world.owner(json!({"set_ante_hook": {"enabled": enabled}}));
        let before = hooked.world.storage();
        after_tx(&mut hooked, false);
        assert_eq!(hooked.world.storage(), before);
    }
}

#[test]
fn the_after_tx_that_a_failure_leaves_to_a_strangers_transaction_charges_nothing() {
    let (mut hooked, key) = start();
    assert_eq!(hooked.run(&key, 1, &[send("bob", "60uatom")], "5uatom"), "failed");

    let stranger = SigningKey::from_slice(&[9; 32]).unwrap();
    hooked.from = Addr::unchecked(stranger.public_key().account_id("cosmwasm").unwrap());
    hooked.world.chain.mint(&hooked.from, &coins("2uatom")).unwrap();
    for hooks in [&["after_tx"][..], &[]] {
        let mut tx = hooked.tx(0, &[send("carol", "1uatom")], "");
        tx.auth.signer_infos[0].public_key = Some(stranger.public_key().into());
        assert_eq!(hooked.deliver(&tx.with_signature(&[1; 64])), "signature verification failed");
        let signature = stranger.sign(&tx.sign_bytes()).unwrap().to_vec();
        let report = hooked.report(&tx.with_signature(&signature));
        assert_eq!((&*outcome(&report), &*hook_names(&report)), ("ok", hooks));
        assert_eq!(hooked.world.remaining(1), 95);
    }
}

#[test]
fn a_failed_transactions_record_is_not_charged_to_the_next() {
    let (mut world, key, owner) = (World::holding("50uatom"), secp256k1("key"), secp256k1("owner"));
    world.add_signer(&key, bank("100uatom"), json!({}));
    world.add_signer(&owner, full_access(), json!({}));
    let mut hooked = Hooked::new(Handler::Xion, world);
    assert_eq!(hooked.run(&key, 1, &[send("bob", "60uatom")], "5uatom"), "failed");
    assert_eq!(hooked.run(&owner, 2, &[send("bob", "1uatom")], "5uatom"), "ok");
    assert_eq!(hooked.world.remaining(1), 95);
}

/// A node throws a simulation's writes away. Here they would be kept.
#[test]
fn a_simulated_hook_writes_nothing_and_settles_nothing() {
    let (mut hooked, key) = start();
    let tx = hooked.tx(1, &[send("bob", "10uatom")], "5uatom");
    let before = hooked.world.storage();
    before_tx(&mut hooked, &tx, br#"{"sub_key_number":1}"#, json!({"simulate": true})).unwrap();
    after_tx(&mut hooked, false);
    assert_eq!(hooked.world.storage(), before);

    before_tx(&mut hooked, &tx, &signed_by_key_1(&tx, &key), json!({})).unwrap();
    for (simulate, remaining) in [(true, 95), (false, 85), (false, 85)] {
        after_tx(&mut hooked, simulate);
        assert_eq!(hooked.world.remaining(1), remaining);
    }
}

#[test]
fn sign_bytes_that_hide_the_fee_or_have_several_signers_are_refused() {
    let (mut hooked, key) = start();
    let tx = hooked.tx(1, &[send("bob", "1uatom")], "1uatom");
    let amino = json!({"account_number": "7", "chain_id": tx.chain_id, "memo": "", "msgs": [],
        "fee": {"amount": coins("1uatom"), "gas": "200000"}, "sequence": "0"});
    let (mut two_signers, mut other_payer) = (tx.clone(), tx.clone());
    two_signers.auth.signer_infos.push(SignerInfo::single_direct(None, 0));
    other_payer.auth.fee.payer = Some(id(&addr("carol")));
    for bytes in
        [amino.to_string().into_bytes(), vec![], two_signers.sign_bytes(), other_payer.sign_bytes()]
    {
        let signature =
            json!({"sub_key_number": 1, "proof": key.sign(&bytes).unwrap()}).to_string();
        let fields = json!({"tx_bytes": Binary::new(bytes)});
        assert_eq!(
            verdict(&before_tx(&mut hooked, &tx, signature.as_bytes(), fields)),
            "invalid_input"
        );
    }
}

#[test]
fn a_plain_signature_finds_its_key_by_the_signer_info_which_xion_itself_refuses() {
    for (scheme, kind) in [(Scheme::Secp256k1, "secp256k1"), (Scheme::Ed25519, "ed25519")] {
        let ((mut hooked, _), key) = (start(), signer("plain", scheme));
        let mut tx = hooked.tx(2, &[send("bob", "1uatom")], "5uatom");
        let check = |hooked: &mut Hooked, tx: &Tx| {
            verdict(&before_tx(hooked, tx, &tx.plain_signature(&key), json!({})))
        };
        assert_eq!(check(&mut hooked, &tx), "bad_signature");

        let public = json!({"@type": format!("/cosmos.crypto.{kind}.PubKey"), "key": credential(&key)[kind]});
        let public = PublicKey::from_json(&public.to_string()).unwrap();
        tx.auth.signer_infos[0].public_key = Some(public.into());
        assert_eq!(check(&mut hooked, &tx), "unknown_key");
        hooked.world.add_signer(&key, bank("9uatom"), json!({}));
        assert_eq!((&*check(&mut hooked, &tx), hooked.world.remaining(2)), ("ok", 4));

        let raw = tx.with_signature(&tx.plain_signature(&key));
        assert_eq!(hooked.deliver(&raw), "pubKey does not match signer address");
    }
}

#[test]
fn a_granted_fee_counts_only_if_the_owner_pays_it() {
    let (mut hooked, key) = start();
    let account = hooked.from.clone();
    hooked.world.owner(json!({"bind_wallet": {"address": addr("wallet")}}));
    for granter in [addr("dapp"), addr("wallet")] {
        hooked.world.chain.mint(&granter, &coins("9uatom")).unwrap();
        hooked.world.chain.grant_fees(&granter, &account);
    }
    for (granter, expected, remaining) in [
        (addr("dapp"), "ok", 99),
        (account, "ok", 93),
        (addr("wallet"), "fee_exceeded", 93),
        (addr("alice"), "fee-grant not found", 93),
    ] {
        let mut tx = hooked.tx(1, &[send("bob", "1uatom")], "5uatom");
        tx.auth.fee.granter = Some(id(&granter));
        assert_eq!(hooked.deliver(&tx.signed(&key)), expected);
        assert_eq!(hooked.world.remaining(1), remaining);
    }
    assert_eq!(hooked.world.balance(&addr("dapp"), "uatom"), 4);
}

fn numbered(number: u64, proof: Value) -> Vec<u8> {
    json!({"sub_key_number": number, "proof": proof, "numbered": true}).to_string().into_bytes()
}

/// Ana is key 1 by herself, and a member of keys 2 and 3.
#[test]
fn a_members_part_of_a_threshold_is_no_signature_for_any_other_key() {
    let (mut world, [ana, ben, loner]) = (World::new(), ["ana", "ben", "loner"].map(secp256k1));
    world.add_signer(&ana, full_access(), json!({}));
    world.owner(add_credential(threshold(2, &[&ana, &ben]), bank("9uatom")));
    world.owner(add_credential(threshold(1, &[&ben, &ana]), full_access()));
    world.add_signer(&loner, bank("9uatom"), json!({}));
    let mut hooked = Hooked::new(Handler::Xion, world);
    let tx = hooked.tx(2, &[send("bob", "1uatom")], "");
    let as_key = |number, proof| Tx { number, ..tx.clone() }.with_proof(proof);
    for raw in [
        as_key(1, tx.proof(&ana)),
        as_key(2, json!({"threshold": [tx.proof(&ana), tx.proof(&ben)]})),
        as_key(3, json!({"threshold": [null, tx.proof(&ana)]})),
    ] {
        assert_eq!(hooked.deliver(&raw), "bad_signature");
    }

    let bytes = subkey_auth::tx_sign_bytes(2, &tx.sign_bytes());
    let [by_ana, by_ben] = [&ana, &ben].map(|member| json!(member.sign(&bytes).unwrap()));
    for (signature, expected) in [
        (numbered(1, by_ana.clone()), "bad_signature"),
        (numbered(3, json!({"threshold": [null, by_ana]})), "bad_signature"),
        (numbered(2, json!({"threshold": [by_ana, by_ben]})), "ok"),
    ] {
        assert_eq!(hooked.deliver(&tx.with_signature(&signature)), expected);
    }
    assert_eq!(hooked.run(&loner, 4, &[send("bob", "1uatom")], ""), "ok");
}

#[test]
fn a_member_signs_for_its_own_key_by_naming_it_in_the_signer_info() {
    let (mut hooked, key) = start();
    hooked.world.owner(add_credential(threshold(1, &[&key]), full_access()));
    let mut tx = hooked.tx(1, &[send("bob", "1uatom")], "");
    let public =
        json!({"@type": "/cosmos.crypto.secp256k1.PubKey", "key": credential(&key)["secp256k1"]});
    tx.auth.signer_infos[0].public_key =
        Some(PublicKey::from_json(&public.to_string()).unwrap().into());
    let as_part = json!({"sub_key_number": 2, "proof": {"threshold": [tx.proof(&key)]}});
    for (signature, expected) in [
        (tx.plain_signature(&key).to_vec(), "ok"),
        (signed_by_key_1(&tx, &key), "ok"),
        (as_part.to_string().into_bytes(), "bad_signature"),
    ] {
        assert_eq!(verdict(&before_tx(&mut hooked, &tx, &signature, json!({}))), expected);
    }
}

#[test]
fn a_fee_granter_is_known_by_its_address_however_it_is_written() {
    let (mut hooked, key) = start();
    hooked.world.owner(json!({"bind_wallet": {"address": addr("wallet")}}));
    let shouted = |address: &Addr| address.as_str().to_uppercase();
    for (granter, expected, remaining) in [
        (shouted(&hooked.from), "ok", 95),
        (shouted(&addr("wallet")), "fee_exceeded", 95),
        (format!(" {}", hooked.from), "invalid_input", 95),
        (format!("0x{}", "ab".repeat(32)), "invalid_input", 95),
    ] {
        use crate::support::proto::{coin, field};
        let auth = [field(1, []), field(2, [coin(1, "5", "uatom"), field(4, &granter)].concat())];
        let tx = hooked.tx(1, &[send("bob", "1uatom")], "");
        let bytes = [field(2, auth.concat()), field(3, &tx.chain_id)].concat();
        let signature =
            json!({"sub_key_number": 1, "proof": key.sign(&bytes).unwrap()}).to_string();
        let fields = json!({"tx_bytes": Binary::new(bytes)});
        let result = before_tx(&mut hooked, &tx, signature.as_bytes(), fields);
        assert_eq!(
            (&*verdict(&result), hooked.world.remaining(1)),
            (expected, remaining),
            "{granter}"
        );
    }
}
