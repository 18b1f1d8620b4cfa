//! A signed request runs once, as it was signed, where it was meant to.

use cosmwasm_std::{Binary, BlockInfo, Uint256};
use serde_json::{Value, json};
use subkey_auth::Signer;
use subkey_sim::addr;

use crate::support::*;

fn pay() -> Value {
    execute([send("bob", "10uatom")])
}

fn with_key(signer: &Signer) -> World {
    let mut world = World::new();
    world.add_signer(signer, bank("100uatom"), json!({"lanes": 1024}));
    world
}

#[test]
fn changing_any_one_field_is_refused() {
    for signer in every_signer() {
        let mut world = with_key(&signer);
        world.add_signer(&secp256k1("other"), bank("100uatom"), json!({}));
        let request =
            merged(world.request(1, pay(), "1uatom"), json!({"relayer": addr("relayer")}));
        let changes = json!({
            "chain_id": "other-1", "account": addr("other"), "sub_key_number": 2, "lane": 1,
            "nonce": 1, "expires": {"at_height": 999}, "fee": coins("2uatom"), "relayer": null,
            "msg": execute([send("bob", "11uatom")]),
        });
        assert!(changes.as_object().unwrap().keys().eq(request.as_object().unwrap().keys()));
        for (field, value) in changes.as_object().unwrap() {
            let changed = merged(request.clone(), json!({field: value}));
            assert_eq!(
                world.submit(&relay_with(&changed, proof(&signer, &request))),
                "bad_signature"
            );
        }
        let untagged = json!(signer.sign(request.to_string().as_bytes()).unwrap());
        assert_eq!(world.submit(&relay_with(&request, untagged)), "bad_signature");
        assert_eq!(world.relay_request(&signer, &request), "ok");
        assert_eq!(world.relay_request(&signer, &request), "bad_nonce");
    }
}

#[test]
fn a_request_works_on_no_other_account_or_chain() {
    let phone = secp256k1("phone");
    let mut world = with_key(&phone);
    let (first, request) = (world.account.clone(), world.request(1, pay(), ""));
    world.account =
        world.chain.create_account(&addr("alice"), None, &coins("1000000ustake")).unwrap();
    world.add_signer(&phone, bank("100uatom"), json!({}));
    assert_eq!(world.relay_request(&phone, &request), "bad_signature");

    world.account = first;
    world.chain.set_block(BlockInfo { chain_id: "fork-1".to_owned(), ..world.chain.block() });
    assert_eq!(world.relay_request(&phone, &request), "bad_signature");
}

#[test]
fn lanes_are_independent_in_order_and_free_until_used() {
    let phone = secp256k1("phone");
    let mut world = with_key(&phone);
    let mut single = World::new();
    single.add_signer(&phone, bank("100uatom"), json!({}));
    assert_eq!(world.storage().len(), single.storage().len());
    for (lane, nonce, expected) in [
        (1023, 1, "bad_nonce"),
        (1023, 0, "ok"),
        (0, 0, "ok"),
        (1023, 0, "bad_nonce"),
        (1023, 1, "ok"),
        (1024, 0, "bad_nonce"),
        (0, u64::MAX, "bad_nonce"),
    ] {
        let request = merged(world.request(1, pay(), ""), json!({"lane": lane, "nonce": nonce}));
        assert_eq!(world.relay_request(&phone, &request), expected, "lane {lane} nonce {nonce}");
    }
    assert_eq!([0, 1, 1023].map(|lane| world.nonce(1, lane)), [1, 0, 2]);
    for lanes in [0, 1025] {
        let add =
            merged(add_key("bot", full_access())["add_sub_key"].clone(), json!({"lanes": lanes}));
        world.expect("alice", json!({"add_sub_key": add}), "invalid_input").unwrap_err();
    }

    world.owner(delete_key(1));
    world.prune(100);
    assert_eq!(world.storage().len(), World::new().storage().len());
}

#[test]
fn a_swap_voids_what_was_signed_even_after_a_swap_back() {
    let (phone, tablet) = (secp256k1("phone"), secp256k1("tablet"));
    let mut world = with_key(&phone);
    let unsent = signed(&phone, &world.request(1, pay(), ""));
    for (holder, expected) in [(&tablet, "bad_signature"), (&phone, "bad_nonce")] {
        world.owner(
            json!({"swap_sub_key": {"sub_key_number": 1, "credential": credential(holder)}}),
        );
        assert_eq!(world.submit(&unsent), expected);
    }
    // Only now: an earlier request would have used up the unsent one's nonce and hidden a revival.
    assert_eq!(world.relay(&phone, 1, pay(), ""), "ok");
    world.owner(json!({"swap_sub_key": {"sub_key_number": 1, "credential": credential(&tablet)}}));
    assert_eq!(world.relay(&tablet, 1, pay(), ""), "ok");
    assert_eq!(world.remaining(1), 80);
}

