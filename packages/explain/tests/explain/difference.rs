//! Whether an edit widens.

use cosmwasm_std::{Binary, CosmosMsg, WasmMsg};
use serde_json::{Value, json};
use subkey_explain::{Difference, Offline};
use subkey_policy::{Reading, Sender, amount_of};

use crate::support::*;

fn between(old: &Value, new: &Value) -> Difference {
    let [old, new] = [old, new].map(|json| serde_json::from_value(json.clone()).unwrap());
    Difference::between(&old, &new, false, &Offline::default(), NOW).unwrap()
}

#[track_caller]
fn assert_widens(old: &Value, new: &Value, why: &str) {
    let difference = between(old, new);
    let mut ways = difference.statements().iter().filter(|it| it.text.starts_with("wider: "));
    assert!(difference.widens() && ways.any(|it| it.text.contains(why)), "{difference:#?}");
}

/// The edit is safe, and undoing it is not.
#[track_caller]
fn assert_narrows(wide: &Value, narrow: &Value, why: &str) {
    let difference = between(wide, narrow);
    assert!(!difference.widens(), "{difference:#?}");
    assert_widens(narrow, wide, why);
}

fn payer(routes: &[Value], daily: &str, limits: Value) -> Value {
    routed(
        routes,
        json!({"daily_spendable_allowance": allowance(daily, "uatom"), "limits": limits}),
    )
}

fn spent(path: &str) -> Value {
    rule(path, json!({"spent": {"denom": "uatom"}}))
}

#[test]
fn it_shows_the_sentences_that_change() {
    let bank = |daily| payer(&[json!({"bank": {}})], daily, json!([]));
    let text = |old, new| -> Vec<_> {
        between(&bank(old), &bank(new)).statements().iter().map(ToString::to_string).collect()
    };
    assert_eq!(
        text("5", "5"),
        ["The edit does not widen what the key can do.", "Nothing changes."]
    );
    let expected = [
        "The edit may widen what the key can do.",
        "Before:",
        "  In any 24 hours it may move up to 5uatom, fees included, and no other counted asset.",
        "After:",
        "  In any 24 hours it may move up to 6uatom, fees included, and no other counted asset.",
        "warning: wider: the daily allowance of uatom rises from 5 to 6.",
    ];
    assert_eq!(text("5", "6"), expected);
}

#[test]
fn routes_narrow_by_their_lists_and_rules() {
    let (ann, bob) = (address("ann"), address("bob"));
    let act = |rules: &[Value]| call("act", rules);
    let range = |max| rule("n", json!({"range": {"max": max}}));
    let message = |rule| json!({"message": {"type_url": "/a.MsgB", "rules": [rule]}});
    for (wide, narrow) in [
        (json!({"bank": {"recipients": [ann, bob]}}), json!({"bank": {"recipients": [bob]}})),
        (json!({"staking": {}}), json!({"staking": {"actions": ["delegate"]}})),
        (json!({"ibc": {"allow_memo": true}}), json!({"ibc": {}})),
        (json!({"rewards": {}}), json!({"rewards": {"validators": [ann]}})),
        (wasm(Value::Null), act(&[any("n")])),
        (act(&[any("n")]), act(&[any("n.inner")])),
        (act(&[range("10")]), act(&[range("9.5")])),
        (act(&[range("10")]), act(&[one_of("n", &["3"])])),
        (act(&[with("optional", any("n"))]), act(&[any("n")])),
        (act(&[with("optional", any("n"))]), act(&[])),
        (message(any("1")), message(one_of("1.2", &["x"]))),
    ] {
        let [wide, narrow] = [wide, narrow].map(|route| limited(route, json!({})));
        assert_narrows(&wide, &narrow, "no route allowed");
    }
    // Each of these allows something that the other does not.
    for (old, new) in [
        (message(any("1")), message(any("1[]"))),
        (message(any("1")), message(with("varint", any("1")))),
        (message(any("1")), message(rule("1", json!({"sender": {}})))),
        (wasm(Value::Null), call("approve", &[any("amount"), any("expires")])),
        (json!({"distr": {}}), json!({"rewards": {"validators": [ann]}})),
    ] {
        assert_widens(&limited(old, json!({})), &limited(new, json!({})), "no route allowed");
    }
}

#[test]
fn the_first_route_decides_what_is_counted() {
    let (counts, free) = (call("act", &[spent("n")]), call("act", &[any("n")]));
    let key = |routes: &[Value]| payer(routes, "5", json!([]));
    let (careful, careless) = (key(&[counts.clone(), free.clone()]), key(&[free, counts]));
    assert_narrows(&careless, &careful, "more was counted");
    assert!(between(&careful, &careless).statements()[1].text.contains("another order"));

    let on_wasm = json!([{"calls": {"count": 1, "window": {"blocks": 9}, "route": "wasm"}}]);
    let [old, new] =
        [wasm(Value::Null), call("act", &[])].map(|it| payer(&[it], "5", on_wasm.clone()));
    assert_widens(&old, &new, "a limit on the wasm route counted");
}

