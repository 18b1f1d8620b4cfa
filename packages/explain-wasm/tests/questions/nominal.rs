use serde_json::{Value, json};

use crate::support::*;

/// The contract "art" is an NFT collection.
fn warnings(route: Value, terms: Value, balances: Value, wallet_balances: Value) -> Vec<String> {
    let holdings = json!({
        "balances": balances, "wallet_balances": wallet_balances, "asset_contracts": [address("art")],
    });
    let question = json!({"permission": limited(route, terms), "holdings": holdings});
    serde_json::from_value(ok(json!({"nominal": question}))).unwrap()
}

/// For a key that pays, of an account that holds 50uatom.
fn of_terms(terms: Value) -> Vec<String> {
    warnings(json!({"bank": {}}), terms, coins("50", "uatom"), json!([]))
}

fn daily(amount: &str, denom: &str) -> Value {
    json!({"daily_spendable_allowance": coins(amount, denom)})
}

#[track_caller]
fn assert_one(warnings: Vec<String>, says: &str) {
    assert!(matches!(&warnings[..], [only] if only.contains(says)), "{warnings:?}");
}

#[test]
fn an_allowance_that_covers_the_balance_is_told() {
    assert_eq!(of_terms(daily("24", "uatom")), [""; 0]);
    for most in ["25", "49"] {
        assert_one(of_terms(daily(most, "uatom")), "covers half or more of the 0.00005 ATOM");
    }
    for field in ["daily_spendable_allowance", "fee_allowance"] {
        assert_one(of_terms(json!({field: coins("50", "uatom")})), "covers all the 0.00005 ATOM");
        assert_one(of_terms(json!({field: coins("1", "uosmo")})), "holds none of this asset yet");
    }
    assert_eq!(of_terms(daily("0", "uosmo")), [""; 0]);
}

#[test]
fn fees_count_as_often_as_their_limits_window_fits_a_day() {
    let fees = |seconds: u32| {
        let limit =
            json!({"fees": {"denom": "uatom", "amount": "10", "window": {"seconds": seconds}}});
        of_terms(json!({"fee_allowance": coins("unlimited", "uatom"), "limits": [limit]}))
    };
    assert_eq!(fees(86_400), [""; 0]);
    assert_one(fees(17_280), "covers all");
}

#[test]
fn a_bound_wallets_balance_is_at_stake_too() {
    let with = |own, wallet| warnings(json!({"bank": {}}), daily("24", "uatom"), own, wallet);
    assert_one(with(coins("50", "uatom"), coins("24", "uatom")), "its bound wallet holds");
    assert_eq!(with(json!([]), coins("50", "uatom")), [""; 0]);
}

#[test]
fn a_token_is_known_in_any_spelling_and_has_to_be_one() {
    let contract = address("token");
    let burn = |amount, spelling: &str, balances| {
        let route = json!({"wasm": {"contract": contract, "methods": ["burn"]}});
        warnings(route, daily(amount, &format!("cw20:{spelling}")), balances, json!([]))
    };
    let held = coins("50", &format!("cw20:{contract}"));
    assert_eq!(burn("24", &contract, held.clone()), [""; 0]);
    assert_one(burn("50", &contract.to_uppercase(), held), "covers all");
    assert_one(burn("0", &contract, json!([])), "does not answer as a cw20");
}

#[test]
fn a_call_that_names_nobody_can_still_do_harm_to_a_token_or_a_collection() {
    let on = |name| {
        let route =
            json!({"call": {"contract": address(name), "method": "update_minter", "rules": []}});
        warnings(route, json!({}), json!([]), json!([]))
    };
    assert_one(on("art"), "can destroy or change");
    assert_eq!(on("game"), [""; 0]);
}

#[test]
fn a_limit_on_unstaking_may_be_above_all_the_stake() {
    let with = |actions, amount| {
        let limit = json!({"unstake": {"amount": amount, "window": {"seconds": 1}}});
        let route = json!({"staking": {"actions": actions}});
        warnings(route, json!({"limits": [limit]}), json!([]), json!([]))
    };
    assert_one(with(json!(null), "999"), "999 of the account's stake");
    assert_eq!([with(json!(null), "0"), with(json!(["delegate"]), "999")], [[""; 0]; 2]);
}

#[test]
fn an_expiry_that_may_be_far_off_is_told() {
    assert_one(of_terms(json!({"expires": {"at_time": u64::MAX.to_string()}})), "more than a year");
    assert_one(of_terms(json!({"expires": {"at_height": 9}})), "block height");
}
