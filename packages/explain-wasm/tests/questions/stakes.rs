use serde_json::{Value, json};

use crate::support::*;

fn stakes(permission: Value, gas_key: bool) -> (String, usize) {
    let words = ok(json!({"permission": {"permission": permission, "gas_key": gas_key}}));
    (words["worst"].as_str().unwrap().to_owned(), words["unbounded"].as_array().unwrap().len())
}

fn wasm(methods: Value) -> Value {
    json!({"wasm": {"contract": address("game"), "methods": methods}})
}

fn call(method: &str, is: Value) -> Value {
    json!({"call": {"contract": address("game"), "method": method, "rules": [{"path": "it", "is": is}]}})
}

#[test]
fn a_session_is_bounded_and_says_what_is_not_counted() {
    let terms = json!({
        "daily_spendable_allowance": coins("1500000", "uatom"),
        "fee_allowance": [{"denom": "uatom", "amount": "unlimited"}, {"denom": "ustake", "amount": "9"}],
    });
    let worst = format!(
        "In a day, a thief with this key could take up to 1.5 ATOM (1500000uatom), plus up to \
         9ustake in fees; what the account holds or may do in the contract {} is not counted.",
        address("game")
    );
    assert_eq!(
        stakes(limited(call("play", json!({"range": {"max": "6"}})), terms), false),
        (worst, 0)
    );
}

#[test]
fn whatever_no_amount_bounds_has_a_reason() {
    let routes = [
        wasm(json!(null)),
        wasm(json!(["transfer_nft"])),
        wasm(json!(["Transfer"])),
        call("mint", json!({"any": {}})),
        call("update_minter", json!({"one_of": [address("thief")]})),
        call("burn", json!({"range": {}})),
        call("transfer_nft", json!({"spent": {"denom_at": "recipient"}})),
        json!({"call": {"contract": address("game"), "method": "split", "rules": [
            {"path": format!("shares.{}", address("thief")), "is": {"range": {"max": "9"}}},
        ]}}),
        wasm(json!(["play", "approve_all"])),
        json!({"call": {"contract": address("game"), "method": "increase_allowance", "rules": []}}),
        json!({"unmetered": {"type_urls": ["/osmosis.gamm.v1beta1.MsgJoinPool"]}}),
        json!({"message": {"type_url": "/osmosis.gamm.v1beta1.MsgJoinPool", "rules": []}}),
        json!({"staking": {}}),
        json!({"crisis": {"fee": {"denom": "uatom", "amount": "1"}}}),
        json!({"auth": {}}),
    ];
    for route in routes {
        let (worst, reasons) = stakes(limited(route, json!({})), false);
        assert!(reasons == 1 && worst.contains("more is at stake"), "{worst}");
    }
    let open =
        |field: &str| limited(json!({"bank": {}}), json!({field: coins("unlimited", "uatom")}));
    for permission in [
        json!({"full_access": {}}),
        json!({"guardian": {"delay_seconds": 604_800}}),
        json!({"limited": {"permissioned_routes": []}}),
        json!({"limited": {"permissioned_routes": [], "expires": {"never": {}}}}),
        open("daily_spendable_allowance"),
        open("fee_allowance"),
    ] {
        assert_eq!(stakes(permission.clone(), false).1, 1, "{permission}");
    }
}

#[test]
fn a_limit_on_fees_counts_as_often_as_its_window_fits_a_day() {
    for (window, said) in [
        (json!({"seconds": 50_000}), "up to 20ustake in fees"),
        (json!({"seconds": 604_800}), "up to 10ustake in fees"),
        (json!({"blocks": 5}), "fees of 10ustake in any span of 5 blocks"),
    ] {
        let limit = json!({"fees": {"denom": "ustake", "amount": "10", "window": window}});
        let terms = json!({"fee_allowance": coins("unlimited", "ustake"), "limits": [limit]});
        let (worst, reasons) = stakes(limited(json!({"gov": {}}), terms), false);
        assert!(worst.contains(said) && worst.contains("votes"), "{worst}");
        assert_eq!(reasons, usize::from(said.contains("blocks")));
    }
}

#[test]
fn a_prepaid_balance_and_a_loss_limit_are_in_the_worst() {
    let prices = json!([{"denom": "uatom", "price": {"fixed": "1"}}]);
    let loss = json!({"loss": {"amount": "70", "window": {"seconds": 3600}, "prices": prices}});
    let terms = json!({"daily_spendable_allowance": coins("5", "uatom"), "limits": [loss]});
    let permission = limited(json!({"bank": {}}), terms);
    let (worst, _) = stakes(permission.clone(), true);
    assert!(worst.contains("plus whatever is prepaid"), "{worst}");
    assert!(worst.contains("to 70 in any span of 1 hour"), "{worst}");
    let words = ok(key(permission, coins("2000000", "uatom")));
    assert!(words["worst"].as_str().unwrap().contains("plus its prepaid 2 ATOM"), "{words}");
}
