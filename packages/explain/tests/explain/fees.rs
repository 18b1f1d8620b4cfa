//! Fees, which go to whoever relays.

use cosmwasm_std::coins;
use serde_json::{Value, json};
use subkey_explain::Offline;

use crate::support::{
    address, allowance, assert_no_warning, assert_warning, explain, key, limited, warnings,
};

fn voter(caps: Value) -> Value {
    limited(json!({"gov": {}}), caps)
}

fn payer(limits: Value) -> Value {
    let caps = json!({"daily_spendable_allowance": allowance("100", "uatom"), "limits": limits});
    limited(json!({"bank": {}}), caps)
}

#[test]
fn a_narrow_key_can_pay_fees_to_anyone() {
    for field in ["daily_spendable_allowance", "fee_allowance"] {
        assert_warning(&voter(json!({field: allowance("5", "uatom")})), &["uatom to anyone"], &[]);
        assert_no_warning(&voter(json!({field: allowance("0", "uatom")})));
    }
    let barred = json!({
        "daily_spendable_allowance": allowance("5", "uatom"),
        "fee_allowance": allowance("0", "uatom"),
    });
    assert_no_warning(&voter(barred));
}

#[test]
fn an_open_route_excuses_only_the_fees_that_it_could_send_itself() {
    assert_no_warning(&payer(json!([])));
    let window = json!({"seconds": 60});
    let calls = |count: u32| json!([{"calls": {"count": count, "window": window}}]);
    assert_no_warning(&payer(calls(1)));
    assert_warning(&payer(calls(0)), &["fees bypass the routes"], &[]);
    let on_bank = json!({"denom": "uatom", "amount": "5", "window": window, "route": "bank"});
    assert_warning(&payer(json!([{"spend": on_bank}])), &["fees bypass the routes"], &[]);

    let mut two_denoms = payer(json!([]));
    two_denoms["limited"]["fee_allowance"] = allowance("5", "ustake");
    assert_warning(&two_denoms, &["ustake to anyone"], &["uatom"]);
}

#[test]
fn fees_are_unlimited_only_if_no_cap_counts_them() {
    let unlimited = allowance("unlimited", "uatom");
    let both = voter(json!({"daily_spendable_allowance": unlimited, "fee_allowance": unlimited}));
    assert!(warnings(&both).iter().any(|it| it.contains("fees in uatom are unlimited")));

    let limit = json!({"spend": {"denom": "uatom", "amount": "5", "window": {"lifetime": {}}}});
    let capped = voter(json!({"fee_allowance": unlimited, "limits": [limit]}));
    assert_warning(&capped, &["fees bypass the routes"], &["unlimited"]);
}

#[test]
fn the_words_grant_a_fee_exactly_when_the_rules_do() {
    for amount in ["5", "unlimited"] {
        for route in [
            json!({"bank": {}}),
            json!({"bank": {"recipients": [address("bob")]}}),
            json!({"staking": {"actions": ["delegate"]}}),
        ] {
            let json =
                limited(route, json!({"daily_spendable_allowance": allowance(amount, "uatom")}));
            let permission = serde_json::from_value(json["limited"].clone()).unwrap();
            let rules = Offline::default().rules(permission).unwrap();
            let pays = rules.fee_uses(1, &coins(1, "uatom")).is_ok();

            let explanation = explain(&json);
            let says = |phrase| explanation.statements().iter().any(|it| it.text.contains(phrase));
            assert_eq!(says("fees included"), pays, "{json}");
            assert_eq!(says("can pay no fee in uatom"), !pays, "{json}");
            assert!(pays || !says("relayer"), "{json}");
        }
    }
}

#[test]
fn a_gas_key_can_pay_only_its_prepaid_balance_to_anyone() {
    let permission = voter(json!({"daily_spendable_allowance": allowance("5", "uatom")}));
    assert_no_warning(&key(permission.clone(), json!([])));
    let prepaid = json!(coins(7, "ustake"));
    assert_warning(&key(permission, prepaid.clone()), &["prepaid 7ustake to anyone"], &[]);
    let funding = json!({"transfer_to_gas_key": {"sub_key_number": 1, "amount": prepaid}});
    assert_warning(&funding, &["prepaid 7ustake to anyone"], &[]);
}
