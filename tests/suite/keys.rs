//! Managing keys.

use serde_json::{Value, json};
use subkey_api::bounds;
use subkey_sim::addr;

use crate::support::*;

#[test]
fn a_limited_key_manages_nothing() {
    let mut world = World::new();
    world.add("phone", bank("100uatom"));
    for msg in [
        add_key("thief", bank("1uatom")),
        edit_key(1, bank("999uatom")),
        swap_key(0, "thief"),
        swap_key(1, "thief"),
        delete_key(0),
        revoke_all(),
        destroy("thief", &["uatom"]),
    ] {
        world.expect("phone", msg.clone(), "route_denied").unwrap_err();
        world.expect("thief", msg, "unknown_key").unwrap_err();
    }
}

#[test]
fn a_key_reads_back_as_it_was_given() {
    let mut world = World::new();
    let permission = json!({"limited": {
        "permissioned_routes": [{"bank": {"recipients": [addr("bob")]}}, {"gov": {}}],
        "daily_spendable_allowance": [{"denom": "uosmo", "amount": "unlimited"}, {"denom": "uatom", "amount": "5"}],
        "limits": [
            {"calls": {"count": u64::MAX, "window": {"blocks": 2}, "route": "gov"}},
            {"spend": {"denom": "uatom", "amount": "9", "window": {"lifetime": {}}, "route": null}},
        ],
        "fee_allowance": [{"denom": "uatom", "amount": "3"}],
        "not_before": {"at_height": 1},
        "expires": {"never": {}},
    }});
    let mut add = add_key("phone", permission.clone());
    add["add_sub_key"]["label"] = json!("Zoë's phone");
    let receipt = world.owner(add);
    assert_eq!(attribute(&receipt, "action"), ["add_sub_key"]);
    assert_eq!(attribute(&receipt, "by"), ["0"]);
    let key = world.query(json!({"sub_key": {"sub_key_number": 1}}));
    assert_eq!(key["permission"], permission);
    assert_eq!(
        (&key["label"], &key["credential"]),
        (&json!("Zoë's phone"), &json!({"address": addr("phone")}))
    );
}

#[test]
fn a_spend_emits_the_key_and_the_amount() {
    let mut world = World::new();
    world.add("phone", bank("100uatom,100uosmo"));
    let batch = execute([send("bob", "1uatom,2uosmo"), send("carol", "3uatom")]);
    let receipt = world.call("phone", &batch).unwrap();
    assert_eq!(attribute(&receipt, "by"), ["1"]);
    assert_eq!(attribute(&receipt, "spent"), ["4uatom,2uosmo"]);
}

#[test]
fn a_deleted_key_is_gone_and_comes_back_as_a_new_one() {
    for (gone, name) in [(1, "a"), (2, "b"), (3, "c")] {
        let mut world = World::new();
        for name in ["a", "b", "c"] {
            world.add(name, bank("100uatom"));
        }
        world.pay(name, "100uatom", "ok");
        world.owner(delete_key(gone));
        world.pay(name, "1uatom", "unknown_key");
        assert_eq!(world.numbers(), Vec::from_iter((0..4).filter(|number| *number != gone)));
        for msg in [delete_key(gone), edit_key(gone, full_access()), swap_key(gone, "z")] {
            world.expect("alice", msg, "unknown_key").unwrap_err();
        }
        assert_eq!(world.add(name, limited(json!([{"gov": {}}]), "100uatom")), 4);
        world.prune(100);
        world.pay(name, "1uatom", "route_denied");
    }
}

#[test]
fn no_key_overwrites_another() {
    let mut world = World::new();
    world.add("phone", bank("1uatom"));
    let mut shouted = add_key("alice", bank("1uatom"));
    shouted["add_sub_key"]["credential"]["address"] = json!(addr("alice").as_str().to_uppercase());
    for msg in
        [add_key("alice", bank("1uatom")), shouted, swap_key(1, "alice"), swap_key(1, "phone")]
    {
        world.expect("alice", msg, "duplicate_key").unwrap_err();
    }
}

