//! What a route can do beyond its allowance and its lists.

use serde_json::{Value, json};

use crate::support::{address, allowance, assert_no_warning, assert_warning, limited};

fn only(route: Value) -> Value {
    limited(route, json!({}))
}

fn contract(methods: Value) -> Value {
    only(json!({"wasm": {"contract": address("token"), "methods": methods}}))
}

fn listed_token(methods: Value) -> Value {
    let daily = allowance("5", &format!("cw20:{}", address("token")));
    let route = json!({"wasm": {"contract": address("token"), "methods": methods}});
    limited(route, json!({"daily_spendable_allowance": daily}))
}

#[test]
fn stake_can_be_unbonded_or_redelegated_beyond_the_allowance() {
    let staking = |fields: Value| only(json!({"staking": fields}));
    let (one, two) = (address("one"), address("two"));
    assert_warning(&staking(json!({})), &["unbonded or redelegated to any other"], &[]);
    assert_warning(&staking(json!({"actions": ["undelegate"]})), &["unbonded"], &["redelegated"]);
    let among_two = json!({"actions": ["redelegate"], "validators": [one, two]});
    assert_warning(&staking(among_two), &["redelegated among them", &one, &two], &["unbonded"]);
    assert_warning(&staking(json!({"validators": [one]})), &["unbonded"], &["redelegated"]);
    assert_no_warning(&staking(json!({"actions": ["delegate"]})));
}

#[test]
fn ibc_recipients_bind_only_with_channels() {
    let ibc = |fields: Value| only(json!({"ibc": fields}));
    assert_warning(&ibc(json!({"recipients": ["osmo1bob"]})), &["open a channel"], &["memo"]);
    let with_memo = json!({"recipients": ["osmo1bob"], "allow_memo": true});
    assert_warning(&ibc(with_memo), &["open a channel", ". A memo can forward"], &[]);
    assert_no_warning(&ibc(json!({"recipients": ["osmo1bob"], "channels": ["channel-0"]})));
}

#[test]
fn a_cw20_send_calls_any_contract_and_an_approval_outlives_the_key() {
    let (calls, outlives) = ("can call any contract", "outlives the key");
    assert_warning(&listed_token(Value::Null), &[calls, outlives], &["not counted"]);
    for method in ["send", "send_from"] {
        assert_warning(&listed_token(json!([method])), &[calls], &[outlives]);
    }
    for method in ["increase_allowance", "approve"] {
        assert_warning(&listed_token(json!([method])), &[outlives], &[calls]);
    }
    assert_no_warning(&listed_token(json!(["transfer", "burn"])));
}

#[test]
fn a_named_method_that_is_not_counted_is_named() {
    let minter = listed_token(json!(["transfer", "mint"]));
    assert_warning(&minter, &["\"mint\"", "not counted"], &["transfer"]);
    assert_warning(&contract(json!(["transfer_nft"])), &["\"transfer_nft\"", "not counted"], &[]);
}

#[test]
fn nothing_is_counted_on_a_token_with_no_allowance() {
    assert_warning(&contract(Value::Null), &["any method of", "no allowance", "\"mint\""], &[]);
    assert_warning(&contract(json!(["approve"])), &["\"approve\"", "not counted", "NFT"], &[]);
}

#[test]
fn a_crisis_fee_is_the_chains_to_set() {
    let crisis = only(json!({"crisis": {"fee": {"denom": "ustake", "amount": "1"}}}));
    assert_warning(&crisis, &["more than the 1ustake"], &[]);
}

#[test]
fn a_message_that_steps_around_a_route_is_named() {
    for (type_url, risk) in [
        ("/xion.v1.MsgSend", "any bank route"),
        ("/ibc.core.channel.v2.MsgSendPacket", "any ibc or transfer route"),
        ("/neutron.transfer.MsgTransfer", "any ibc or transfer route"),
        ("/gaia.liquid.v1beta1.MsgTokenizeShares", "any staking route"),
        ("/osmosis.concentratedliquidity.v1beta1.MsgTransferPositions", "give away a position"),
    ] {
        let unmetered = json!({"unmetered": {"type_urls": [type_url]}});
        assert_warning(&only(unmetered), &["is unmetered", risk], &["its rules"]);
        let rules = json!([{"path": "3", "is": {"spent_coin": {}}}]);
        let message = json!({"message": {"type_url": type_url, "rules": rules}});
        assert_warning(&only(message), &["within its rules", type_url, risk], &[]);
    }
    let other = json!({"unmetered": {"type_urls": ["/dex.v1.MsgSwap"]}});
    assert_warning(&only(other), &["is unmetered"], &["past the"]);
}

#[test]
fn on_neutron_a_packets_fee_passes_the_recipients_even_for_a_gas_key() {
    let gas_key = |limits: Value| {
        let route = json!({"ibc": {"channels": ["channel-0"], "recipients": ["osmo1bob"]}});
        let more = json!({"daily_spendable_allowance": allowance("9", "untrn"), "limits": limits});
        json!({"add_sub_key": {"credential": {"address": address("phone")}, "gas_key": true,
            "permission": limited(route, more)}})
    };
    let warns = |key| crate::support::warnings(&key).iter().any(|it| it.contains("its packet"));
    assert!(warns(gas_key(json!([]))));
    let fees = json!({"fees": {"denom": "untrn", "amount": "2", "window": {"seconds": 60}}});
    assert!(!warns(gas_key(json!([fees]))));
}
