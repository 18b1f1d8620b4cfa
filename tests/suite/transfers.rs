//! The forms of an ICS-20 transfer that real chains need. The simulator has no IBC, so these are
//! dry runs.

use cosmwasm_std::Addr;
use serde_json::{Value, json};
use subkey_policy::{Reading, Sender};
use subkey_sim::addr;

use crate::loss::fixed;
use crate::support::{proto::*, *};

const STANDARD: &str = "/ibc.applications.transfer.v1.MsgTransfer";
const NEUTRON: &str = "/neutron.transfer.MsgTransfer";
const DAILY: &str = "100uatom,10untrn";

fn transfer(type_url: &str, from: &Addr, to: &str, amount: &str, rest: &[Vec<u8>]) -> Value {
    let start = [
        field(1, "transfer"),
        field(2, "channel-0"),
        coin(3, amount, "uatom"),
        field(4, from.as_str()),
        field(5, to),
    ];
    any(type_url, &[&start, rest].concat())
}

/// `recv_fee`, `ack_fee` and `timeout_fee`.
fn fees(amounts: [&str; 3]) -> Vec<u8> {
    field(9, (1..).zip(amounts).flat_map(|(tag, it)| coin(tag, it, "untrn")).collect::<Vec<_>>())
}

fn neutron(world: &World, amount: &str, fee: [&str; 3]) -> Value {
    transfer(NEUTRON, &world.account, "far", amount, &[fees(fee)])
}

fn listed() -> [Value; 2] {
    [
        json!({"ibc": {"channels": ["channel-0"], "recipients": ["far"]}}),
        json!({"transfer": {"channels": ["channel-0"], "recipients": ["far"], "memo": []}}),
    ]
}

fn key_with(permission: Value) -> World {
    let mut world = World::new();
    world.add("bot", permission);
    world
}

/// The refusal's code, or else the amounts that are charged.
fn judge(world: &World, msg: Value) -> String {
    let answer = world.dry_run(1, &execute([msg]));
    let charges = answer["charges"].as_array().into_iter().flatten();
    let amounts: Vec<_> = charges.map(|it| it["amount"].as_str().unwrap()).collect();
    answer["refusal"]["code"].as_str().map_or(amounts.join(" "), str::to_owned)
}

#[test]
fn an_encoding_passes_and_a_second_list_of_tokens_does_not() {
    for route in listed() {
        let world = key_with(limited(json!([route]), DAILY));
        for (rest, expected) in [
            (vec![field(9, "application/json")], "50"),
            (vec![field(9, "application/x-protobuf")], "50"),
            (vec![field(9, "application/x-solidity-abi")], "50"),
            (vec![field(9, "")], "50"),
            (vec![field(9, "application/other")], "invalid_input"),
            (vec![coin(9, "999", "uosmo")], "invalid_input"),
            (vec![field(9, ""), coin(9, "999", "uosmo")], "invalid_input"),
            (vec![coin(9, "999", "uosmo"), field(9, "application/json")], "invalid_input"),
            (vec![field(10, "a")], "invalid_input"),
        ] {
            let msg = transfer(STANDARD, &world.account, "far", "50", &rest);
            assert_eq!(judge(&world, msg), expected, "{rest:?}");
        }
    }
}

