use serde_json::json;

use crate::support::*;

#[test]
fn an_amount_is_read_in_the_unit_in_which_it_is_shown() {
    for (amount, denom, figure, unit) in [
        ("1500000", "uatom", "1.5", "ATOM"),
        ("10000000", "uatom", "10", "ATOM"),
        ("0", "uatom", "0", "ATOM"),
        ("1500000", "factory/thief/atom", "1500000", "factory/thief/atom"),
        ("7", "a\u{202e}b", "7", "a\\u202eb"),
    ] {
        let shown = ok(json!({"show": {"amount": amount, "denom": denom}}));
        assert_eq!(shown, json!({"figure": figure, "unit": unit}));
        assert_eq!(ok(json!({"amount": {"figure": figure, "denom": denom}})), amount);
    }
    assert_eq!(
        ok(json!({"show": {"amount": "unlimited", "denom": "uatom"}}))["figure"],
        "unlimited"
    );
}

#[test]
fn what_is_no_exact_amount_is_refused() {
    for figure in ["", ".", "-1", "+1", "1,5", "1e3", "1.2.3", "1.0000001", "١", &"9".repeat(78)] {
        error(json!({"amount": {"figure": figure, "denom": "uatom"}}));
    }
    let fraction = error(json!({"amount": {"figure": "1.5", "denom": "uosmo"}}));
    assert_eq!(fraction, "An amount of \"uosmo\" is a whole number.");
}

#[test]
fn sentences_have_both_units_but_a_label_stays_as_it_is() {
    let daily = json!({"daily_spendable_allowance": coins("1500000", "uatom")});
    let key = json!({
        "credential": {"address": address("phone")}, "label": "a \" 5uatom \\",
        "permission": limited(json!({"bank": {}}), daily),
    });
    let statements = ok(json!({"message": {"msg": {"add_sub_key": key}}}));
    let text = |index: usize| statements[index]["text"].as_str().unwrap();
    assert!(text(0).contains(r#"labelled "a \" 5uatom \\" for"#), "{statements}");
    assert!(text(2).contains("up to 1.5 ATOM (1500000uatom), fees"), "{statements}");
}
