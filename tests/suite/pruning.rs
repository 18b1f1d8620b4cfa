//! Pruning frees storage in bounded steps and changes no answer.

use serde_json::{Value, json};
use subkey_sim::addr;

use crate::support::*;

/// Spends 1uatom in each of `count` blocks.
pub fn trickle(world: &mut World, by: &str, count: usize) {
    for _ in 0..count {
        world.call(by, &execute([send("bob", "1uatom")])).unwrap();
        world.chain.wait(5);
    }
}

fn backlog(count: usize) -> World {
    let mut world = World::new();
    world.add("phone", bank("100000uatom"));
    trickle(&mut world, "phone", count);
    world.chain.wait(DAY);
    world
}

#[test]
fn every_chains_hook_prunes() {
    for (hook, left) in [
        (json!({"end_block": {}}), 0),
        (json!({"begin_block": {}}), 0),
        (json!({"clock_end_block": {}}), 0),
        (json!({"begin_blocker": {}}), 0),
        (json!({"callback": {"job_id": 7}}), 0),
        (json!({"deactivate": {}}), 3),
        (json!({"deregister": {}}), 3),
    ] {
        let mut world = backlog(3);
        world.chain.sudo(&world.account, &hook).unwrap();
        assert_eq!(world.entries(1).len(), left, "{hook}");
    }
}

#[test]
fn prune_keeps_to_its_limit_and_repeated_calls_finish() {
    let mut world = backlog(25);
    assert_eq!([0, 10, 10, 10, 10].map(|limit| world.prune(limit)), [0, 10, 10, 5, 0]);
    assert_eq!(world.storage(), backlog(0).storage());
}

#[test]
fn spends_alone_keep_the_queue_bounded() {
    let mut world = backlog(0);
    for _ in 0..60 {
        trickle(&mut world, "phone", 1);
        world.chain.wait(4 * HOUR);
    }
    assert_eq!(world.entries(1).len(), 6);
}

#[test]
fn spends_in_one_block_share_an_entry_and_pages_cover_the_queue() {
    let mut world = backlog(0);
    world.pay("phone", "5uatom", "ok");
    let release = json!({"at_time": world.chain.block().time.plus_days(1)});
    trickle(&mut world, "phone", 3);
    let entries = world.entries(1);
    assert_eq!((&entries[0]["amount"], &entries[0]["release"]), (&json!("6"), &release));
    let page = json!({"sub_key_number": 1, "start_after": entries[0]["cursor"], "limit": 1});
    assert_eq!(world.query(json!({"spent_queue": page}))["entries"], json!([entries[1]]));
}

#[test]
fn busy_queues_do_not_starve_those_behind_them() {
    let mut world = World::new();
    for bot in 1..=25 {
        world.add(&format!("bot{bot}"), bank("100uatom"));
    }
    trickle(&mut world, "bot25", 2);
    world.chain.wait(DAY);
    for bot in 1..25 {
        trickle(&mut world, &format!("bot{bot}"), 1);
    }
    let pruned = [1; 6].map(|limit| world.prune(limit));
    assert_eq!((pruned[0], pruned.iter().sum()), (0, 2));
    assert_eq!(world.remaining(1), 99);
}

#[test]
fn deleted_and_revoked_keys_leave_nothing_behind() {
    for removal in [delete_key(1), revoke_all()] {
        let mut world = World::new();
        let records = world.storage().len();
        let forever = json!([{"calls": {"count": 99, "window": {"lifetime": {}}}}]);
        world.add("phone", with(bank("100uatom"), "limits", forever));
        trickle(&mut world, "phone", 9);
        world.owner(removal);
        for _ in 0..6 {
            world.prune(3);
        }
        assert_eq!(world.storage().len(), records);
    }
}

#[test]
fn keys_that_expire_together_are_unusable_before_any_pruning() {
    let mut world = World::new();
    let end = json!({"at_time": world.chain.block().time.plus_days(1)});
    for bot in 1..30 {
        world.add(&format!("bot{bot}"), with(bank("9uatom"), "expires", end.clone()));
        trickle(&mut world, &format!("bot{bot}"), 1);
    }
    world.chain.wait(DAY);
    world.pay("bot29", "1uatom", "key_inactive");
    assert_eq!(world.numbers().len(), 30);
    assert_eq!([10; 4].map(|limit| world.prune(limit)), [10, 10, 9, 0]);
}

