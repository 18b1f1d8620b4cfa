//! The wasm route, and cw20 tokens on it.

use cosmwasm_std::Addr;
use serde_json::{Value, json};
use subkey_sim::addr;

use crate::support::*;

/// A key with 100 a day of a token, of which the account holds 1,000.
fn token_key(methods: Value) -> (World, Addr) {
    let mut world = World::new();
    let token = world.chain.token(&[(world.account.clone(), 1_000u128.into())]).unwrap();
    let route = json!([{"wasm": {"contract": token, "methods": methods}}]);
    world.add("phone", limited(route, &format!("100cw20:{token}")));
    (world, token)
}

#[test]
fn approvals_transfers_sends_and_burns_share_one_allowance() {
    let (mut world, token) = token_key(Value::Null);
    let bob = addr("bob");
    for (msg, expected) in [
        (json!({"increase_allowance": {"spender": bob, "amount": "80"}}), "ok"),
        (json!({"transfer": {"recipient": bob, "amount": "30"}}), "allowance_exceeded"),
        (json!({"send": {"contract": bob, "amount": "30", "msg": ""}}), "allowance_exceeded"),
        (json!({"burn": {"amount": "30"}}), "allowance_exceeded"),
        (json!({"decrease_allowance": {"spender": bob, "amount": "80"}}), "ok"),
        (json!({"burn": {"amount": "5"}}), "ok"),
        (json!({"transfer": {"recipient": bob, "amount": "15"}}), "ok"),
        (json!({"burn": {"amount": "1"}}), "allowance_exceeded"),
        (json!({"transfer_everything": {"recipient": bob}}), "route_denied"),
        (json!({"transfer": {"recipient": bob}}), "route_denied"),
    ] {
        let _ = world.expect("phone", execute([call(&token, msg)]), expected);
    }
    let held: Value =
        world.chain.query(&token, &json!({"balance": {"address": world.account}})).unwrap();
    assert_eq!(held["balance"], "980");
}

#[test]
fn a_key_cannot_revive_an_approval_that_has_expired() {
    let (mut world, token) = token_key(Value::Null);
    for method in ["increase_allowance", "decrease_allowance"] {
        let msg =
            json!({method: {"spender": addr("bob"), "amount": "1", "expires": {"never": {}}}});
        world.expect("phone", execute([call(&token, msg)]), "route_denied").unwrap_err();
    }
}

#[test]
fn a_token_without_an_allowance_cannot_move() {
    let (mut world, token) = token_key(Value::Null);
    world.owner(edit_key(1, limited(json!([{"wasm": {"contract": token}}]), "100uatom")));
    let burn = call(&token, json!({"burn": {"amount": "1"}}));
    world.expect("phone", execute([burn]), "allowance_exceeded").unwrap_err();
}

#[test]
fn a_bank_coin_cannot_move_on_a_tokens_allowance() {
    let (mut world, token) = token_key(Value::Null);
    world.owner(edit_key(1, bank(&format!("100cw20:{token}"))));
    world.pay("phone", &format!("1cw20:{token}"), "invalid_input");
}

#[test]
fn a_method_list_and_the_contract_are_both_matched() {
    let (mut world, token) = token_key(json!(["burn"]));
    let burn = json!({"burn": {"amount": "1"}});
    let transfer = json!({"transfer": {"recipient": addr("bob"), "amount": "1"}});
    world.expect("phone", execute([call(&token, transfer)]), "route_denied").unwrap_err();
    world
        .expect("phone", execute([call(&addr("dapp"), burn.clone())]), "route_denied")
        .unwrap_err();
    world.expect("phone", execute([call(&token, burn)]), "ok").unwrap();
    assert_eq!(world.standing(1)["spendable"], "99");
}

#[test]
fn json_cannot_hide_a_method_or_an_amount() {
    let (mut world, token) = token_key(Value::Null);
    let deep = format!(
        r#"{{"burn":{{"amount":"101","x":{}{}}}}}"#,
        "[".repeat(50_000),
        "]".repeat(50_000)
    );
    for (msg, expected) in [
        (r#"{"\u0062urn":{"\u0061mount":"101"}}"#, "allowance_exceeded"),
        (r#" { "burn" : { "amount" : "101" } } "#, "allowance_exceeded"),
        (&deep, "allowance_exceeded"),
        (r#"{"burn":{"amount":"1","amount":"999"}}"#, "invalid_input"),
        (r#"{"burn":{"amount":"1"},"burn":{"amount":"999"}}"#, "invalid_input"),
        (r#"{"burn":{"amount":"1"}}{"burn":{"amount":"999"}}"#, "invalid_input"),
        (r#"{"burn":["999"]}"#, "invalid_input"),
        (r#"{"burn":{"amount":999}}"#, "invalid_input"),
        (r#"{"burn":{"amount":"+999"}}"#, "invalid_input"),
        (r#""burn""#, "invalid_input"),
        ("{}", "invalid_input"),
        ("", "invalid_input"),
        (&"[".repeat(100_000), "invalid_input"),
        (&format!(r#"{{"burn":"{}"}}"#, "x".repeat(300_000)), "invalid_input"),
    ] {
        world.expect("phone", execute([call_raw(&token, msg, "")]), expected).unwrap_err();
    }
}

/// A second account stands in for a contract that calls back.
#[test]
fn a_call_back_into_the_account_has_no_rights() {
    let mut world = World::new();
    let master = json!({"master": {"address": world.account}});
    let proxy = (world.chain)
        .instantiate(world.chain.account_code_id(), &addr("alice"), &master, &[], None)
        .unwrap();
    world.add("phone", limited(json!([{"wasm": {"contract": proxy}}]), ""));
    let call_back = execute([call(&world.account, add_key("thief", full_access()))]);
    let result = world.call("phone", &execute([call(&proxy, call_back)]));
    assert_eq!(verdict(&result), "unknown_key");
    assert_eq!(world.numbers(), [0, 1]);
}

#[test]
fn on_a_token_with_an_allowance_an_amount_that_could_be_misread_is_refused() {
    let mut world = World::new();
    let (token, other) = (world.mock(json!({"sends": []})), world.mock(json!({"sends": []})));
    let methods = json!(["transfer", "Transfer", "\u{17f}end", "approve", "decrease_allowance"]);
    let route = |contract| json!({"wasm": {"contract": contract, "methods": methods}});
    let allowance = json!([{"denom": format!("cw20:{token}"), "amount": "9"}]);
    let permission = limited(json!([route(&token), route(&other)]), "");
    world.add("bot", with(permission, "daily_spendable_allowance", allowance));
    for (msg, on_other) in [
        (json!({"transfer": {"recipient": "x"}}), "ok"),
        (json!({"transfer": {"amount": null}}), "ok"),
        (json!({"transfer": {"Amount": "99"}}), "ok"),
        (json!({"Transfer": {"amount": "99"}}), "ok"),
        (json!({"\u{17f}end": {"amount": "99"}}), "ok"),
        (json!({"decrease_allowance": {"amount": "1", "Expires": {}}}), "ok"),
        (json!({"transfer": {"amount": "1", "AMOUNT": "99"}}), "allowance_exceeded"),
        (json!({"approve": {"amount": "1", "expire\u{17f}": {}}}), "allowance_exceeded"),
    ] {
        world.expect("bot", execute([call(&token, msg.clone())]), "route_denied").unwrap_err();
        let _ = world.expect("bot", execute([call(&other, msg)]), on_other);
    }
    world
        .expect("bot", execute([call(&token, json!({"transfer": {"amount": "9"}}))]), "ok")
        .unwrap();
}
