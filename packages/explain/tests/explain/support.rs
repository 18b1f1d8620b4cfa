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
