use cosmwasm_std::{Timestamp, testing::MockApi};
use serde_json::{Value, json};
use subkey_explain::{Document, Explanation, Offline};

pub const NOW: Timestamp = Timestamp::from_seconds(1_900_000_000);

pub fn address(name: &str) -> String {
    MockApi::default().addr_make(name).into_string()
}

pub fn allowance(amount: &str, denom: &str) -> Value {
    json!([{"denom": denom, "amount": amount}])
}

/// A permission with one route, an expiry that draws no warning, and the fields of `more`.
pub fn limited(route: Value, mut more: Value) -> Value {
    more["permissioned_routes"] = json!([route]);
    more["expires"] = json!({"at_time": NOW.plus_days(1)});
    json!({"limited": more})
}

/// A key as a query gives it.
pub fn key(permission: Value, prepaid: Value) -> Value {
    json!({
        "sub_key_number": 1, "credential": {"address": address("phone")},
        "permission": permission, "status": "active", "lanes": 1, "prepaid": prepaid,
    })
}

pub fn explain(json: &Value) -> Explanation {
    let document = Document::read(json.clone()).unwrap();
    Explanation::of_document(&document, &Offline::default(), NOW).unwrap()
}

pub fn warnings(json: &Value) -> Vec<String> {
    explain(json).warnings().map(|warning| warning.text.clone()).collect()
}

#[track_caller]
pub fn assert_no_warning(json: &Value) {
    assert_eq!(warnings(json), [""; 0], "{json}");
}

/// There is one warning. It has every phrase of `said`, and none of `unsaid`.
#[track_caller]
pub fn assert_warning(json: &Value, said: &[&str], unsaid: &[&str]) {
    let warnings = warnings(json);
    let [warning] = &warnings[..] else { panic!("{json}: {warnings:?}") };
    assert!(said.iter().all(|phrase| warning.contains(phrase)), "{json}: {warning}");
    assert!(!unsaid.iter().any(|phrase| warning.contains(phrase)), "{json}: {warning}");
}

pub fn rule(path: &str, is: Value) -> Value {
    json!({"path": path, "is": is})
}

pub fn any(path: &str) -> Value {
    rule(path, json!({"any": {}}))
}

pub fn one_of(path: &str, values: &[&str]) -> Value {
    rule(path, json!({"one_of": values}))
}

/// The rule with `optional` or `varint` set.
pub fn with(flag: &str, mut rule: Value) -> Value {
    rule[flag] = true.into();
    rule
}

/// The asset of the contract that [`call`] and [`wasm`] name.
pub fn token() -> String {
    format!("cw20:{}", address("token"))
}

pub fn call(method: &str, rules: &[Value]) -> Value {
    json!({"call": {"contract": address("token"), "method": method, "rules": rules}})
}

pub fn wasm(methods: Value) -> Value {
    json!({"wasm": {"contract": address("token"), "methods": methods}})
}

/// As [`limited`], with several routes.
pub fn routed(routes: &[Value], more: Value) -> Value {
    let mut permission = limited(Value::Null, more);
    permission["limited"]["permissioned_routes"] = routes.into();
    permission
}

pub fn lines(json: &Value) -> Vec<String> {
    explain(json).statements().iter().map(ToString::to_string).collect()
}
