use cosmwasm_std::Binary;
use serde_json::{Value, json};

use crate::support::*;

const FIELDS: &str =
    r#""chain_id":"other","credential":{"address":"other1x"},"permission":{"full_access":{}}"#;

fn encoded(text: &str) -> String {
    Binary::from(text.as_bytes()).to_base64().replace('+', "-").replace('/', "_")
}

fn grant(request: &str) -> Value {
    json!({"grant": {"request": request}})
}

#[test]
fn a_link_for_any_chain_is_read_as_it_was_sent() {
    for label in ["???>>>\u{202e}", "???>>>\u{202e}a", "5uatom"] {
        let request = encoded(&format!(r#"{{{FIELDS},"label":"{label}"}}"#));
        let expected = json!({
            "chain_id": "other", "credential": {"address": "other1x"},
            "permission": {"full_access": {}}, "label": label, "return_url": null,
        });
        assert_eq!(ok(grant(&request)), expected);
        assert_eq!(ok(grant(request.trim_end_matches('='))), expected);
    }
}

#[test]
fn a_bad_link_gets_a_short_reason() {
    let with = |more: &str| encoded(&format!("{{{FIELDS},{more}}}"));
    for (request, reason) in [
        (String::new(), "holds no request"),
        ("A".repeat(50_000), "too long"),
        ("a b".into(), "not base64url"),
        ("_w".into(), "not text"),
        (encoded("{\"chain_id\""), "cut short"),
        (encoded("[]"), "not a JSON object"),
        (encoded("{}"), "missing field"),
        (with(r#""chain_id":"x""#), "duplicate key"),
        (with(r#""rpc":"x""#), "unknown field"),
        (with(&format!(r#""{}":1"#, "é".repeat(9_000))), "malformed"),
        (with(&format!(r#""label":"{}""#, "a".repeat(129))), "label"),
    ] {
        let error = error(grant(&request));
        assert!(error.starts_with("The link") && error.contains(reason), "{error}");
        assert!(error.chars().count() < 700, "{error}");
    }
}
