//! Keys that hand out keys.

use proptest::{
    prelude::*,
    test_runner::{Config, RngSeed},
};
use serde_json::{Value, json};
use subkey_api::bounds::MAX_DESCENDANTS;
use subkey_sim::{Example, addr};

use crate::support::*;

fn parent(daily: &str) -> Value {
    limited(json!([{"bank": {}}, {"auth": {}}]), daily)
}

/// Keys 1 to 4, each the child of the one before.
fn line() -> World {
    let mut world = World::new();
    for (by, child) in [("alice", "a"), ("a", "b"), ("b", "c"), ("c", "d")] {
        world.expect(by, add_key(child, parent("100uatom")), "ok").unwrap();
    }
    world
}

#[test]
fn a_parent_manages_its_own_children_and_nothing_else() {
    let mut world = line();
    world.add("sibling", bank("1uatom"));
    let mut gas_key = add_key("x", bank(""));
    gas_key["add_sub_key"]["gas_key"] = json!(true);
    for msg in [
        add_key("x", full_access()),
        gas_key,
        edit_key(3, full_access()),
        edit_key(2, parent("999uatom")),
        edit_key(1, parent("999uatom")),
        swap_key(3, "x"),
        delete_key(0),
        delete_key(4),
        delete_key(5),
    ] {
        world.expect("b", msg, "route_denied").unwrap_err();
    }
    world.expect("d", add_key("e", bank("")), "too_many_keys").unwrap_err();
    world.expect("b", edit_key(3, bank("5uatom")), "ok").unwrap();
    assert_eq!(world.query(json!({"sub_key": {"sub_key_number": 3}}))["parent"], 2);
    assert_eq!(world.standing(4)["spendable"], "5");

    world.owner(edit_key(1, bank("100uatom")));
    world.expect("b", edit_key(3, bank("6uatom")), "route_denied").unwrap_err();
    world.expect("b", delete_key(3), "ok").unwrap();
}

#[test]
fn a_key_dies_with_its_parent_or_its_parents_credential() {
    for (change, left) in [
        (delete_key(2), vec![0, 1]),
        (swap_key(2, "x"), vec![0, 1, 2]),
        (edit_key(2, full_access()), vec![0, 1, 2]),
        (revoke_all(), vec![0]),
    ] {
        let mut world = line();
        world.owner(change);
        assert_eq!(world.numbers(), left);
        assert_eq!(world.query(json!({"account": {}}))["sub_key_count"], left.len());
        world.pay("d", "1uatom", "unknown_key");
        let root_deleted = world.call("alice", &delete_key(1));
        assert_eq!(root_deleted.is_ok(), left.contains(&1));
    }
}

#[test]
fn a_child_is_inactive_with_its_parent() {
    let mut world = line();
    world.owner(edit_key(1, with(parent("100uatom"), "expires", json!({"at_height": 1}))));
    world.pay("d", "1uatom", "key_inactive");
    assert_eq!(world.query(json!({"sub_key": {"sub_key_number": 4}}))["status"], "expired");
}

#[test]
fn a_tree_is_small_enough_to_delete_at_once() {
    let mut world = World::new();
    world.set_key_limit(1_000);
    world.add("root", parent(""));
    for child in 0..MAX_DESCENDANTS {
        world.call("root", &add_key(&format!("child{child}"), bank(""))).unwrap();
    }
    world.expect("root", add_key("more", bank("")), "too_many_keys").unwrap_err();
    world.expect("root", delete_key(2), "ok").unwrap();
    world.expect("root", add_key("more", bank("")), "ok").unwrap();
    assert_eq!(attribute(&world.owner(delete_key(1)), "also_deleted").len(), MAX_DESCENDANTS);
    assert_eq!(world.numbers(), [0]);
}

#[test]
fn fees_and_refunds_reach_every_ancestor() {
    let (mut world, child) = (World::holding("50uatom"), secp256k1("child"));
    world.add("root", parent("100uatom"));
    world.call("root", &add_credential(credential(&child), bank("999uatom"))).unwrap();
    let pay = |amount| execute([send("bob", amount)]);
    assert_eq!(world.relay(&child, 2, pay("60uatom"), "7uatom"), "failed");
    assert_eq!([1, 2].map(|key| world.remaining(key)), [93, 992]);
    assert_eq!(world.relay(&child, 2, pay("1uatom"), "94uatom"), "fee_exceeded");
}

#[test]
fn the_tree_of_a_gas_key_pays_fees_from_its_balance_alone() {
    let (mut world, root, child) = (World::new(), secp256k1("root"), secp256k1("child"));
    world.add_signer(&root, parent("100uatom"), json!({"gas_key": true}));
    world.owner(prepay(1, "5uatom"));
    assert_eq!(
        world.relay(&root, 1, add_credential(credential(&child), bank("99uatom")), ""),
        "ok"
    );
    let pay = execute([send("bob", "1uatom")]);
    assert_eq!(world.relay(&child, 2, pay.clone(), "6uatom"), "fee_exceeded");
    assert_eq!(world.relay(&child, 2, pay, "5uatom"), "ok");
    assert_eq!([1, 2].map(|key| world.remaining(key)), [99, 93]);
}

