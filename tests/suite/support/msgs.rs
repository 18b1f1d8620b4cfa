//! Messages as the JSON that users write, so that the tests also hold the wire format.

use cosmwasm_std::{Addr, Binary, Coin};
use serde_json::{Value, json};

use super::addr;

pub fn coins(list: &str) -> Vec<Coin> {
    list.split(',').filter(|coin| !coin.is_empty()).map(|coin| coin.parse().unwrap()).collect()
}

pub fn full_access() -> Value {
    json!({"full_access": {}})
}

/// A limited permission with these routes and a daily allowance such as `"100uatom"`.
pub fn limited(routes: Value, daily: &str) -> Value {
    json!({"limited": {"permissioned_routes": routes, "daily_spendable_allowance": coins(daily)}})
}

pub fn bank(daily: &str) -> Value {
    limited(json!([{"bank": {}}]), daily)
}

/// Sets one more field of a limited permission.
pub fn with(mut permission: Value, field: &str, value: Value) -> Value {
    permission["limited"][field] = value;
    permission
}

pub fn add_key(name: &str, permission: Value) -> Value {
    json!({"add_sub_key": {"credential": {"address": addr(name)}, "permission": permission}})
}

pub fn edit_key(number: u64, permission: Value) -> Value {
    json!({"edit_sub_key_permission": {"sub_key_number": number, "permission": permission}})
}

pub fn swap_key(number: u64, name: &str) -> Value {
    json!({"swap_sub_key": {"sub_key_number": number, "credential": {"address": addr(name)}}})
}

pub fn delete_key(number: u64) -> Value {
    json!({"delete_sub_key": {"sub_key_number": number}})
}

pub fn revoke_all() -> Value {
    json!({"revoke_limited_keys": {}})
}

pub fn destroy(refund: &str, denoms: &[&str]) -> Value {
    json!({"destroy_sub_key_account": {"refund_address": addr(refund), "denoms": denoms}})
}

pub fn execute(msgs: impl IntoIterator<Item = Value>) -> Value {
    json!({"execute": {"msgs": Vec::from_iter(msgs)}})
}

pub fn send(to: &str, amount: &str) -> Value {
    json!({"bank": {"send": {"to_address": addr(to), "amount": coins(amount)}}})
}

pub fn delegate(validator: &str, amount: &str) -> Value {
    json!({"staking": {"delegate": {"validator": validator, "amount": coins(amount)[0]}}})
}

pub fn call(contract: &Addr, msg: Value) -> Value {
    call_raw(contract, &msg.to_string(), "")
}

pub fn call_raw(contract: &Addr, msg: &str, funds: &str) -> Value {
    let msg = Binary::from(msg.as_bytes());
    json!({"wasm": {"execute": {"contract_addr": contract, "msg": msg, "funds": coins(funds)}}})
}

pub fn prepay(number: u64, amount: &str) -> Value {
    json!({"transfer_to_gas_key": {"sub_key_number": number, "amount": coins(amount)}})
}

pub fn as_wallet(msgs: impl IntoIterator<Item = Value>) -> Value {
    json!({"execute_as_wallet": execute(msgs)["execute"]})
}

/// A rule whose value is required. `is` is a name alone, such as `"any"`, or a whole condition.
pub fn rule(path: &str, is: impl Into<Value>) -> Value {
    match is.into() {
        Value::String(name) => json!({"path": path, "is": {name: {}}}),
        is => json!({"path": path, "is": is}),
    }
}

pub fn one_of(path: &str, values: &[&str]) -> Value {
    rule(path, json!({"one_of": values}))
}

pub fn call_route(contract: &Addr, method: &str, rules: &[Value]) -> Value {
    json!({"call": {"contract": contract, "method": method, "rules": rules}})
}

/// A limited permission that may move this much of a cw20 token.
pub fn with_token(permission: Value, token: &Addr, amount: &str) -> Value {
    let mut allowances = permission["limited"]["daily_spendable_allowance"].clone();
    allowances
        .as_array_mut()
        .unwrap()
        .push(json!({"denom": format!("cw20:{token}"), "amount": amount}));
    with(permission, "daily_spendable_allowance", allowances)
}
