use serde_json::json;

use crate::support::*;

#[test]
fn a_key_has_its_holder_apart_and_warns_of_its_prepaid_balance() {
    let words = ok(key(limited(json!({"gov": {}}), json!({})), coins("2000000", "uatom")));
    assert_eq!(words["holder"], format!("The address {}", address("phone")));
    assert_eq!(words["kind"], "Wallet");
    let statements = words["statements"].as_array().unwrap();
    let first =
        json!({"text": "It may vote and deposit on proposals.", "depth": 0, "is_warning": false});
    assert_eq!(statements[0], first);
    let last = statements.last().unwrap()["text"].as_str().unwrap();
    assert!(last.starts_with("The key can pay its prepaid 2 ATOM"), "{last}");
}

#[test]
fn a_pasted_credential_is_checked_for_this_chain() {
    let (bob, ethereum) = (address("bob"), format!("0x{}", "12".repeat(20)));
    let read = |text: &str| json!({"read_credential": {"text": text}});
    assert_eq!(ok(read(&format!(" {bob}\n")))["credential"], json!({"address": bob}));
    let credential = json!({"ethereum": ethereum});
    let holder = ok(json!({"credential": {"credential": credential}}));
    assert_eq!([ok(read(&ethereum)), ok(read(&credential.to_string()))], [holder.clone(), holder]);
    for bad in ["", "0x12", "{", "cosmos1qypqxpq9qcrsszg2pvxq6rs0zqg3yyc5lzv7xu"] {
        error(read(bad));
        error(json!({"address": {"text": bad}}));
    }
}

#[test]
fn routes_and_differences_are_told() {
    let call = json!({"call": {"contract": address("game"), "method": "play", "rules": []}});
    let routes =
        ok(json!({"routes": {"permission": {"permissioned_routes": [call, {"gov": {}}]}}}));
    assert!(routes[0].as_str().unwrap().contains("fits: It must be empty"), "{routes}");
    assert_eq!(routes[1], "It may vote and deposit on proposals.");

    let (old, new) = (limited(call, json!({})), json!({"full_access": {}}));
    let edit = ok(json!({"difference": {"old": old, "new": new, "gas_key": false}}));
    assert_eq!(edit["widens"], true);
    assert!(edit.to_string().contains("Wider: the key gets full access."), "{edit}");
}

#[test]
fn an_account_warns_of_its_admin_and_tells_of_each_recovery() {
    let (account, thief) = (address("account"), address("thief"));
    let ask = |admin: &str| {
        ok(json!({"account": {
            "address": account, "admin": admin,
            "account": {"sub_key_count": 1, "sub_key_limit": 9, "next_sub_key_number": 1, "ante_hook": false, "prepaid": []},
            "recoveries": [{"sub_key_number": 4, "credential": {"address": thief}, "effective_at": "1900000000900000000"}],
        }}))
    };
    let recovery = format!(
        "Guardian key 4 can give full access to the address {thief} from 2030-03-17T17:46:40Z."
    );
    assert_eq!(ask(&account), json!({"warnings": [], "wallet": null, "recoveries": [recovery]}));
    let warning = ask(&thief)["warnings"][0].to_string();
    assert!(warning.contains(&format!("Beware: {thief} is its wasm admin")), "{warning}");
}

#[test]
fn what_is_no_question_gets_an_error() {
    for question in [&b""[..], b"\xff", b"{}", b"[[]]", &b"[".repeat(100_000)] {
        assert!(subkey_explain_wasm::answer(question).starts_with(r#"{"error":"#));
    }
}