#[test]
fn the_last_full_access_key_stays_unless_lockout_is_asked_for() {
    let mut world = World::new();
    let expiring = with(bank("1uatom"), "expires", json!({"at_height": 1}));
    for msg in [delete_key(0), edit_key(0, bank("1uatom")), edit_key(0, expiring)] {
        world.expect("alice", msg, "last_full_access_key").unwrap_err();
    }
    world.add("bob", full_access());
    world.owner(edit_key(0, bank("1uatom")));
    world.expect("bob", delete_key(1), "last_full_access_key").unwrap_err();
    let lock_out = json!({"delete_sub_key": {"sub_key_number": 1, "allow_lockout": true}});
    world.expect("bob", lock_out, "ok").unwrap();
    assert_eq!(world.numbers(), [0]);
    world.pay("alice", "1uatom", "ok");
}

#[test]
fn one_call_revokes_every_limited_key_with_one_write() {
    let mut world = World::new();
    world.add("partner", full_access());
    for bot in 0..28 {
        world.add(&format!("bot{bot}"), bank("100uatom"));
    }
    let before = world.storage();
    world.owner(revoke_all());
    assert_eq!(world.storage().iter().filter(|record| !before.contains(record)).count(), 1);
    assert_eq!(world.numbers(), [0, 1]);
    world.pay("bot7", "1uatom", "unknown_key");

    // The places are free at once, and pruning the old key leaves its namesake alone.
    assert_eq!(world.add("bot7", bank("5uatom")), 30);
    world.owner(edit_key(1, bank("5uatom")));
    while world.prune(50) > 0 {}
    world.pay("bot7", "5uatom", "ok");
    world.pay("partner", "5uatom", "ok");
    assert_eq!(world.numbers(), [0, 1, 30]);
}

#[test]
fn a_new_limit_applies_to_the_next_add_and_removes_no_key() {
    let mut world = World::new();
    world.add("a", bank("1uatom"));
    world.add("b", bank("1uatom"));
    world.set_key_limit(2);
    world.expect("alice", add_key("c", bank("1uatom")), "too_many_keys").unwrap_err();
    world.pay("b", "1uatom", "ok");
    world.expect("alice", swap_key(2, "c"), "ok").unwrap();
    world.set_key_limit(4);
    world.add("d", bank("1uatom"));
}

#[test]
fn an_account_without_a_registry_has_thirty_keys() {
    let mut world = World::new();
    let code = world.chain.account_code_id();
    let mut master = json!({"master": {"address": addr("alice")}});
    world.account = world.chain.instantiate(code, &addr("bob"), &master, &[], None).unwrap();
    for bot in 1..30 {
        world.add(&format!("bot{bot}"), full_access());
    }
    world.expect("alice", add_key("late", full_access()), "too_many_keys").unwrap_err();
    world.expect("alice", destroy("alice", &[]), "ok").unwrap();

    master["registry"] = json!(world.chain.registry());
    let claim = world.chain.instantiate(code, &addr("bob"), &master, &[], None);
    assert_eq!(verdict(&claim), "invalid_input");
}

#[test]
fn pages_cover_every_key_once() {
    let mut world = World::new();
    for bot in 1..12 {
        world.add(&format!("bot{bot}"), if bot % 3 == 0 { full_access() } else { bank("1uatom") });
    }
    let (mut seen, mut after) = (Vec::new(), Value::Null);
    for _ in 0..4 {
        let page = world.query(json!({"sub_keys": {"start_after": after, "limit": 5}}));
        seen.extend(
            page["sub_keys"].as_array().unwrap().iter().map(|key| key["sub_key_number"].clone()),
        );
        after = seen.last().unwrap().clone();
    }
    assert_eq!(json!(seen), json!(Vec::from_iter(0..12)));
    assert_eq!(
        world.query(json!({"sub_keys": {"start_after": u64::MAX}})),
        json!({"sub_keys": []})
    );
}

