//! Taking a right away is never metered or blocked, and expired keys make way for new ones.

use serde_json::{Value, json};
use subkey_api::bounds::{MAX_DESCENDANTS, MAX_EXPIRY_SEARCH};

use crate::support::*;

fn parent() -> Value {
    limited(json!([{"auth": {}}, {"bank": {}}]), "100uatom")
}

fn expiring(world: &World, permission: Value) -> Value {
    with(permission, "expires", json!({"at_time": world.chain.block().time.plus_hours(1)}))
}

#[test]
fn a_parent_deletes_its_child_whatever_has_become_of_its_own_permission() {
    let no_calls = json!([{"calls": {"count": 0, "window": {"lifetime": {}}}}]);
    for permission in [
        with(parent(), "limits", no_calls),
        bank(""),
        with(parent(), "expires", json!({"at_height": 1})),
        with(parent(), "not_before", json!({"at_height": 999})),
    ] {
        let mut world = World::new();
        world.add("server", parent());
        world.call("server", &add_key("worker", parent())).unwrap();
        world.call("worker", &add_key("grandchild", bank(""))).unwrap();
        world.owner(edit_key(1, permission));
        world.expect("worker", delete_key(1), "route_denied").unwrap_err();
        world.expect("server", delete_key(0), "route_denied").unwrap_err();
        world.expect("grandchild", delete_key(3), "ok").unwrap();
        world.expect("server", delete_key(2), "ok").unwrap();
        world.expect("server", delete_key(1), "ok").unwrap();
        assert_eq!(world.numbers(), [0]);
    }
}

#[test]
fn a_guardian_gives_itself_up_with_its_proposal() {
    let mut world = World::new();
    world.add("friend", json!({"guardian": {"delay_seconds": DAY}}));
    let credential = json!({"address": subkey_sim::addr("heir")});
    world.call("friend", &json!({"propose_recovery": {"credential": credential}})).unwrap();
    world.expect("friend", delete_key(1), "ok").unwrap();
    assert_eq!(world.query(json!({"recoveries": {}})), json!({"recoveries": []}));
}

#[test]
fn the_fee_of_a_deletion_is_capped_and_counted_as_ever() {
    let (mut world, child, old) = (World::new(), secp256k1("child"), secp256k1("old"));
    world.add("server", parent());
    world.call("server", &add_credential(credential(&child), bank("900uatom"))).unwrap();
    assert_eq!(world.relay(&child, 2, delete_key(2), "101uatom"), "fee_exceeded");
    assert_eq!(world.relay(&child, 2, delete_key(2), "30uatom"), "ok");
    assert_eq!((world.remaining(1), world.earned()), (70, 30));

    world.add_signer(&old, expiring(&world, bank("9uatom")), json!({}));
    world.chain.wait(HOUR);
    assert_eq!(world.relay(&old, 3, delete_key(3), "1uatom"), "key_inactive");
    assert_eq!(world.relay(&old, 3, delete_key(3), ""), "ok");
}

#[test]
fn as_many_expired_keys_make_way_as_the_limit_needs_the_oldest_first() {
    let mut world = World::new();
    world.add("live", bank(""));
    world.add("later", with(bank(""), "not_before", json!({"at_height": 999_999})));
    for name in ["a", "b", "c"] {
        world.add(name, expiring(&world, bank("")));
    }
    world.set_key_limit(5);
    world.expect("alice", add_key("new", bank("")), "too_many_keys").unwrap_err();
    world.chain.wait(HOUR);
    let receipt = world.expect("alice", add_key("new", bank("")), "ok").unwrap();
    assert_eq!(attribute(&receipt, "also_deleted"), ["3", "4"]);
    world.set_key_limit(4);
    world.expect("alice", add_key("more", bank("")), "too_many_keys").unwrap_err();
    assert_eq!(world.numbers(), [0, 1, 2, 5, 6]);
}

#[test]
fn only_an_owner_frees_an_expired_gas_keys_coins() {
    let mut world = World::new();
    world.add("server", parent());
    world.add_signer(&secp256k1("gas"), expiring(&world, bank("")), json!({"gas_key": true}));
    world.owner(prepay(2, "9uatom"));
    world.set_key_limit(3);
    world.chain.wait(HOUR);
    world.expect("server", add_key("worker", bank("")), "too_many_keys").unwrap_err();
    world.expect("alice", add_key("phone", bank("")), "ok").unwrap();
    assert_eq!(world.query(json!({"account": {}}))["prepaid"], json!([]));
}

#[test]
fn an_expired_child_makes_way_in_a_full_tree() {
    let mut world = World::new();
    world.set_key_limit(999);
    world.add("server", parent());
    for index in 0..MAX_DESCENDANTS {
        let permission = if index == 9 { expiring(&world, bank("")) } else { bank("") };
        world.call("server", &add_key(&format!("worker {index}"), permission)).unwrap();
    }
    world.expect("server", add_key("new", bank("")), "too_many_keys").unwrap_err();
    world.chain.wait(HOUR);
    let receipt = world.expect("server", add_key("new", bank("")), "ok").unwrap();
    assert_eq!(attribute(&receipt, "also_deleted"), ["11"]);
}

#[test]
fn the_search_for_an_expired_key_is_bounded() {
    let mut world = World::new();
    world.set_key_limit(MAX_EXPIRY_SEARCH as u32 + 2);
    for index in 0..MAX_EXPIRY_SEARCH {
        world.add(&format!("bot {index}"), bank(""));
    }
    world.add("old", expiring(&world, bank("")));
    world.chain.wait(HOUR);
    assert_eq!(verdict(&world.call("alice", &add_key("new", bank("")))), "too_many_keys");
    world.owner(edit_key(1, full_access()));
    assert_eq!(verdict(&world.call("alice", &add_key("new", bank("")))), "ok");
}

#[test]
fn a_key_that_has_not_started_can_void_what_it_has_signed() {
    let (mut world, key) = (World::new(), secp256k1("key"));
    let later = with(bank("9uatom"), "not_before", json!({"at_height": 999}));
    world.add_signer(&key, later, json!({}));
    assert_eq!(world.relay(&key, 1, json!({"void_requests": {}}), "1uatom"), "key_inactive");
    assert_eq!(world.relay(&key, 1, json!({"void_requests": {}}), ""), "ok");
}