#[test]
fn neutrons_transfer_keeps_to_the_route_and_counts_every_fee() {
    for route in listed() {
        let world = key_with(limited(json!([route]), DAILY));
        let (me, fee) = (&world.account, fees(["0", "5", "5"]));
        let sent = |from, to, rest: &[Vec<u8>]| transfer(NEUTRON, from, to, "50", rest);
        for (msg, expected) in [
            (neutron(&world, "50", ["0", "5", "5"]), "50 10"),
            (neutron(&world, "50", ["1", "2", "4"]), "50 7"),
            (sent(me, "far", &[field(9, "")]), "50"),
            (neutron(&world, "101", ["0", "5", "5"]), "allowance_exceeded"),
            (neutron(&world, "50", ["1", "5", "5"]), "allowance_exceeded"),
            (sent(me, "far", &[field(9, coin(2, "1", "uosmo"))]), "allowance_exceeded"),
            (sent(me, "far", &[field(9, coin(2, "51", "uatom"))]), "allowance_exceeded"),
            (neutron(&world, "50", ["0", "0x5", "5"]), "route_denied"),
            (sent(me, "far", &[fee.clone(), fee.clone()]), "route_denied"),
            (sent(me, "far", &[field(9, coin(4, "1", "untrn"))]), "route_denied"),
            (sent(me, "far", &[field(8, r#"{"wasm":{}}"#), fee.clone()]), "route_denied"),
            (sent(me, "thief", std::slice::from_ref(&fee)), "route_denied"),
            (sent(&addr("victim"), "far", std::slice::from_ref(&fee)), "route_denied"),
        ] {
            assert_eq!(judge(&world, msg.clone()), expected, "{msg}");
        }
    }
    let world = key_with(bank(DAILY));
    assert_eq!(judge(&world, neutron(&world, "50", ["0", "5", "5"])), "route_denied");
}

/// A thief can relay the packet, and so be paid its fee.
#[test]
fn a_packets_fee_is_bounded_like_any_other_fee() {
    let unlimited = |route: &Value| {
        let daily = ["uatom", "untrn"].map(|it| json!({"denom": it, "amount": "unlimited"}));
        with(limited(json!([route]), ""), "daily_spendable_allowance", json!(daily))
    };
    let limit = json!([{"fees": {"denom": "untrn", "amount": "9", "window": {"seconds": HOUR}}}]);
    for route in &listed() {
        for (permission, expected) in [
            (unlimited(route), "fee_exceeded"),
            (with(unlimited(route), "fee_allowance", json!(coins("10untrn"))), "50 10 10"),
            (with(unlimited(route), "fee_allowance", json!(coins("9untrn"))), "fee_exceeded"),
            (with(limited(json!([route]), DAILY), "limits", limit.clone()), "fee_exceeded"),
            (unlimited(&json!({"ibc": {}})), "50 10"),
        ] {
            let world = key_with(permission.clone());
            let msg = neutron(&world, "50", ["0", "5", "5"]);
            assert_eq!(judge(&world, msg), expected, "{permission}");
        }
    }
}

#[test]
fn a_route_that_names_neutrons_type_decides_as_it_did_wherever_it_stands() {
    let unmetered = json!({"unmetered": {"type_urls": [NEUTRON]}});
    let mut rules = ["1", "2", "4", "5", "9"].map(|path| rule(path, "any")).to_vec();
    rules.push(rule("3", "spent_coin"));
    let message = json!({"message": {"type_url": NEUTRON, "rules": rules}});
    for (route, charged) in [(unmetered, ""), (message, "50")] {
        for routes in [json!([route]), json!([route, {"ibc": {}}]), json!([{"ibc": {}}, route])] {
            let world = key_with(limited(routes, "100uatom"));
            // The second is no plain decimal, which only the `ibc` route minds.
            for fee in ["99", "0x99"] {
                assert_eq!(judge(&world, neutron(&world, "50", ["0", fee, "1"])), charged);
            }
        }
    }
}

#[test]
fn under_a_loss_limit_neutrons_transfer_is_measured() {
    let prices = [fixed("uatom", "1")];
    let loss = json!([{"loss": {"amount": "9", "window": {"seconds": HOUR}, "prices": prices}}]);
    let routes = json!([{"unmetered": {"type_urls": [NEUTRON]}}, {"distr": {}}]);
    let world = key_with(with(limited(routes, "100uatom"), "limits", loss));
    let msg = neutron(&world, "50", ["0", "5", "5"]);
    let typed = serde_json::from_value(msg.clone()).unwrap();
    assert!(Reading::of(&typed, Sender::Account(world.account.as_str())).unwrap().is_measured());

    let validator = world.chain.validator(0);
    let claim = json!({"distribution": {"withdraw_delegator_reward": {"validator": validator}}});
    let is_refused = |msgs| !world.dry_run(1, &msgs)["refusal"].is_null();
    assert!(!is_refused(execute([msg.clone()])) && !is_refused(execute([claim.clone()])));
    assert!(is_refused(execute([msg, claim])), "rewards could hide the loss");
}

#[test]
fn neutrons_transfer_is_lost_in_full_whatever_else_the_request_gains() {
    use crate::loss::{fixed, loss};
    for route in listed() {
        let limits = json!([loss(59, &[fixed("uatom", "1"), fixed("untrn", "1")])]);
        let world = key_with(with(limited(json!([route]), DAILY), "limits", limits));
        assert_eq!(judge(&world, neutron(&world, "49", ["0", "5", "5"])), "49 10 59");
        assert_eq!(judge(&world, neutron(&world, "50", ["0", "5", "5"])), "limit_exceeded");
    }
}
