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

#[test]
fn a_proposal_is_void_once_its_credential_has_had_full_access_by_any_way() {
    let by_second_guardian = |world: &mut World| {
        world.add("other", guardian(1));
        world.call("other", &propose("heir")).unwrap();
        world.chain.wait(1);
        world.call("anyone", &json!({"complete_recovery": {"sub_key_number": 2}})).unwrap()
    };
    let ways: [&dyn Fn(&mut World) -> subkey_sim::Receipt; 4] = [
        &by_second_guardian,
        &|world| world.owner(add_key("heir", full_access())),
        &|world| {
            let number = world.add("heir", bank(""));
            world.owner(edit_key(number, full_access()))
        },
        &|world| {
            let number = world.add("other", full_access());
            world.owner(swap_key(number, "heir"))
        },
    ];
    for way in ways {
        let mut world = proposed();
        assert_eq!(attribute(&way(&mut world), "recovery_voided"), ["1"]);
        world.owner(delete_key(world.number_of("heir").unwrap()));
        world.chain.wait(DAY);
        world.expect("thief", complete(), "no_recovery").unwrap_err();
    }
}

#[test]
fn a_threshold_in_another_order_is_the_proposed_credential() {
    let (mut world, ana, ben) = (proposed(), secp256k1("ana"), secp256k1("ben"));
    let proposal = json!({"propose_recovery": {"credential": threshold(1, &[&ana, &ben])}});
    world.call("friend", &proposal).unwrap();
    let receipt = world.owner(add_credential(threshold(1, &[&ben, &ana]), full_access()));
    assert_eq!(attribute(&receipt, "recovery_voided"), ["1"]);
}

/// Key 3 has the proposed credential, and is the child of key 2.
#[test]
fn only_an_owner_or_the_key_itself_voids_a_proposal_by_taking_its_key_away() {
    for (by, change, expected) in [
        ("alice", delete_key(3), "no_recovery"),
        ("alice", delete_key(2), "no_recovery"),
        ("alice", swap_key(3, "other"), "no_recovery"),
        ("alice", revoke_all(), "no_recovery"),
        ("heir", delete_key(3), "no_recovery"),
        ("alice", edit_key(3, bank("1uatom")), "no_recovery"),
        ("thief", edit_key(3, bank("1uatom")), "ok"),
        ("thief", delete_key(3), "ok"),
        ("thief", delete_key(2), "ok"),
    ] {
        let mut world = proposed();
        world.add("thief", limited(json!([{"auth": {}}]), ""));
        world.call("thief", &add_key("heir", bank(""))).unwrap();
        world.expect(by, change, "ok").unwrap();
        world.chain.wait(DAY);
        let _ = world.expect("anyone", complete(), expected);
    }
}

#[test]
fn a_parent_voids_a_proposal_for_a_child_that_it_had_before() {
    for change in [delete_key(3), edit_key(3, bank("")), delete_key(2)] {
        let mut world = proposed();
        world.add("server", limited(json!([{"auth": {}}]), ""));
        world.call("server", &add_key("heir", bank("9uatom"))).unwrap();
        world.call("friend", &propose("heir")).unwrap();
        assert_eq!(attribute(&world.call("server", &change).unwrap(), "recovery_voided"), ["1"]);
    }
}

#[test]
fn a_deleted_signer_does_not_come_back_as_a_proposed_thresholds_member() {
    let (mut world, phone, laptop) = (proposed(), secp256k1("phone"), secp256k1("laptop"));
    let proposal = json!({"propose_recovery": {"credential": threshold(1, &[&laptop, &phone])}});
    world.call("friend", &proposal).unwrap();
    let number = world.add_signer(&phone, full_access(), json!({}));
    assert_eq!(attribute(&world.owner(delete_key(number)), "recovery_voided"), ["1"]);
}

#[test]
fn a_proposal_lapses_thirty_days_after_its_delay() {
    for (wait, listed, expected) in [(31 * DAY - 1, 1, "ok"), (31 * DAY, 0, "no_recovery")] {
        let mut world = proposed();
        world.chain.wait(wait);
        let page = world.query(json!({"recoveries": {}}));
        assert_eq!(page["recoveries"].as_array().unwrap().len(), listed);
        let _ = world.expect("anyone", complete(), expected);
    }
}

/// The first release kept a proposal whatever became of its credential. Here its record is put back.
#[test]
fn a_migration_keeps_a_proposal_only_if_no_key_can_have_had_its_credential() {
    let add = || add_key("heir", full_access());
    let prune = || json!({"prune": {}});
    for (history, expected) in [
        (vec![add_key("other", bank("")), delete_key(2)], "ok"),
        (vec![add(), edit_key(2, bank(""))], "no_recovery"),
        (vec![add(), delete_key(2)], "no_recovery"),
        (vec![add(), edit_key(2, bank("")), revoke_all()], "no_recovery"),
        (vec![add(), delete_key(2), prune()], "no_recovery"),
    ] {
        let mut world = proposed();
        let (key, record) = world.storage().into_iter().find(|(key, _)| key[0] == 0x0b).unwrap();
        history.into_iter().for_each(|msg| drop(world.owner(msg)));
        world.chain.set_raw(&world.account, &key, Some(&record));
        world.owner(execute([crate::lifecycle::migrate(&world)]));
        world.chain.wait(DAY);
        let _ = world.expect("anyone", complete(), expected);
    }
}

#[test]
fn pending_proposals_are_bounded_and_lapsed_ones_make_way() {
    let mut world = World::new();
    world.set_key_limit(99);
    for index in 0..=subkey_api::bounds::MAX_RECOVERIES {
        let name = format!("friend {index}");
        world.add(&name, guardian(1));
        let is_full = index == subkey_api::bounds::MAX_RECOVERIES;
        assert_eq!(
            verdict(&world.call(&name, &propose("heir"))),
            ["ok", "too_many_keys"][usize::from(is_full)]
        );
    }
    world.expect("friend 0", propose("other"), "ok").unwrap();
    world.chain.wait(31 * DAY);
    world.expect("friend 64", propose("heir"), "ok").unwrap();
}