#[test]
fn a_key_that_is_deleted_and_added_again_starts_no_old_request() {
    let (master, phone) = (secp256k1("master"), secp256k1("phone"));
    for (number, key) in [(0, &master), (1, &phone)] {
        for wait in [0, 60] {
            let mut world = World::new();
            let funds = coins("1000000ustake");
            world.account = world
                .chain
                .create_account(&addr("alice"), Some(credential(&master)), &funds)
                .unwrap();
            world.chain.mint(&world.account, &coins("100uatom")).unwrap();
            for add in [
                add_credential(credential(&phone), bank("100uatom")),
                add_key("alice", full_access()),
            ] {
                assert_eq!(world.relay(&master, 0, add, ""), "ok");
            }
            let sent = signed(key, &world.request(number, pay(), ""));
            assert_eq!(world.submit(&sent), "ok");
            let unsent = signed(key, &world.request(number, pay(), ""));
            world.owner(delete_key(number));
            world.chain.wait(wait);
            world.add_signer(key, full_access(), json!({}));
            assert_eq!([&sent, &unsent].map(|old| world.submit(old)), ["unknown_key"; 2]);
        }
    }
}

#[test]
fn voiding_cancels_every_unsent_request_in_every_lane() {
    let phone = secp256k1("phone");
    for by_owner in [false, true] {
        let mut world = with_key(&phone);
        let unsent = [(0, 0), (0, 1), (0, 2), (7, 0)].map(|(lane, nonce)| {
            signed(
                &phone,
                &merged(world.request(1, pay(), ""), json!({"lane": lane, "nonce": nonce})),
            )
        });
        if by_owner {
            world.owner(json!({"void_requests": {"sub_key_number": 1}}));
        } else {
            assert_eq!(world.relay(&phone, 1, json!({"void_requests": {}}), ""), "ok");
        }
        assert_eq!(unsent.map(|old| world.submit(&old)), ["bad_nonce"; 4]);
        assert_eq!(world.nonce(1, 7), 1 << 32);
        assert_eq!(world.relay(&phone, 1, pay(), ""), "ok");
    }
}

/// The other valid signature: s becomes the curve's order less s.
fn twin(mut relay: Value) -> Option<Value> {
    const SECP256K1: &str =
        "115792089237316195423570985008687907852837564279074904382605163141518161494337";
    const P256: &str =
        "115792089210356248762697446949407573529996955224135760342422259061068512044369";
    let (kind, body) = relay["relay"]["proof"].as_object_mut()?.iter_mut().next()?;
    let order: Uint256 = match kind.as_str() {
        "ed25519" => return None,
        "passkey" => P256.parse().unwrap(),
        _ => SECP256K1.parse().unwrap(),
    };
    let field = if body.is_string() { body } else { &mut body["signature"] };
    let mut signature = Binary::from_base64(field.as_str()?).unwrap().to_vec();
    let s = Uint256::from_be_bytes(signature[32..64].try_into().unwrap());
    signature[32..64].copy_from_slice(&(order - s).to_be_bytes());
    if let Some(v) = signature.get_mut(64) {
        *v = 27 + 28 - *v;
    }
    *field = json!(Binary::new(signature));
    Some(relay)
}

#[test]
fn the_twin_of_a_signature_replays_nothing() {
    let mut verdicts = Vec::new();
    for signer in every_signer() {
        let mut world = with_key(&signer);
        let relay = signed(&signer, &world.request(1, pay(), ""));
        assert_eq!(world.submit(&relay), "ok");
        verdicts.extend(twin(relay).map(|twin| world.submit(&twin)));
    }
    // A passkey's twin is a valid signature, and the nonce stops it.
    assert_eq!(verdicts, ["bad_signature", "bad_signature", "bad_signature", "bad_nonce"]);
}

#[test]
fn a_request_must_expire_and_then_does() {
    let phone = secp256k1("phone");
    let mut world = with_key(&phone);
    let BlockInfo { time, height, .. } = world.chain.block();
    for (expires, expected) in [
        (json!({"never": {}}), "invalid_input"),
        (Value::Null, "invalid_input"),
        (json!({"at_time": time}), "request_expired"),
        (json!(time), "request_expired"),
        (json!({"at_height": height}), "request_expired"),
        (json!({"at_time": time.plus_nanos(1)}), "ok"),
        (json!(time.plus_nanos(1)), "ok"),
        (json!({"at_height": height + 1}), "ok"),
    ] {
        let request = merged(world.request(1, pay(), ""), json!({"expires": expires}));
        assert_eq!(world.submit(&signed(&phone, &request)), expected, "{expires}");
    }
}

#[test]
fn a_named_relayer_is_the_only_one() {
    let phone = secp256k1("phone");
    let mut world = with_key(&phone);
    let request = merged(world.request(1, pay(), "1uatom"), json!({"relayer": addr("friend")}));
    assert_eq!(world.submit(&signed(&phone, &request)), "unauthorized");
    world.call("friend", &signed(&phone, &request)).unwrap();
    assert_eq!(world.balance(&addr("friend"), "uatom"), 1);
}

#[test]
fn a_request_that_reads_two_ways_or_none_is_refused() {
    let phone = secp256k1("phone");
    let mut world = with_key(&phone);
    let json = world.request(1, pay(), "").to_string();
    for text in [
        json.replacen('{', r#"{"fee":[{"denom":"uatom","amount":"99"}],"#, 1),
        json.replacen('{', r#"{"fees":[],"#, 1),
        format!("{json}{json}"),
        format!("{json}{}", " ".repeat(subkey_api::bounds::MAX_REQUEST_BYTES)),
        r#"{"msg":"#.repeat(10_000),
        String::new(),
    ] {
        let proof = phone.sign(&subkey_auth::sign_bytes(text.as_bytes())).unwrap();
        let relay = json!({"relay": {"request": Binary::new(text.into_bytes()), "proof": proof}});
        assert_eq!(world.submit(&relay), "invalid_input");
    }
}
