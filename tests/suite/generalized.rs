//! Auth contracts and thresholds, and the six mechanisms that motivate aeternity's accounts.

use cosmwasm_std::{Addr, Binary};
use serde_json::{Value, json};
use subkey_auth::{Scheme, Signer};
use subkey_sim::{Example, addr};

use crate::support::*;

fn pay(amount: &str) -> Value {
    execute([send("bob", amount)])
}

fn auth_data(bytes: &[u8]) -> Value {
    json!({"contract": {"auth_data": Binary::from(bytes)}})
}

fn rotating_key(world: &mut World, signer: &Signer) -> Addr {
    let msg = json!({"owner": addr("it"), "credential": credential(signer)});
    world.chain.deploy(Example::RotatingKey, &msg).unwrap()
}

fn through_contract(world: &mut World, signer: &Signer, number: u64, msg: Value) -> String {
    let request = world.request(number, msg, "");
    world.submit(&relay_with(&request, auth_data(proof(signer, &request).to_string().as_bytes())))
}

#[test]
fn mechanism_daily_and_weekly_spending_limits() {
    let mut world = World::new();
    let weekly =
        json!([{"spend": {"denom": "uatom", "amount": "250", "window": {"seconds": 7 * DAY}}}]);
    world.add("phone", with(bank("100uatom"), "limits", weekly));
    for expected in ["ok", "ok", "limit_exceeded", "limit_exceeded"] {
        world.pay("phone", "100uatom", expected);
        world.chain.wait(DAY);
    }
    world.chain.wait(3 * DAY);
    world.pay("phone", "100uatom", "ok");
}

#[test]
fn mechanisms_limits_by_transaction_type_and_restricted_types() {
    let mut world = World::new();
    let on_bank = json!([{"spend": {"denom": "ustake", "amount": "5", "window": {"seconds": DAY}, "route": "bank"}}]);
    world.add(
        "phone",
        with(limited(json!([{"bank": {}}, {"staking": {}}]), "100ustake"), "limits", on_bank),
    );
    world.pay("phone", "6ustake", "limit_exceeded");
    let validator = world.chain.validator(0);
    world.expect("phone", execute([delegate(&validator, "60ustake")]), "ok").unwrap();
    let claim = json!({"distribution": {"withdraw_delegator_reward": {"validator": validator}}});
    world.expect("phone", execute([claim]), "route_denied").unwrap_err();
}

#[test]
fn mechanisms_multisig_of_different_signature_algorithms() {
    let mut world = World::new();
    let signers = every_signer();
    let members: Vec<_> = signers.iter().collect();
    world.owner(add_credential(threshold(3, &members), bank("100uatom")));
    for signing in 0..32u32 {
        let present: Vec<_> =
            (0..5).map(|at| (signing >> at & 1 == 1).then_some(&signers[at])).collect();
        let expected = if signing.count_ones() >= 3 { "ok" } else { "bad_signature" };
        assert_eq!(
            world.submit(&signed_by(&present, &world.request(1, pay("1uatom"), ""))),
            expected
        );
    }
    assert_eq!(world.remaining(1), 84);
}

#[test]
fn no_member_counts_twice() {
    let mut world = World::new();
    let (one, other) = (secp256k1("one"), secp256k1("other"));
    let one_as_ethereum = signer("one", Scheme::Ethereum);
    world.owner(add_credential(threshold(2, &[&one, &one_as_ethereum, &other]), full_access()));
    let request = world.request(1, pay("1uatom"), "");
    for signers in [
        &[Some(&one), Some(&one_as_ethereum), None][..],
        &[Some(&one), None, Some(&one)],
        &[Some(&one), None, None, Some(&one)],
        &[],
    ] {
        assert_eq!(world.submit(&signed_by(signers, &request)), "bad_signature");
    }
    assert_eq!(world.submit(&signed(&one, &request)), "bad_signature");
    assert_eq!(
        world.submit(&signed_by(&[None, Some(&one_as_ethereum), Some(&other)], &request)),
        "ok"
    );
}

