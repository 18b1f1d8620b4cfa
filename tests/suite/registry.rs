//! Parameters, creation and deposits.

use cosmwasm_std::{Addr, Binary, from_json};
use serde_json::{Value, json};
use subkey_sim::{Error, Receipt, addr};

use crate::support::*;

impl World {
    fn registry(&mut self, by: &str, msg: Value, funds: &str) -> Result<Receipt, Error> {
        self.chain.execute(&addr(by), &self.chain.registry(), &msg, &coins(funds))
    }

    fn ask_registry(&self, query: Value) -> Value {
        self.chain.query(&self.chain.registry(), &query).unwrap()
    }
}

fn created(receipt: Receipt) -> Addr {
    Addr::unchecked(from_json::<Value>(receipt.data.unwrap()).unwrap()["address"].as_str().unwrap())
}

#[test]
fn the_defaults_are_the_proposals() {
    let params = World::new().ask_registry(json!({"params": {}}));
    assert_eq!(
        (&params["sub_key_limit"], &params["min_deposit"]),
        (&json!(30), &json!(coins("1000000ustake")))
    );
}

#[test]
fn both_forms_create_at_the_predicted_address_once() {
    let mut world = World::new();
    let (master, salt) = (json!({"address": addr("dao")}), Binary::from(b"salt"));
    for (owner, create, predict) in [
        ("alice", json!({"create_sub_key_account": {}}), json!({"creator": addr("alice")})),
        (
            "dao",
            json!({"create_sub_key_account_without_private_key": {"master": master, "salt": salt}}),
            json!({"creator": addr("alice"), "master": master, "salt": salt}),
        ),
    ] {
        let predicted = world.ask_registry(json!({"predict_address": predict}));
        world.account = Addr::unchecked(predicted["address"].as_str().unwrap());
        world.chain.mint(&world.account, &coins("7uatom")).unwrap();
        let receipt = world.registry("alice", create.clone(), "1000005ustake").unwrap();
        assert_eq!(created(receipt), world.account);
        assert_eq!((world.number_of(owner), world.numbers()), (Some(0), vec![0]));
        world.pay(owner, "5ustake,7uatom", "ok");

        assert_eq!(
            verdict(&world.registry("alice", create.clone(), "1000000ustake")),
            "account_exists"
        );
        world.call(owner, &destroy("alice", &[])).unwrap();
        assert_eq!(verdict(&world.registry("alice", create, "1000000ustake")), "account_exists");
    }
}

#[test]
fn with_injectives_short_addresses_coins_sent_early_reach_the_account() {
    let mut chain = subkey_sim::Chain::with_short_addresses(&backend()).unwrap();
    chain.mint(&addr("alice"), &coins("1000000ustake")).unwrap();
    let predict = json!({"predict_address": {"creator": addr("alice")}});
    let predicted: Value = chain.query(&chain.registry(), &predict).unwrap();
    let account = Addr::unchecked(predicted["address"].as_str().unwrap());
    assert_eq!(account.as_str().len(), addr("alice").as_str().len());
    chain.mint(&account, &coins("7uatom")).unwrap();

    let mut world = World { chain, account };
    let receipt = world.registry("alice", json!({"create_sub_key_account": {}}), "1000000ustake");
    assert_eq!(created(receipt.unwrap()), world.account);
    world.add("phone", bank("7uatom"));
    world.pay("phone", "7uatom", "ok");
    world.owner(destroy("carol", &[]));
    assert_eq!(world.balance(&addr("carol"), "ustake"), 1_000_000);
}

#[test]
fn another_creator_or_master_gets_another_address() {
    let world = World::new();
    let predict = |creator: &str, master: &str| {
        let query = json!({"creator": addr(creator), "master": {"address": addr(master)}});
        world.ask_registry(json!({"predict_address": query}))
    };
    assert_ne!(predict("alice", "alice"), predict("thief", "alice"));
    assert_ne!(predict("alice", "alice"), predict("alice", "thief"));
}