#[test]
fn a_limit_holds_only_while_it_keeps_its_count() {
    let key = |limits| payer(&[json!({"bank": {}}), json!({"staking": {}})], "100", limits);
    for (kind, fields) in [
        ("spend", json!({"denom": "uatom"})),
        ("fees", json!({"denom": "uatom"})),
        ("unstake", json!({})),
    ] {
        let limit = |amount: &str, seconds: u32| {
            let mut fields = fields.clone();
            (fields["amount"], fields["window"]) = (amount.into(), json!({"seconds": seconds}));
            key(json!([{kind: fields}]))
        };
        assert_narrows(&key(json!([])), &limit("5", 60), "is dropped");
        assert_narrows(&limit("5", 60), &limit("4", 60), "rises from 4 to 5");
        assert_widens(&limit("5", 60), &limit("1", 90), "starts from zero");
    }
}

#[test]
fn less_allowance_can_allow_more() {
    let gov = [json!({"gov": {}})];
    assert_widens(&payer(&gov, "unlimited", json!([])), &payer(&gov, "5", json!([])), "pay fees");

    let listed = json!({"daily_spendable_allowance": allowance("5", &token())});
    let [old, new] = [listed, json!({})].map(|caps| limited(wasm(Value::Null), caps));
    assert_widens(&old, &new, "no longer refused");

    let (daily, fees) = (allowance("5", "uatom"), allowance("900", "uatom"));
    let both = routed(&gov, json!({"daily_spendable_allowance": daily, "fee_allowance": fees}));
    assert_widens(&both, &routed(&gov, json!({"fee_allowance": fees})), "no longer bounds fees");
    assert_widens(&both, &payer(&gov, "5", json!([])), "fees can still be paid");
    assert_narrows(&both, &routed(&gov, json!({})), "gets a daily allowance");
}

#[test]
fn time_and_kind_widen_too() {
    let key = |field: &str, at: Value| json!({"limited": {"permissioned_routes": [], field: at}});
    let height = |height: u32| json!({"at_height": height});
    assert_narrows(&key("expires", Value::Null), &key("expires", height(9)), "later");
    assert_narrows(&key("expires", height(9)), &key("expires", height(8)), "later");
    assert_widens(&key("expires", height(9)), &key("expires", json!({"at_time": "1"})), "later");
    assert_narrows(&key("not_before", Value::Null), &key("not_before", height(8)), "sooner");
    assert_narrows(&key("not_before", height(8)), &key("not_before", height(9)), "sooner");

    let guardian = |days: u32| json!({"guardian": {"delay_seconds": days * 86_400}});
    assert_narrows(&json!({"full_access": {}}), &guardian(3), "full access");
    assert_narrows(&guardian(3), &guardian(4), "less time");
    assert_widens(&key("expires", Value::Null), &guardian(3), "new owner");
    assert_widens(&guardian(3), &key("expires", Value::Null), "routes");
}

/// Every pair of small permissions, against the policy's own verdicts.
#[test]
fn an_edit_that_does_not_widen_allows_no_more_and_counts_no_less() {
    let mut single = vec![];
    for path in ["a", "A", "a.b", "a[]", "a[0]"] {
        for rule in
            [any(path), one_of(path, &["1"]), spent(path), rule(path, json!({"absent": {}}))]
        {
            single.extend([with("optional", rule.clone()), rule]);
        }
    }
    let mut keys = vec![vec![call("act", &[])], vec![wasm(Value::Null)]];
    keys.extend(single.iter().map(|rule| vec![call("act", std::slice::from_ref(rule))]));
    for (one, other) in single.iter().zip(single.iter().cycle().skip(3)) {
        let [first, second] = [one, other].map(|rule| call("act", std::slice::from_ref(rule)));
        keys.push(vec![call("act", &[one.clone(), other.clone()])]);
        keys.extend([vec![first.clone(), second.clone()], vec![second, first]]);
    }
    let mut arguments = vec![json!({}), json!([]), json!({"A": "1"}), json!({"c": "1"})];
    for value in [json!(null), json!("1"), json!("2"), json!({}), json!([])] {
        let shapes = [json!({"b": value}), json!([value]), json!(["1", value]), value];
        arguments.extend(shapes.map(|shape| json!({"a": shape})));
    }

    let chain = Offline::default();
    let judged = keys.iter().map(|routes| {
        let json = payer(routes, "100", json!([]));
        let rules = chain.rules(serde_json::from_value(json["limited"].clone()).unwrap()).unwrap();
        let counted = arguments.iter().map(|arguments| {
            let msg = Binary::new(json!({"act": arguments}).to_string().into());
            let call = WasmMsg::Execute { contract_addr: address("token"), msg, funds: vec![] };
            let call = CosmosMsg::Wasm(call);
            let verdict = rules.judge(1, &Reading::of(&call, Sender::Account("me")).unwrap());
            verdict.ok().map(|it| amount_of(&it.effect.outflows, "uatom"))
        });
        (counted.collect::<Vec<_>>(), json)
    });
    let judged: Vec<_> = judged.collect();
    for (before, old) in &judged {
        assert!(!between(old, old).widens(), "{old}");
        for (after, new) in &judged {
            let is_wider = (before.iter().zip(after))
                .any(|(before, after)| after.is_some_and(|now| before.is_none_or(|was| now < was)));
            assert!(!is_wider || between(old, new).widens(), "{old}\n{new}");
        }
    }
}
