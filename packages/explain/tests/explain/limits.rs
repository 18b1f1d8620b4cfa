//! What a limit says, and what it misses.

use serde_json::{Value, json};

use crate::support::*;

fn bank(limit: Value) -> Value {
    let caps = json!({"daily_spendable_allowance": allowance("100", "uatom"), "limits": [limit]});
    limited(json!({"bank": {}}), caps)
}

fn fees(denom: &str) -> Value {
    json!({"fees": {"denom": denom, "amount": "5", "window": {"seconds": 60}}})
}

fn unstake(amount: &str) -> Value {
    json!({"limits": [{"unstake": {"amount": amount, "window": {"blocks": 9}}}]})
}

#[test]
fn a_limit_on_fees_grants_none_and_misses_a_prepaid_balance() {
    assert_no_warning(&bank(fees("uatom")));
    assert!(lines(&bank(fees("uatom")))[2].contains("not counting any that a prepaid balance"));
    assert_warning(&bank(fees("ustake")), &["can pay no fee in it"], &[]);
    assert_warning(&key(bank(fees("uatom")), json!([])), &["prepaid balance"], &[]);
}

#[test]
fn a_fee_can_be_larger_than_a_payment() {
    let payment = |denom| bank(json!({"payment": {"denom": denom, "amount": "5"}}));
    assert_eq!(
        lines(&payment("uatom"))[2],
        "One message may move at most 5uatom, not counting fees."
    );
    assert_warning(&payment("uatom"), &["fees bypass"], &[]);
    assert_warning(&payment("uatm"), &["uatm, which has no daily allowance"], &[]);
}

#[test]
fn a_limit_on_unstaking_bounds_the_stake_at_risk() {
    let staker = |amount| limited(json!({"staking": {}}), unstake(amount));
    assert_warning(&staker("7"), &["up to 7 of", "in any span of 9 blocks"], &["all the"]);
    assert_no_warning(&staker("0"));
    assert_warning(&limited(json!({"rewards": {}}), unstake("7")), &["cannot send"], &[]);
}

#[test]
fn a_limit_on_one_route_does_not_bind_its_twin() {
    let calls = |route| json!({"calls": {"count": 1, "window": {"blocks": 9}, "route": route}});
    let player =
        |limits| routed(&[wasm(json!(["join"])), call("play", &[])], json!({"limits": limits}));
    let misses = |json| warnings(&json).iter().any(|it| it.contains("does not bind"));
    assert!(misses(player(json!([calls("wasm")]))) && misses(player(json!([calls("call")]))));
    assert!(!misses(player(json!([calls("wasm"), calls("call")]))));

    let spend =
        |route| json!({"denom": "uatom", "amount": "1", "window": {"blocks": 9}, "route": route});
    let spender = |routes: &[Value], route| {
        let daily = allowance("5", "uatom");
        routed(
            routes,
            json!({"daily_spendable_allowance": daily, "limits": [{"spend": spend(route)}]}),
        )
    };
    assert!(misses(spender(&[call("play", &[])], "wasm")));
    // Claiming moves nothing.
    assert!(!misses(spender(&[json!({"distr": {}}), json!({"rewards": {}})], "distr")));
}
