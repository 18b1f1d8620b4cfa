//! Prepaid balances pay one key's fees, and nothing else can touch them.

use serde_json::{Value, json};
use subkey_auth::Signer;
use subkey_sim::addr;

use crate::support::*;

fn withdraw(amount: &str) -> Value {
    json!({"withdraw_from_gas_key": {"sub_key_number": 1, "amount": coins(amount)}})
}

/// Gas key 1 holds 20 of the account's 50uatom.
fn gas_key(permission: Value) -> (World, Signer) {
    let (mut world, key) = (World::holding("50uatom"), secp256k1("gas"));
    world.add_signer(&key, permission, json!({"gas_key": true}));
    world.owner(prepay(1, "20uatom"));
    (world, key)
}

fn prepaid(world: &World) -> Value {
    world.query(json!({"account": {}}))["prepaid"].clone()
}

#[test]
fn the_fee_is_paid_once_and_from_the_prepaid_balance_alone() {
    let (mut world, key) = gas_key(bank("100uatom"));
    assert_eq!(world.relay(&key, 1, execute(vec![send("bob", "10uatom"); 3]), "5uatom"), "ok");
    assert_eq!((world.earned(), world.remaining(1)), (5, 70));
    assert_eq!(
        world.query(json!({"sub_key": {"sub_key_number": 1}}))["prepaid"],
        json!(coins("15uatom"))
    );
    world.chain.mint(&world.account, &coins("99uatom,99uosmo")).unwrap();
    for fee in ["16uatom", "1uosmo"] {
        assert_eq!(world.relay(&key, 1, execute([send("bob", "1uatom")]), fee), "fee_exceeded");
    }
}

#[test]
fn no_key_spends_what_is_prepaid() {
    let (mut world, key) = gas_key(bank("100uatom"));
    let bot = secp256k1("bot");
    world.add_signer(&bot, bank("100uatom"), json!({}));
    world.add("phone", bank("100uatom"));
    assert_eq!(world.standing(3)["spendable"], "30");
    let pay = |amount| execute([send("bob", amount)]);
    assert_eq!(world.relay(&key, 1, pay("31uatom"), "1uatom"), "prepaid_reserved");
    assert_eq!(world.relay(&bot, 2, pay("30uatom"), "1uatom"), "prepaid_reserved");
    assert_eq!(world.relay(&bot, 2, pay("1uatom"), "31uatom"), "fee_exceeded");
    for by in ["phone", "alice"] {
        world.pay(by, "31uatom", "prepaid_reserved");
    }
    world.expect("alice", prepay(1, "31uatom"), "prepaid_reserved").unwrap_err();
    world.pay("phone", "30uatom", "ok");
    assert_eq!(world.relay(&key, 1, json!({"prune": {}}), "20uatom"), "ok");
}

/// The first message has another key spend what the second was checked against.
#[test]
fn a_call_that_spends_behind_the_checks_back_is_undone() {
    let (mut world, _) = gas_key(bank(""));
    let master = json!({"master": {"address": world.account}});
    let code = world.chain.account_code_id();
    let proxy = world.chain.instantiate(code, &addr("alice"), &master, &[], None).unwrap();
    world.owner(add_credential(json!({"address": proxy}), bank("100uatom")));
    let (thief, permission) = (
        secp256k1("thief"),
        limited(json!([{"bank": {}}, {"wasm": {"contract": proxy}}]), "100uatom"),
    );
    world.add("phone", permission.clone());
    world.add_signer(&thief, permission, json!({}));
    let call_back =
        call(&proxy, execute([call(&world.account, execute([send("bob", "30uatom")]))]));
    let batch = |rest| execute([call_back.clone(), send("bob", rest)]);

    assert_eq!(verdict(&world.call("phone", &batch("1uatom"))), "prepaid_reserved");
    assert_eq!(
        world.submit(&signed(&thief, &world.request(4, batch("1uatom"), ""))),
        "prepaid_reserved"
    );
    world.chain.mint(&world.account, &coins("1uatom")).unwrap();
    assert_eq!(world.relay(&thief, 4, batch("1uatom"), ""), "ok");
    assert_eq!(world.balance(&world.account, "uatom"), 20);
}

#[test]
fn the_fee_is_settled_before_a_withdrawal_or_a_deletion() {
    let (mut world, key) = gas_key(full_access());
    assert_eq!(world.relay(&key, 1, withdraw("20uatom"), "5uatom"), "invalid_input");
    assert_eq!(world.relay(&key, 1, withdraw("5uatom"), "5uatom"), "ok");
    assert_eq!(prepaid(&world), json!(coins("10uatom")));
    assert_eq!(world.relay(&key, 1, delete_key(1), "5uatom"), "ok");
    assert_eq!((prepaid(&world), world.earned()), (json!([]), 10));
    world.pay("alice", "40uatom", "ok");
}

#[test]
fn a_fee_on_its_way_out_cannot_be_set_aside() {
    let (mut world, _) = gas_key(bank(""));
    let owner = secp256k1("owner");
    world.add_signer(&owner, full_access(), json!({}));
    assert_eq!(world.relay(&owner, 2, prepay(1, "30uatom"), "1uatom"), "prepaid_reserved");
    assert_eq!(world.relay(&owner, 2, prepay(1, "29uatom"), "1uatom"), "ok");
}

#[test]
fn the_balance_follows_its_key_and_is_freed_with_it() {
    let (mut world, _) = gas_key(bank(""));
    world.add_signer(&secp256k1("second"), bank(""), json!({"gas_key": true}));
    world.owner(prepay(2, "7uatom"));
    world.owner(swap_key(1, "phone"));
    world.owner(edit_key(1, full_access()));
    world.owner(revoke_all());
    assert_eq!(prepaid(&world), json!(coins("20uatom")));
    world.owner(destroy("carol", &["uatom"]));
    assert_eq!((prepaid(&world), world.balance(&addr("carol"), "uatom")), (json!([]), 50));
}

#[test]
fn only_a_gas_key_takes_a_real_amount() {
    let (mut world, _) = gas_key(bank(""));
    for msg in [
        prepay(0, "1uatom"),
        prepay(1, ""),
        prepay(1, "0uatom"),
        withdraw("21uatom"),
        withdraw("1uosmo"),
    ] {
        world.expect("alice", msg, "invalid_input").unwrap_err();
    }
}
