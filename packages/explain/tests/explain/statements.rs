//! An explanation as data.

use serde_json::{Value, json};
use subkey_api::{Code, Permission};
use subkey_explain::{Error, Explanation, Offline};

use crate::support::{NOW, address, explain, key, limited};

#[test]
fn each_keys_warnings_stand_under_it() {
    let owner = key(json!({"full_access": {}}), Value::Null);
    let explanation = explain(&json!({"sub_keys": [owner, owner]}));
    let shape: Vec<_> =
        explanation.statements().iter().map(|it| (it.depth, it.is_warning)).collect();
    assert_eq!(shape, [(0, false), (1, false), (1, true)].repeat(2));
    let warning = explanation.warnings().next().unwrap();
    assert_eq!(warning.to_string(), format!("  warning: {}", warning.text));
}

#[test]
fn expiry_goes_by_the_callers_clock() {
    let permission = serde_json::from_value(limited(json!({"gov": {}}), json!({}))).unwrap();
    let warnings = |now| {
        let explanation = Explanation::of_permission(&permission, false, &Offline::default(), now);
        explanation.unwrap().warnings().count()
    };
    let end = NOW.plus_days(1);
    assert_eq!((warnings(end.minus_nanos(1)), warnings(end)), (0, 1));
}

#[test]
fn no_statement_can_reorder_or_break_a_line() {
    let msg = cosmwasm_std::Binary::from("{\n\"\u{202e}\":{}}".as_bytes());
    let call = json!({"contract_addr": address("game"), "msg": msg, "funds": []});
    let explanation = explain(&json!({"execute": {"msgs": [{"wasm": {"execute": call}}]}}));
    assert!(explanation.statements()[1].text.ends_with(r#"{\u000a"\u202e":{}}"#));
}

#[test]
fn what_the_account_would_refuse_keeps_its_code() {
    let guardian = Permission::Guardian { delay_seconds: 0 };
    let error = Explanation::of_permission(&guardian, false, &Offline::default(), NOW).unwrap_err();
    assert!(matches!(error, Error::Refused(refusal) if refusal.code == Code::InvalidInput));
}
