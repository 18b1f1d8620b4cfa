use cosmwasm_std::testing::MockApi;
use serde_json::{Value, json};

pub fn address(name: &str) -> String {
    MockApi::default().addr_make(name).into_string()
}

pub fn answer(ask: Value) -> Value {
    let unit = |name, denom| json!({"name": name, "denom": denom, "decimals": 6});
    let units = [unit("ATOM", "uatom"), unit("ATOM", "factory/thief/atom")];
    let chain =
        json!({"address": address("account"), "now": "1900000000000000000", "units": units});
    let question = json!({"chain": chain, "ask": ask}).to_string();
    serde_json::from_str(&subkey_explain_wasm::answer(question.as_bytes())).unwrap()
}

#[track_caller]
pub fn ok(ask: Value) -> Value {
    let answer = answer(ask);
    answer.get("ok").unwrap_or_else(|| panic!("{answer}")).clone()
}

#[track_caller]
pub fn error(ask: Value) -> String {
    let answer = answer(ask);
    answer["error"].as_str().unwrap_or_else(|| panic!("{answer}")).to_owned()
}

pub fn coins(amount: &str, denom: &str) -> Value {
    json!([{"denom": denom, "amount": amount}])
}

/// A permission with one route, an expiry, and the fields of `more`.
pub fn limited(route: Value, mut more: Value) -> Value {
    more["permissioned_routes"] = json!([route]);
    if more["expires"].is_null() {
        more["expires"] = json!({"at_time": "1900086400000000000"});
    }
    json!({"limited": more})
}

pub fn key(permission: Value, prepaid: Value) -> Value {
    json!({"key": {"key": {
        "sub_key_number": 1, "credential": {"address": address("phone")},
        "permission": permission, "status": "active", "lanes": 1, "prepaid": prepaid,
    }}})
}