#[test]
fn ten_thousand_spends_in_a_day_keep_records_small_and_gas_flat() {
    let mut world = backlog(0);
    let gas_of_a_spend = |world: &mut World| {
        let receipt = world.call("phone", &execute([send("bob", "1uatom")])).unwrap();
        world.chain.wait(5);
        receipt.gas.map(|gas| gas.storage + gas.iteration)
    };
    trickle(&mut world, "phone", 300);
    let early = gas_of_a_spend(&mut world);
    trickle(&mut world, "phone", 9_698);
    assert_eq!(gas_of_a_spend(&mut world), early);
    assert_eq!(world.remaining(1), 90_000);
    let storage = world.storage();
    let bytes: usize = storage.iter().map(|(key, value)| key.len() + value.len()).sum();
    assert!(bytes < 10_000 * 18, "{bytes} bytes");

    world.owner(delete_key(1));
    assert!(storage.len() - world.storage().len() <= 4);
    assert_eq!(world.prune(u32::MAX), subkey_api::bounds::MAX_PRUNE);
}

/// Several accounts of one registry, each with two released entries.
pub fn accounts_with_backlogs(count: usize) -> (World, Vec<cosmwasm_std::Addr>) {
    let mut world = World::new();
    let mut accounts = vec![world.account.clone()];
    let funds = coins("1000000ustake");
    accounts.extend(
        (1..count).map(|_| world.chain.create_account(&addr("alice"), None, &funds).unwrap()),
    );
    accounts.sort();
    for account in &accounts {
        world.account = account.clone();
        world.chain.mint(account, &coins("9uatom")).unwrap();
        world.add("phone", bank("9uatom"));
        trickle(&mut world, "phone", 2);
    }
    world.chain.wait(DAY);
    (world, accounts)
}

pub fn queue_lengths(world: &World, accounts: &[cosmwasm_std::Addr]) -> Vec<Option<usize>> {
    let query = json!({"spent_queue": {"sub_key_number": 1}});
    let length = |account| {
        world.chain.query::<Value>(account, &query).ok()?["entries"].as_array().map(Vec::len)
    };
    accounts.iter().map(length).collect()
}

#[test]
fn the_registry_prunes_accounts_in_turn() {
    let (mut world, accounts) = accounts_with_backlogs(3);
    let registry = world.chain.registry();
    let prune_two = json!({"prune": {"accounts": 2}});
    world.chain.execute(&addr("anyone"), &registry, &prune_two, &[]).unwrap();
    assert_eq!(queue_lengths(&world, &accounts), [Some(0), Some(0), Some(2)]);
    world.account = accounts[0].clone();
    trickle(&mut world, "phone", 1);
    world.chain.wait(DAY);
    world.chain.execute(&addr("anyone"), &registry, &prune_two, &[]).unwrap();
    assert_eq!(queue_lengths(&world, &accounts), [Some(0); 3]);
}

#[test]
fn one_broken_account_does_not_stop_the_sweep() {
    let (mut world, accounts) = accounts_with_backlogs(4);
    world.chain.set_raw(&accounts[0], &[1], Some(b"\xff"));
    for _ in 0..2 {
        world.chain.sudo(&world.chain.registry(), &json!({"end_block": {}})).unwrap();
    }
    assert_eq!(queue_lengths(&world, &accounts), [None, Some(0), Some(0), Some(0)]);
}

#[test]
fn a_chain_can_lead_the_sweep_past_one_account() {
    let (mut world, accounts) = accounts_with_backlogs(3);
    for skip in [false, true, false] {
        world.chain.sudo(&world.chain.registry(), &json!({"sweep_one": {"skip": skip}})).unwrap();
    }
    assert_eq!(queue_lengths(&world, &accounts), [Some(0), Some(2), Some(0)]);
}
