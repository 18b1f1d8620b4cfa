//! Destroying, sweeping and migrating an account.

use cosmwasm_std::Binary;
use serde_json::{Value, json};
use subkey_sim::addr;

use crate::support::*;

fn sweep(denoms: &[&str]) -> Value {
    json!({"sweep": {"denoms": denoms}})
}

pub fn migrate(world: &World) -> Value {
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

fn salvage(msgs: impl IntoIterator<Item = Value>) -> Value {
    json!({"salvage": execute(msgs)["execute"]})
}

#[test]
fn only_the_refund_address_salvages_and_only_after_destruction() {
    let mut world = World::new();
    let token = world.chain.token(&[(world.account.clone(), 5u128.into())]).unwrap();
    let fetch = || call(&token, json!({"transfer": {"recipient": addr("carol"), "amount": "5"}}));
    assert_eq!(verdict(&world.call("carol", &salvage([fetch()]))), "account_active");
    world.owner(destroy("carol", &[]));
    assert_eq!(verdict(&world.call("alice", &salvage([fetch()]))), "unauthorized");
    assert_eq!(verdict(&world.call("carol", &salvage([]))), "invalid_input");
    world.call("carol", &salvage([fetch()])).unwrap();
    let query = json!({"balance": {"address": addr("carol")}});
    assert_eq!(world.chain.query::<Value>(&token, &query).unwrap()["balance"], "5");
}

#[test]
fn salvage_does_not_reach_a_wallet_that_has_granted_to_the_account() {
    let mut world = World::new();
    world.grant("alice", proto::MSG_SEND, DAY);
    world.owner(destroy("carol", &[]));
    let take = serde_json::from_value(send("carol", "1ustake")).unwrap();
    let exec = subkey_policy::authz_exec(world.account.as_str(), addr("alice").as_str(), &[take]);
    let shouted = world.account.as_str().to_uppercase();
    for msg in [
        json!(exec.unwrap()),
        proto::any("/cosmos.authz.v1beta1.MsgGrant", &[]),
        proto::any("/cosmwasm.wasm.v1.MsgMigrateContract", &[]),
        migrate(&world),
        json!({"wasm": {"clear_admin": {"contract_addr": world.account}}}),
        json!({"wasm": {"update_admin": {"contract_addr": shouted, "admin": addr("carol")}}}),
    ] {
        assert_eq!(verdict(&world.call("carol", &salvage([msg]))), "route_denied");
    }
    // The account lets a revocation through, and the chain finds nothing to revoke.
    let revoke = salvage([proto::any("/cosmos.authz.v1beta1.MsgRevoke", &[])]);
    assert_eq!(world.call("carol", &revoke).unwrap_err().code(), None);
}

#[test]
fn an_old_owners_batch_does_not_go_on_after_a_hand_over() {
    let (mut world, seller) = (World::new(), secp256k1("seller"));
    world.add_signer(&seller, full_access(), json!({}));
    let hand_over = json!({"hand_over": {"credential": {"address": addr("buyer")}}});
    let relay = call(&world.account, signed(&seller, &world.request(1, hand_over, "")));
    let keep =
        json!({"wasm": {"update_admin": {"contract_addr": world.account, "admin": addr("alice")}}});
    assert_eq!(verdict(&world.call("alice", &execute([relay.clone(), keep]))), "unknown_key");
    assert_eq!(verdict(&world.call("alice", &execute([relay]))), "ok");
}

#[test]
fn destruction_needs_neither_a_staking_module_nor_a_deposit() {
    let mut world = World::new();
    world.chain.remove_staking();
    world.expect("alice", destroy("carol", &[]), "ok").unwrap();
    assert_eq!(world.balance(&addr("carol"), "ustake"), 1_000_000);

    // As other code leaves it that has claimed the deposit and migrated back.
    let mut world = World::new();
    let alive = world.storage();
    world.owner(destroy("carol", &[]));
    for (key, value) in alive {
        world.chain.set_raw(&world.account, &key, Some(&value));
    }
    world.expect("alice", destroy("bob", &["uatom"]), "ok").unwrap();
    assert_eq!(["ustake", "uatom"].map(|denom| world.balance(&addr("bob"), denom)), [0, 100_000]);
}

#[test]
fn a_hand_over_waits_until_no_other_address_is_the_wasm_admin() {
    let hand_over = json!({"hand_over": {"credential": {"address": addr("bob")}}});
    let mut world = World::new();
    let account = world.account.clone();
    let set_admin =
        |admin| json!({"wasm": {"update_admin": {"contract_addr": account, "admin": admin}}});
    world.owner(execute([set_admin(addr("alice"))]));
    world.expect("alice", hand_over.clone(), "unauthorized").unwrap_err();
    let back = serde_json::from_value(set_admin(account.clone())).unwrap();
    world.chain.send(&addr("alice"), back).unwrap();
    world.expect("alice", hand_over, "ok").unwrap();
}

/// Version 0.1.0 asks for reply 1 after a request that migrates an account with prepaid coins.
#[test]
fn the_reply_that_the_first_release_asked_for_is_answered() {
    use cosmwasm_std::testing::{message_info, mock_dependencies, mock_env};
    use subkey_account::contract::{instantiate, reply};

    let mut deps = mock_dependencies();
    let msg = serde_json::from_value(json!({"master": {"address": addr("alice")}})).unwrap();
    instantiate(deps.as_mut(), mock_env(), message_info(&addr("alice"), &[]), msg).unwrap();
    let mut answer = |payload: &[u8]| {
        let result = json!({"ok": {"events": [], "data": null}});
        let msg =
            json!({"id": 1, "payload": Binary::from(payload), "gas_used": 0, "result": result});
        reply(deps.as_mut(), mock_env(), serde_json::from_value(msg).unwrap()).map_err(|it| it.code)
    };
    assert!(answer(&[0, 0, 0, 0]).is_ok());
    assert_eq!(answer(&[1, 7, 0, 0, 0]).unwrap_err(), subkey_api::Code::UnknownKey);
}
