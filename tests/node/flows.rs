//! An account's life on the node.

use cosmwasm_std::{Addr, Binary};
use serde_json::{Value, json};
use subkey_devnet::Wallet;
use subkey_sim::scenario::Node;

use crate::support::*;

fn per_window(amount: u64, seconds: u64) -> Value {
    let limit =
        json!({"denom": "uatom", "amount": amount.to_string(), "window": {"seconds": seconds}});
    with(bank("1000uatom"), "limits", json!([{"spend": limit}]))
}

#[test]
fn both_forms_create_at_the_predicted_address() {
    let (client, registry) = (&devnet().client, &devnet().registry);
    let creator = Wallet::named("create/creator");
    client.fund(&[(&creator.address, "2000010ustake")]).unwrap();
    let master = json!({"address": addr("create/dao")});
    for (create, master) in [
        (json!({"create_sub_key_account": {}}), json!({"address": creator.address})),
        (json!({"create_sub_key_account_without_private_key": {"master": master}}), master),
    ] {
        let predict = json!({"predict_address": {"creator": creator.address, "master": master}});
        let predicted = client.query_contract(registry, &predict).unwrap();
        let predicted = predicted["address"].as_str().unwrap();
        assert_eq!(
            verdict(&client.execute(&creator, registry, &create, "5ustake")),
            "deposit_required"
        );
        let tx = client.execute(&creator, registry, &create, "1000005ustake").unwrap();
        assert_eq!(tx.attribute("instantiate", "_contract_address").unwrap(), predicted);
        assert_eq!(client.balance(predicted, "ustake").unwrap(), 5);
        let keys = client.query_contract(predicted, &json!({"sub_keys": {}})).unwrap();
        assert_eq!(keys["sub_keys"].as_array().unwrap().len(), 1);
        assert_eq!(keys["sub_keys"][0]["credential"], master);
    }
}

#[test]
fn keys_are_added_edited_swapped_deleted_and_revoked() {
    let account = Account::new("keys");
    let pay = |amount, expected| account.expect(send("keys/bob", amount), expected);
    pay("1uatom", "unknown_key");
    account.manage(add_key(&account.phone, bank("100uatom")));
    pay("60uatom", "ok");
    pay("60uatom", "allowance_exceeded");
    account.manage(edit_key(1, bank("120uatom")));
    pay("60uatom", "ok");
    account.manage(swap_key(1, "keys/tablet"));
    pay("1uatom", "unknown_key");
    assert_eq!(account.spent(1), 120);
    for (number, removal) in [(2, delete_key(2)), (3, revoke_all())] {
        let added = account.manage(add_key(&account.phone, bank("1uatom")));
        assert_eq!(added.attribute("wasm", "sub_key_number").unwrap(), number.to_string());
        account.manage(removal);
        pay("1uatom", "unknown_key");
    }
    assert_eq!(account.balance(&addr("keys/bob"), "uatom"), 120);
}

#[test]
fn a_spend_is_released_and_then_pruned_by_the_account_or_the_registry() {
    let mut live = Live::new("release", Value::Null);
    let owner = live.wallet("owner").unwrap();
    let funds = coins("1000000ustake,1000uatom");
    live.fund(&owner, &funds).unwrap();
    let registry = live.registry();
    live.execute(&owner, &registry, &json!({"create_sub_key_account": {}}), &funds).unwrap();
    let listed = live.query(&registry, &json!({"accounts": {}})).unwrap();
    let account = Account {
        client: devnet().client.clone(),
        address: Addr::unchecked(listed["accounts"][0]["address"].as_str().unwrap()),
        owner: "release/owner".to_owned(),
        phone: "release/phone".to_owned(),
    };
    live.fund(&addr(&account.phone), &coins("1ustake")).unwrap();
    account.manage(add_key(&account.phone, per_window(100, 8)));
    // Each round leaves a daily entry, and an entry for the short window that is then pruned.
    for (round, pruner) in [account.address.clone(), registry].iter().enumerate() {
        account.expect(send("release/bob", "100uatom"), "ok");
        account.expect(send("release/bob", "1uatom"), "limit_exceeded");
        account.client.wait(8).unwrap();
        assert_eq!(account.entries(1), round + 2);
        live.end_block(pruner).unwrap();
        assert_eq!(account.entries(1), round + 1);
    }
    assert_eq!(account.spent(1), 200);
}

#[test]
fn what_was_spent_is_still_spent_after_a_restart() {
    let mut devnet = start_devnet();
    let account = Account::on(&devnet, "restart");
    account.manage(add_key(&account.phone, per_window(100, 3_600)));
    account.expect(send("bob", "60uatom"), "ok");
    devnet.restart().unwrap();
    assert_eq!(account.spent(1), 60);
    account.expect(send("bob", "41uatom"), "limit_exceeded");
    account.expect(send("bob", "40uatom"), "ok");
}

#[test]
fn an_account_migrates_itself_and_nobody_else_can() {
    let account = Account::new("migrate");
    account.manage(add_key(&account.phone, bank("100uatom")));
    account.expect(send("migrate/bob", "60uatom"), "ok");
    let code_id = account.client.store(&artifacts().join("subkey_account.wasm")).unwrap();
    let migrate = |code_id| {
        let msg = Binary::from(b"{}");
        json!({"wasm": {"migrate": {"contract_addr": account.address, "new_code_id": code_id, "msg": msg}}})
    };
    account.expect(migrate(code_id), "route_denied");
    let owner = Wallet::named(&account.owner);
    let directly = cosmrs::proto::cosmwasm::wasm::v1::MsgMigrateContract {
        sender: owner.address.clone(),
        contract: account.address.to_string(),
        code_id,
        msg: b"{}".into(),
    };
    let directly = account.client.send(&owner, vec![cosmrs::Any::from_msg(&directly).unwrap()]);
    assert!(verdict(&directly).contains("unauthorized"));
    let to_registry = account.call(&account.owner, &execute([migrate(devnet().registry_code_id)]));
    assert_eq!(verdict(&to_registry), "bad_migration");

    let tx = account.manage(execute([migrate(code_id)]));
    assert_eq!(tx.attribute("migrate", "code_id").unwrap(), code_id.to_string());
    account.expect(send("migrate/bob", "41uatom"), "allowance_exceeded");
}

#[test]
fn destruction_refunds_the_deposit_and_late_coins_are_swept() {
    let account = Account::new("destroy");
    let heir = addr("destroy/heir");
    let stake = json!({"validator": account.client.validator(), "amount": coins("7ustake")[0]});
    account.manage(execute([json!({"staking": {"delegate": stake}})]));
    let end = destroy("destroy/heir", &["ustake"]);
    assert_eq!(verdict(&account.call(&account.owner, &end)), "stake_delegated");
    account.manage(execute([json!({"staking": {"undelegate": stake}})]));
    account.manage(end);
    assert_eq!(account.balance(&heir, "ustake"), 1_100_000 - 7);
    account.expect(send("destroy/heir", "1uatom"), "account_destroyed");
    account.call(&account.phone, &json!({"sweep": {"denoms": ["uatom"]}})).unwrap();
    assert_eq!(account.balance(&heir, "uatom"), 100_000);
}