#[test]
fn a_bad_creation_takes_no_funds() {
    let mut world = World::new();
    let before = world.balance(&addr("alice"), "ustake");
    let plain = json!({"create_sub_key_account": {}});
    let bad_master =
        json!({"create_sub_key_account_without_private_key": {"master": {"address": "dao"}}});
    let long_salt = json!({"create_sub_key_account": {"salt": Binary::from([0; 65])}});
    for (msg, funds, expected) in [
        (plain.clone(), "", "deposit_required"),
        (plain, "999999ustake", "deposit_required"),
        (bad_master, "1000000ustake", "invalid_input"),
        (long_salt, "1000000ustake", "invalid_input"),
        (json!({"prune": {}}), "1ustake", "invalid_input"),
    ] {
        assert_eq!(verdict(&world.registry("alice", msg, funds)), expected);
    }
    assert_eq!(world.balance(&addr("alice"), "ustake"), before);
}

#[test]
fn the_refund_is_what_was_paid_and_only_destruction_frees_it() {
    let mut world = World::new();
    let registry = world.chain.registry();
    world.registry("governance", json!({"update_params": {"min_deposit": []}}), "").unwrap();
    let free = created(world.registry("bob", json!({"create_sub_key_account": {}}), "").unwrap());

    let refund = json!({"refund_deposit": {}});
    assert_eq!(verdict(&world.registry("governance", refund.clone(), "")), "unknown_account");
    assert_eq!(
        verdict(&world.call("alice", &execute([call(&registry, refund)]))),
        "account_active"
    );
    world.chain.execute(&addr("bob"), &free, &destroy("carol", &[]), &[]).unwrap();
    assert_eq!(world.balance(&registry, "ustake"), 1_000_000);
    world.owner(destroy("carol", &[]));
    assert_eq!([&registry, &addr("carol")].map(|of| world.balance(of, "ustake")), [0, 1_000_000]);
    assert_eq!(world.ask_registry(json!({"accounts": {}})), json!({"accounts": []}));
}

#[test]
fn accounts_are_listed_in_pages() {
    let mut world = World::new();
    let mut all = vec![world.account.clone()];
    all.extend((0..2).map(|_| {
        world.chain.create_account(&addr("alice"), None, &coins("1000000ustake")).unwrap()
    }));
    all.sort();
    let page = world.ask_registry(json!({"accounts": {"start_after": all[0], "limit": 1}}));
    assert_eq!(page, json!({"accounts": [{"address": all[1], "deposit": coins("1000000ustake")}]}));
}

#[test]
fn ownership_changes_in_two_steps() {
    let mut world = World::new();
    let update = json!({"update_params": {"sub_key_limit": 5}});
    let accept = json!({"accept_ownership": {}});
    let offer = json!({"propose_owner": {"owner": addr("dao")}});
    for (by, msg, expected) in [
        ("dao", &offer, "unauthorized"),
        ("governance", &offer, "ok"),
        ("governance", &json!({"propose_owner": {}}), "ok"),
        ("dao", &accept, "unauthorized"),
        ("governance", &offer, "ok"),
        ("dao", &update, "unauthorized"),
        ("thief", &accept, "unauthorized"),
        ("dao", &accept, "ok"),
        ("governance", &update, "unauthorized"),
        ("dao", &update, "ok"),
    ] {
        assert_eq!(verdict(&world.registry(by, msg.clone(), "")), expected, "{by} {msg}");
    }
}

#[test]
fn bad_params_are_refused() {
    let mut world = World::new();
    for update in [
        json!({"sub_key_limit": 0}),
        json!({"min_deposit": coins("0ustake")}),
        json!({"account_code_id": 99}),
        json!({"hook_gas_limit": 99_999}),
    ] {
        let result = world.registry("governance", json!({"update_params": update}), "");
        assert_eq!(verdict(&result), "invalid_input", "{update}");
    }
}