#[test]
fn a_threshold_that_is_unreachable_empty_or_repeated_is_refused() {
    let mut world = World::new();
    let (one, two) = (secp256k1("one"), secp256k1("two"));
    let crowd: Vec<_> = (0..21).map(|member| secp256k1(&format!("m{member}."))).collect();
    let of = |member: Value| json!({"threshold": {"threshold": 1, "members": [member]}});
    for credential in [
        threshold(0, &[&one, &two]),
        threshold(3, &[&one, &two]),
        threshold(0, &[]),
        threshold(2, &[&one, &one]),
        threshold(1, &Vec::from_iter(&crowd)),
        of(json!({"address": addr("bob")})),
        of(threshold(1, &[&one])),
        json!({"contract": addr("nobody")}),
        json!({"contract": world.account}),
    ] {
        world
            .expect("alice", add_credential(credential, full_access()), "invalid_input")
            .unwrap_err();
    }
    world.owner(add_credential(threshold(2, &[&one, &two]), full_access()));
    let reordered = add_credential(threshold(2, &[&two, &one]), full_access());
    world.expect("alice", reordered, "duplicate_key").unwrap_err();
}

#[test]
fn an_owner_hands_the_account_over_to_an_auth_contract() {
    let mut world = World::new();
    let (old, new) = (secp256k1("old"), signer("new", Scheme::Ed25519));
    let contract = rotating_key(&mut world, &old);
    world.add("partner", full_access());
    world.add("phone", bank("5uatom"));
    world.add("friend", json!({"guardian": {"delay_seconds": 1}}));
    world
        .call("friend", &json!({"propose_recovery": {"credential": {"address": addr("friend2")}}}))
        .unwrap();
    world.owner(add_credential(json!({"contract": contract}), full_access()));

    world
        .expect("alice", json!({"hand_over": {"credential": {"contract": contract}}}), "ok")
        .unwrap();
    assert_eq!(world.numbers(), [5]);
    assert_eq!(world.query(json!({"recoveries": {}})), json!({"recoveries": []}));
    for by in ["alice", "partner", "phone", "friend"] {
        world.pay(by, "1uatom", "unknown_key");
    }
    world.prune(100);
    assert_eq!(world.storage().len(), World::new().storage().len());
    assert_eq!(through_contract(&mut world, &old, 5, pay("1uatom")), "ok");

    let rotate = json!({"rotate": {"credential": credential(&new)}});
    assert_eq!(
        verdict(&world.chain.execute(&addr("alice"), &contract, &rotate, &[])),
        "unauthorized"
    );
    world.chain.execute(&addr("it"), &contract, &rotate, &[]).unwrap();
    assert_eq!(through_contract(&mut world, &old, 5, pay("1uatom")), "bad_signature");
    assert_eq!(through_contract(&mut world, &new, 5, pay("1uatom")), "ok");
}

#[test]
fn only_a_clear_yes_passes_and_no_answer_locks_out_another_key() {
    let mut world = World::new();
    let answers = [
        r#"{"authorized":false}"#,
        r#"{"authorized":"true"}"#,
        r#"{"authorized":1}"#,
        r#"{"authorized":true,"but":1}"#,
        r#"{"authorized":false,"authorized":true}"#,
        "[true]",
        "true",
        "{}",
        "",
    ];
    for script in answers.map(|answer| json!({"answers": answer})).into_iter().chain([json!({})]) {
        let contract = world.mock(script.clone());
        world.owner(add_credential(json!({"contract": contract}), full_access()));
        let number = *world.numbers().last().unwrap();
        let relay = relay_with(&world.request(number, pay("1uatom"), ""), auth_data(b""));
        assert_eq!(world.submit(&relay), "bad_signature", "{script}");
        world.expect("alice", delete_key(number), "ok").unwrap();
    }
}

#[test]
fn a_careless_auth_contract_causes_no_replay_and_is_no_key_itself() {
    let mut world = World::new();
    let contract = world.yes_man();
    world.owner(add_credential(json!({"contract": contract}), bank("100uatom")));
    let relay = relay_with(&world.request(1, pay("60uatom"), ""), auth_data(b""));
    assert_eq!([&relay; 2].map(|relay| world.submit(relay)), ["ok", "bad_nonce"]);
    let again = relay_with(&world.request(1, pay("60uatom"), ""), auth_data(b""));
    assert_eq!(world.submit(&again), "allowance_exceeded");
    let account = world.account.clone();
    assert_eq!(
        verdict(&world.chain.execute(&contract, &account, &pay("1uatom"), &[])),
        "unknown_key"
    );
}
