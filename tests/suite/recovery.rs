//! A guardian can only propose, and owners have its delay to object.

use serde_json::{Value, json};
use subkey_sim::addr;

use crate::support::*;

fn guardian(delay_seconds: u64) -> Value {
    json!({"guardian": {"delay_seconds": delay_seconds}})
}

fn propose(name: &str) -> Value {
    json!({"propose_recovery": {"credential": {"address": addr(name)}}})
}

fn complete() -> Value {
    json!({"complete_recovery": {"sub_key_number": 1}})
}

fn cancel() -> Value {
    json!({"cancel_recovery": {"sub_key_number": 1}})
}

/// Guardian 1 has proposed `heir`, with a day's delay.
fn proposed() -> World {
    let mut world = World::new();
    world.add("friend", guardian(DAY));
    world.expect("friend", propose("heir"), "ok").unwrap();
    world
}

#[test]
fn mechanism_social_recovery_by_a_threshold_of_friends() {
    let mut world = World::new();
    let (ana, ben) = (secp256k1("ana"), secp256k1("ben"));
    world.owner(add_credential(threshold(2, &[&ana, &ben]), guardian(DAY)));
    world.set_key_limit(2);
    let both = |world: &World, fee| {
        signed_by(&[Some(&ana), Some(&ben)], &world.request(1, propose("heir"), fee))
    };
    assert_eq!(world.submit(&both(&world, "1uatom")), "fee_exceeded");
    let receipt = world.call("relayer", &both(&world, "")).unwrap();

    let effective_at = world.chain.block().time.plus_days(1);
    assert_eq!(attribute(&receipt, "effective_at"), [effective_at.nanos().to_string()]);
    let recovery = json!({"sub_key_number": 1, "credential": {"address": addr("heir")}, "effective_at": effective_at});
    assert_eq!(world.query(json!({"recoveries": {}})), json!({"recoveries": [recovery]}));
    world.chain.wait(DAY - 1);
    world.expect("heir", complete(), "recovery_pending").unwrap_err();
    world.chain.wait(1);
    world.expect("heir", complete(), "ok").unwrap();
    world.expect("heir", complete(), "no_recovery").unwrap_err();
    world.expect("heir", delete_key(0), "ok").unwrap();
}

#[test]
fn a_guardian_can_do_nothing_else_and_nobody_else_can_propose() {
    let mut world = proposed();
    world.add("phone", limited(json!([{"auth": {}}]), ""));
    for msg in [
        execute([send("bob", "1uatom")]),
        add_key("x", bank("")),
        edit_key(1, guardian(1)),
        delete_key(0),
        cancel(),
    ] {
        world.expect("friend", msg, "route_denied").unwrap_err();
    }
    for msg in [propose("x"), cancel(), add_key("x", guardian(1))] {
        world.expect("phone", msg, "route_denied").unwrap_err();
    }
    world.expect("alice", propose("x"), "route_denied").unwrap_err();
    world.expect("friend", propose("friend"), "duplicate_key").unwrap_err();
    world.expect("alice", edit_key(0, guardian(1)), "last_full_access_key").unwrap_err();
    for delay in [0, u64::MAX] {
        world.expect("alice", add_key("x", guardian(delay)), "invalid_input").unwrap_err();
    }
}

#[test]
fn a_proposal_ends_with_a_cancellation_or_any_change_to_its_guardian() {
    for (change, expected) in [
        (cancel(), "no_recovery"),
        (delete_key(1), "unknown_key"),
        (swap_key(1, "other"), "no_recovery"),
        (edit_key(1, guardian(2 * DAY)), "no_recovery"),
        (destroy("alice", &[]), "account_destroyed"),
        (revoke_all(), "ok"),
    ] {
        let mut world = proposed();
        world.chain.wait(DAY);
        world.owner(change);
        let listed = world.query(json!({"recoveries": {}}))["recoveries"].as_array().unwrap().len();
        assert_eq!(listed, usize::from(expected == "ok"));
        let _ = world.expect("heir", complete(), expected);
    }
}

#[test]
fn a_new_proposal_starts_the_delay_again() {
    let mut world = proposed();
    world.chain.wait(DAY - 1);
    world.expect("friend", propose("thief"), "ok").unwrap();
    world.chain.wait(DAY - 1);
    world.expect("thief", complete(), "recovery_pending").unwrap_err();
}

#[test]
fn a_stolen_key_cannot_block_a_recovery_by_taking_its_credential() {
    let mut world = proposed();
    world.add("thief", limited(json!([{"auth": {}}]), ""));
    world.expect("thief", add_key("heir", bank("")), "ok").unwrap();
    world.chain.wait(DAY);
    world.expect("heir", complete(), "ok").unwrap();
    world.expect("heir", delete_key(2), "ok").unwrap();
    assert_eq!(world.numbers(), [0, 1, 4]);
}