#[test]
fn a_child_cannot_shed_its_roots_attestation() {
    let mut world = World::new();
    let game = world.chain.deploy(Example::Game, &json!({})).unwrap();
    world.add(
        "root",
        limited(json!([{"wasm": {"contract": game, "attest": true}}, {"auth": {}}]), ""),
    );
    world
        .call("root", &add_key("child", limited(json!([{"wasm": {"contract": game}}]), "")))
        .unwrap();
    let receipt =
        world.call("child", &execute([call(&game, json!({"move": {"steps": 1}}))])).unwrap();
    assert_eq!(attribute(&receipt, "player"), [format!("{}/2", world.account)]);
}

const RECIPIENTS: [&str; 3] = ["bob", "carol", "dave"];

#[derive(Clone, Debug)]
struct Grant {
    daily: u64,
    /// A bit for each recipient. None set means no list.
    recipients: u8,
}

impl Grant {
    fn allows(&self, to: usize) -> bool {
        self.recipients == 0 || self.recipients >> to & 1 == 1
    }

    fn permission(&self) -> Value {
        let listed = (0..3).filter(|to| self.allows(*to)).map(|to| addr(RECIPIENTS[to]));
        let recipients = (self.recipients != 0).then(|| listed.collect::<Vec<_>>());
        limited(
            json!([{"bank": {"recipients": recipients}}, {"auth": {}}]),
            &format!("{}uatom", self.daily),
        )
    }
}

#[derive(Clone, Debug)]
enum Move {
    Add(Grant),
    Edit(usize, Grant),
    Delete(usize),
    Spend(usize, u64),
    Wait(u64),
}

fn grant() -> impl Strategy<Value = Grant> {
    (20..300u64, 0..8u8).prop_map(|(daily, recipients)| Grant { daily, recipients })
}

fn moves() -> impl Strategy<Value = Vec<(usize, Move)>> {
    let one = prop_oneof![
        4 => grant().prop_map(Move::Add),
        2 => (0..9usize, grant()).prop_map(|(key, grant)| Move::Edit(key, grant)),
        1 => (0..9usize).prop_map(Move::Delete),
        12 => (0..3usize, 1..40u64).prop_map(|(to, amount)| Move::Spend(to, amount)),
        1 => (1..30u64).prop_map(|hours| Move::Wait(hours * HOUR)),
    ];
    prop::collection::vec((0..99usize, one), 40..90)
}

proptest! {
    #![proptest_config(Config { cases: 24, rng_seed: RngSeed::Fixed(4), failure_persistence: None, ..Config::default() })]

    /// Judged by the bank's balances, whatever the account says of each move.
    #[test]
    fn a_tree_never_spends_more_or_reaches_further_than_its_root(root in grant(), moves in moves()) {
        let mut world = World::new();
        world.add("key1", root.permission());
        let root_key = world.query(json!({"sub_key": {"sub_key_number": 1}}));
        let held = |world: &World| world.balance(&world.account, "uatom") as u64;
        let (mut now, mut spends, mut keys) = (0, Vec::new(), 1);
        for (actor, step) in moves {
            let (by, before) = (format!("key{}", 1 + actor % keys), held(&world));
            let msg = match step {
                Move::Add(grant) => add_key(&format!("key{}", keys + 1), grant.permission()),
                Move::Edit(key, grant) => edit_key(key as u64, grant.permission()),
                // The root may give itself up, which would leave nothing to judge.
                Move::Delete(1) if by == "key1" => continue,
                Move::Delete(key) => delete_key(key as u64),
                Move::Spend(to, amount) => execute([send(RECIPIENTS[to], &format!("{amount}uatom"))]),
                Move::Wait(seconds) => {
                    now += seconds;
                    world.chain.wait(seconds);
                    continue;
                }
            };
            keys += usize::from(world.call(&by, &msg).is_ok() && msg["add_sub_key"].is_object());
            spends.push((now, before - held(&world)));
            let today: u64 = spends.iter().filter(|(at, _)| now < at + DAY).map(|(_, sum)| sum).sum();
            prop_assert!(today <= root.daily);
            prop_assert_eq!(world.remaining(1), u128::from(root.daily - today));
        }
        for to in (0..3).filter(|to| !root.allows(*to)) {
            prop_assert_eq!(world.balance(&addr(RECIPIENTS[to]), "uatom"), 0);
        }
        prop_assert_eq!(world.query(json!({"sub_key": {"sub_key_number": 1}})), root_key);
        prop_assert_eq!(world.number_of("alice"), Some(0));
        world.owner(delete_key(1));
        prop_assert_eq!(world.numbers(), [0]);
    }
}
