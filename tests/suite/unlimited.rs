//! An "unlimited" allowance never refuses, and is no licence to pay fees.

use cosmwasm_std::Uint256;
use serde_json::{Value, json};
use subkey_sim::addr;

use crate::support::{transactions::*, *};

fn unlimited(routes: Value) -> Value {
    let allowance = json!([{"denom": "uatom", "amount": "unlimited"}]);
    with(limited(routes, ""), "daily_spendable_allowance", allowance)
}

fn limit(permission: Value, limit: Value) -> Value {
    with(permission, "limits", json!([limit]))
}

fn spend(denom: &str, route: Option<&str>) -> Value {
    json!({"spend": {"denom": denom, "amount": "50", "window": {"seconds": 60}, "route": route}})
}

#[test]
fn a_fee_needs_a_cap_unless_the_key_may_pay_anyone_anything() {
    let (open, narrow) = (|| unlimited(json!([{"bank": {}}])), || unlimited(json!([{"gov": {}}])));
    let calls = |route| json!({"calls": {"count": 9, "window": {"seconds": 60}, "route": route}});
    let for_fees = |amount| json!([{"denom": "uatom", "amount": amount}]);
    for (permission, expected) in [
        (narrow(), "fee_exceeded"),
        (unlimited(json!([{"bank": {"recipients": [addr("bob")]}}])), "fee_exceeded"),
        (limit(open(), spend("uatom", Some("bank"))), "fee_exceeded"),
        (limit(open(), calls(json!("bank"))), "fee_exceeded"),
        (limit(open(), calls(Value::Null)), "fee_exceeded"),
        (limit(narrow(), spend("uatom", Some("gov"))), "fee_exceeded"),
        (open(), "ok"),
        (limit(open(), spend("uosmo", Some("bank"))), "ok"),
        (limit(open(), calls(json!("gov"))), "ok"),
        (limit(narrow(), spend("uatom", None)), "ok"),
        (with(narrow(), "fee_allowance", for_fees("5")), "ok"),
        (with(narrow(), "fee_allowance", for_fees("unlimited")), "ok"),
    ] {
        let (mut world, key) = (World::new(), secp256k1("key"));
        world.add_signer(&key, permission.clone(), json!({}));
        assert_eq!(world.relay(&key, 1, json!({"prune": {}}), "5uatom"), expected, "{permission}");
    }
}

#[test]
fn every_key_in_the_line_needs_that_cap_on_every_entry() {
    let routes = json!([{"bank": {"recipients": [addr("bob")]}}, {"auth": {}}]);
    let (loose, capped) = (unlimited(routes.clone()), limited(routes, "9uatom"));
    for (parent, child, at_fault) in [(&loose, &capped, 1), (&capped, &loose, 2)] {
        for handler in HANDLERS {
            let (mut world, key) = (World::new(), secp256k1("key"));
            world.add("parent", parent.clone());
            world.call("parent", &add_credential(credential(&key), child.clone())).unwrap();
            let request = world.request(2, execute([send("bob", "1uatom")]), "1uatom");
            let refusal = world.query(json!({"dry_run": request}))["refusal"].take();
            let advice =
                format!("fees of key {at_fault} in uatom; add uatom to its `fee_allowance`");
            assert!(refusal["message"].as_str().unwrap().contains(&advice), "{refusal}");
            let mut hooked = Hooked::new(handler, world);
            assert_eq!(hooked.run(&key, 2, &[send("bob", "1uatom")], "1uatom"), "fee_exceeded");
            assert_eq!(hooked.run(&key, 2, &[send("bob", "1uatom")], ""), "ok");
        }
    }
}

#[test]
fn no_sum_overflows_it_and_a_failure_gives_back_what_was_counted() {
    let (mut world, key) = (World::new(), secp256k1("key"));
    world.add_signer(&key, unlimited(json!([{"bank": {}}])), json!({}));
    let everything = || {
        let amount = [cosmwasm_std::Coin::new(Uint256::MAX, "uatom")];
        json!({"bank": {"send": {"to_address": addr("bob"), "amount": amount}}})
    };
    assert_eq!(world.relay(&key, 1, execute([send("bob", "5uatom")]), ""), "ok");
    assert_eq!(world.relay(&key, 1, execute([everything(), everything()]), "2uatom"), "failed");
    assert_eq!(world.standing(1)["spent"], "7");

    world.add_signer(&secp256k1("gas"), bank(""), json!({"gas_key": true}));
    world.owner(prepay(2, "1uatom"));
    let twice = execute([everything(), everything()]);
    assert_eq!(world.relay(&key, 1, twice, ""), "prepaid_reserved");
}
