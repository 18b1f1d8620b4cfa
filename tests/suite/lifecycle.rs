//! Destroying, sweeping and migrating an account.

use cosmwasm_std::Binary;
use serde_json::{Value, json};
use subkey_sim::addr;

use crate::support::*;

fn sweep(denoms: &[&str]) -> Value {
    json!({"sweep": {"denoms": denoms}})
}

fn migrate(world: &World) -> Value {
    let (code, msg) = (world.chain.account_code_id(), Binary::from(b"{}"));
    json!({"wasm": {"migrate": {"contract_addr": world.account, "new_code_id": code, "msg": msg}}})
}

#[test]
fn nothing_is_stranded_after_destruction() {
    let mut world = World::holding("70uatom,9uosmo");
    let token = world.chain.token(&[(world.account.clone(), 5u128.into())]).unwrap();
    world.add("phone", bank("100uatom"));
    world.expect("alice", sweep(&["uatom"]), "account_active").unwrap_err();
    world.expect("alice", destroy("carol", &["uatom", "uatom", "unheld"]), "ok").unwrap();
    let carol = addr("carol");
    assert_eq!(
        ["ustake", "uatom", "uosmo"].map(|denom| world.balance(&carol, denom)),
        [1_000_000, 70, 0]
    );
    for by in ["alice", "phone"] {
        world.pay(by, "1uosmo", "account_destroyed");
    }
    world.expect("alice", destroy("thief", &[]), "account_destroyed").unwrap_err();

    world.chain.mint(&world.account, &coins("3uatom")).unwrap();
    world.call("anyone", &sweep(&["uatom", "uosmo", &format!("cw20:{token}")])).unwrap();
    assert_eq!(["uatom", "uosmo"].map(|denom| world.balance(&carol, denom)), [73, 9]);
    let held: Value = world.chain.query(&token, &json!({"balance": {"address": carol}})).unwrap();
    assert_eq!(held["balance"], "5");

    assert_eq!(world.numbers(), [0u64; 0]);
    assert_eq!(world.prune(100), 8);
    assert_eq!(world.query(json!({"account": {}}))["refund_address"], json!(carol));
}

#[test]
fn destruction_waits_for_stake_to_be_undelegated() {
    let mut world = World::new();
    let validator = world.chain.validator(0);
    world.owner(execute([delegate(&validator, "50ustake")]));
    world.expect("alice", destroy("carol", &[]), "stake_delegated").unwrap_err();
    let undelegate = json!({"validator": validator, "amount": coins("50ustake")[0]});
    world.owner(execute([json!({"staking": {"undelegate": undelegate}})]));
    world.expect("alice", destroy("carol", &["ustake"]), "ok").unwrap();
    world.chain.wait(30 * DAY);
    world.call("anyone", &sweep(&["ustake"])).unwrap();
    assert_eq!(world.balance(&addr("carol"), "ustake"), 1_100_000);
}

#[test]
fn a_refund_that_would_be_lost_is_refused() {
    let mut world = World::new();
    for refund in [json!(world.account), json!(world.chain.registry()), json!("carol")] {
        let msg = json!({"destroy_sub_key_account": {"refund_address": refund}});
        world.expect("alice", msg, "invalid_input").unwrap_err();
    }
}

#[test]
fn only_the_account_migrates_itself_and_keeps_its_state() {
    let mut world = World::new();
    world.add("phone", bank("100uatom"));
    world.pay("phone", "60uatom", "ok");
    for outsider in ["alice", "governance"] {
        let msg = serde_json::from_value(migrate(&world)).unwrap();
        assert!(world.chain.send(&addr(outsider), msg).is_err());
    }
    let receipt = world.owner(execute([migrate(&world)]));
    assert_eq!(attribute(&receipt, "action"), ["execute", "migrate"]);
    assert_eq!(world.remaining(1), 40);
}

#[test]
fn migration_refuses_another_contracts_state_and_a_downgrade() {
    for (contract, version, expected) in [
        ("cw1-subkeys", "0.0.1", "bad_migration"),
        ("subkey-account", "99.0.0", "bad_migration"),
        ("subkey-account", "0.0.1", "ok"),
    ] {
        let mut world = World::new();
        let stored = json!({"contract": contract, "version": version}).to_string();
        world.chain.set_raw(&world.account, b"contract_info", Some(stored.as_bytes()));
        let result = world.call("alice", &execute([migrate(&world)]));
        assert_eq!(verdict(&result), expected, "{stored}");
    }
}