#[test]
fn an_unknown_field_anywhere_in_a_permission_is_refused() {
    let mut world = World::new();
    let route = |route| limited(json!([route]), "1uatom");
    for permission in [
        route(json!({"bank": {"recipient": [addr("bob")]}})),
        route(json!({"gov": {"proposals": [1]}})),
        route(json!({"crisis": {"fee": {"denom": "uatom", "amount": "1", "per": "day"}}})),
        with(bank("1uatom"), "expiry", json!({"at_height": 1})),
        with(
            bank(""),
            "daily_spendable_allowance",
            json!([{"denom": "uatom", "amount": "1", "x": 1}]),
        ),
        with(
            bank(""),
            "limits",
            json!([{"calls": {"count": 1, "window": {"blocks": 1}, "routes": []}}]),
        ),
        json!({"full_access": {"expires": {"at_height": 1}}}),
    ] {
        let error = world.call("alice", &add_key("phone", permission)).unwrap_err();
        assert!(error.message().contains("unknown field"), "{error}");
    }
}

#[test]
fn a_permission_that_is_empty_malformed_or_too_large_is_refused() {
    let mut world = World::new();
    let (dapp, me) = (addr("dapp"), world.account.clone());
    let route = |route| limited(json!([route]), "1uatom");
    let names = |count: usize, length| Vec::from_iter((0..count).map(|n| format!("{n:x>length$}")));
    let wide = json!({"wasm": {"contract": dapp, "methods": names(bounds::MAX_ROUTE_LIST, 200)}});
    for permission in [
        route(json!({"bank": {"recipients": []}})),
        route(json!({"bank": {"recipients": ["bob"]}})),
        route(json!({"staking": {"validators": []}})),
        route(json!({"staking": {"validators": ["one"]}})),
        route(json!({"staking": {"actions": []}})),
        route(json!({"ibc": {"channels": [""]}})),
        route(json!({"ibc": {"channels": names(bounds::MAX_ROUTE_LIST + 1, 4)}})),
        route(json!({"ibc": {"recipients": names(1, bounds::MAX_NAME_BYTES + 1)}})),
        route(json!({"crisis": {"fee": {"denom": "uatom", "amount": "0"}}})),
        route(json!({"wasm": {"contract": dapp, "methods": []}})),
        route(json!({"wasm": {"contract": me}})),
        route(json!({"wasm": {"contract": me.as_str().to_uppercase()}})),
        route(json!({"unmetered": {"type_urls": []}})),
        route(json!({"unmetered": {"type_urls": [proto::MSG_SEND]}})),
        limited(json!(vec![json!({"gov": {}}); bounds::MAX_ROUTES + 1]), ""),
        limited(json!([wide, wide]), ""),
        bank("1uatom,2uatom"),
        bank("1cw20:nonsense"),
        bank("1u atom"),
        with(bank(""), "fee_allowance", json!(coins(&format!("1cw20:{dapp}")))),
    ] {
        world.expect("alice", add_key("phone", permission), "invalid_input").unwrap_err();
    }
    for (field, value) in [
        ("label", json!("x".repeat(bounds::MAX_LABEL_BYTES + 1))),
        ("label", json!("two\nlines")),
        ("credential", json!({"address": "phone"})),
        ("credential", json!({"address": me})),
    ] {
        let mut add = add_key("phone", full_access());
        add["add_sub_key"][field] = value;
        world.expect("alice", add, "invalid_input").unwrap_err();
    }
}

#[test]
fn a_batch_is_neither_empty_nor_too_long() {
    let mut world = World::new();
    world.add("phone", bank("1000uatom"));
    for (size, expected) in
        [(0, "invalid_input"), (bounds::MAX_BATCH + 1, "invalid_input"), (bounds::MAX_BATCH, "ok")]
    {
        let _ = world.expect("phone", execute(vec![send("bob", "1uatom"); size]), expected);
    }
}
