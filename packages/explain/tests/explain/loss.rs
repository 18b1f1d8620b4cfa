//! A loss limit in words, what it cannot see, and edits to it.

use serde_json::{Value, json};
use subkey_explain::{Difference, Offline};

use crate::support::*;

fn fixed(denom: &str, price: &str) -> Value {
    json!({"denom": denom, "price": {"fixed": price}})
}

fn sourced(age: u64) -> Value {
    json!({"denom": "uatom", "price": {"source": {"contract": address("oracle"), "max_age_seconds": age}}})
}

fn trader(route: Value, amount: &str, prices: &[Value]) -> Value {
    let loss = json!({"loss": {"amount": amount, "window": {"seconds": 86_400}, "prices": prices}});
    let daily = allowance("100", "uatom");
    limited(route, json!({"daily_spendable_allowance": daily, "limits": [loss]}))
}

fn loss_warning(permission: &Value) -> String {
    warnings(permission).into_iter().filter(|it| it.contains("loss")).collect()
}

#[test]
fn one_sentence_has_the_worst_case_and_a_warning_names_who_sets_the_prices() {
    let permission = trader(json!({"bank": {}}), "50", &[sourced(600), fixed("uusdc", "1")]);
    let oracle = address("oracle");
    assert_eq!(
        lines(&permission)[2],
        format!(
            "At worst it lowers the value of these balances by 50 in any span of 1 day, besides any fees from a prepaid balance, where one \
             uatom is worth what {oracle} says, if that is at most 10 minutes old, and one uusdc is \
             worth 1."
        )
    );
    assert_warning(&permission, &["whoever controls", &oracle, "bounds nothing"], &["fixed"]);
    assert_no_warning(&trader(json!({"bank": {}}), "50", &[fixed("uatom", "5"), fixed("a", "1")]));
}

#[test]
fn a_route_that_could_reach_a_position_is_named() {
    let prices = [fixed("uatom", "5"), fixed(&token(), "1")];
    let message = |url| json!({"message": {"type_url": url, "rules": []}});
    for (route, hides) in [
        (json!({"wasm": {"contract": address("vault"), "methods": ["transfer"]}}), true),
        (wasm(json!(null)), true),
        (wasm(json!(["transfer", "send"])), true),
        (call("transfer_from", &[]), true),
        (message("/osmosis.gamm.v1beta1.MsgExitPool"), true),
        (json!({"unmetered": {"type_urls": ["/dex.MsgSwap"]}}), true),
        (wasm(json!(["transfer"])), false),
        (message("/osmosis.poolmanager.v1beta1.MsgSwapExactAmountIn"), false),
    ] {
        let warning = loss_warning(&trader(route.clone(), "50", &prices));
        assert_eq!(warning.contains("could hide a loss"), hides, "{route}: {warning}");
        assert!(warning.contains("does not follow the market"), "{warning}");
    }
}

#[test]
fn any_other_price_may_widen_a_key() {
    let key = |amount, prices: &[Value]| trader(wasm(json!(["swap"])), amount, prices);
    let old = key("50", &[sourced(60), fixed("uusdc", "1")]);
    let mut dropped = old.clone();
    dropped["limited"]["limits"] = json!([]);
    for (new, widens) in [
        (key("49", &[fixed("uusdc", "1"), sourced(59)]), false),
        (key("51", &[sourced(60), fixed("uusdc", "1")]), true),
        (key("50", &[sourced(61), fixed("uusdc", "1")]), true),
        (key("49", &[sourced(60), fixed("uusdc", "2")]), true),
        (key("50", &[sourced(60)]), true),
        (key("50", &[sourced(60), fixed("uusdc", "1"), fixed("ujunk", "1")]), true),
        (dropped, true),
    ] {
        let [from, to] = [&old, &new].map(|it| serde_json::from_value(it.clone()).unwrap());
        let difference = Difference::between(&from, &to, false, &Offline::default(), NOW).unwrap();
        assert_eq!(difference.widens(), widens, "{new}");
    }
}
