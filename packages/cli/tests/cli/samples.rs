//! Keys learned from a sample, and rules that name fields.

use cosmwasm_std::to_json_binary;
use serde_json::{Value, json};

use crate::{jobs::with, session::Session};

const DENIED: &str = "route_denied";
const SWAP: &str = "/osmosis.poolmanager.v1beta1.MsgSwapExactAmountIn";

#[track_caller]
fn learned(sample: &Value, flags: &str) -> Session {
    let mut it = Session::new();
    it.write("sample.json", sample);
    it.send("alice", &format!("subkey msg add --address $PHONE --sample sample.json {flags}"));
    it.assert_message(sample, "ok");
    it
}

fn call(contract: &str, message: Value) -> Value {
    json!({"@type": "/cosmwasm.wasm.v1.MsgExecuteContract", "sender": "$ACCOUNT",
        "contract": contract, "msg": message, "funds": []})
}

fn swap() -> Value {
    json!({"@type": SWAP, "sender": "$ACCOUNT", "routes": [{"pool_id": "1", "token_out_denom": "uosmo"}],
        "token_in": {"denom": "uatom", "amount": "100"}, "token_out_min_amount": "400"})
}

#[test]
fn a_call_is_pinned_in_every_part() {
    let order =
        json!({"id": 7, "open": true, "to": null, "tags": ["a"], "none": [], "mode": {"fast": {}}});
    let sample = call("$REGISTRY", json!({"order": order}));
    let it = learned(&sample, "");
    for (pointer, value) in [
        ("id", json!(8)),
        ("open", json!(null)),
        ("to", json!("$BOB")),
        ("tags", json!(["a", "a"])),
        ("none", json!([1])),
        ("mode/fast/payee", json!("$BOB")),
        ("mode", json!({"slow": {}})),
        ("new", json!(1)),
    ] {
        it.assert_message(&with(&sample, &format!("/msg/order/{pointer}"), value), DENIED);
    }
}

#[test]
fn a_path_leads_into_base64_and_the_rest_there_stays_pinned() {
    let hook = |spread: &str, to: &str| {
        to_json_binary(&json!({"swap": {"max_spread": spread, "to": to}})).unwrap().to_base64()
    };
    let sample = call(
        "$TOKEN",
        json!({"send": {"contract": "$BOB", "amount": "50", "msg": hook("0.01", "me")}}),
    );
    let it = learned(&sample, "--any amount --range msg.@base64.swap.max_spread=..0.02");
    it.assert_message(&with(&sample, "/msg/send/msg", hook("0.02", "me")), "ok");
    it.assert_message(&with(&sample, "/msg/send/msg", hook("0.03", "me")), DENIED);
    it.assert_message(&with(&sample, "/msg/send/msg", hook("0.01", "thief")), DENIED);
    it.assert_message(&with(&sample, "/msg/send/amount", "49"), "ok");
    it.assert_message(&with(&sample, "/msg/send/amount", "51"), "allowance_exceeded");
}

#[test]
fn protobuf_is_loosened_and_counted_by_name() {
    let flags =
        "--one-of 'routes[].pool_id=1' --one-of 'routes[].pool_id=2' --any token_out_min_amount";
    for count in ["token_in", "token_in.amount=uatom", "token_in.amount=at:token_in.denom"] {
        let it = learned(&swap(), &format!("{flags} --count {count} --daily 200uatom"));
        it.assert_message(&with(&swap(), "/routes/0/pool_id", "2"), "ok");
        it.assert_message(&with(&swap(), "/routes/0/pool_id", "3"), DENIED);
        it.assert_message(&with(&swap(), "/token_in/amount", "200"), "ok");
        it.assert_message(&with(&swap(), "/token_in/amount", "201"), "allowance_exceeded");
        let further = json!([swap()["routes"][0], {"pool_id": "2"}]);
        it.assert_message(&with(&swap(), "/routes", further), DENIED);
    }
}

#[test]
fn protobuf_of_unknown_type_goes_by_number() {
    let it = Session::new();
    let as_unknown = |message: &Value| {
        it.write("known.json", message);
        let sent = it.json("subkey msg execute known.json");
        with(&sent["execute"]["msgs"][0], "/any/type_url", "/new.v1.MsgTrade")
    };
    let sample = as_unknown(&swap());
    let key = learned(&sample, "--sender-at 1 --count 3 --range '2[].1=1..5'");
    key.assert_message(&as_unknown(&with(&swap(), "/routes/0/pool_id", "5")), "ok");
    key.assert_message(&as_unknown(&with(&swap(), "/token_out_min_amount", "1")), DENIED);
    assert!(key.run("subkey msg edit 1 --sample sample.json").stderr.contains("go by number"));
    key.run("subkey msg edit 1 --sample sample.json --any token_in")
        .assert_bad_input("--descriptors");
}

#[test]
fn a_field_that_the_sample_lacks_can_be_let_in() {
    let sample = call("$REGISTRY", json!({"claim": {"round": 1}}));
    let it = learned(&sample, "--sender-at to --optional to --optional round");
    it.assert_message(&with(&sample, "/msg/claim", json!({"to": "$ACCOUNT"})), "ok");
    it.assert_message(&with(&sample, "/msg/claim/to", "$BOB"), DENIED);
}

#[test]
fn messages_with_routes_of_their_own_get_those() {
    let coin = json!({"denom": "uatom", "amount": "5"});
    let sample = json!([
        {"@type": "/cosmos.bank.v1beta1.MsgSend", "from_address": "$ACCOUNT", "to_address": "$BOB", "amount": [coin]},
        {"@type": "/ibc.applications.transfer.v1.MsgTransfer", "source_port": "transfer",
            "source_channel": "channel-0", "token": coin, "sender": "$ACCOUNT", "receiver": "osmo1bob",
            "timeout_height": {"revision_number": "0", "revision_height": "0"},
            "timeout_timestamp": "1", "memo": r#"{"forward":{"port":"transfer"}}"#, "encoding": ""},
        {"distribution": {"withdraw_delegator_reward": {"validator": "$VALIDATOR"}}},
    ]);
    let it = learned(&sample, "");
    it.assert_message(&with(&sample, "/1/timeout_timestamp", "2"), "ok");
    it.assert_message(&with(&sample, "/0/to_address", "$PHONE"), DENIED);
    it.assert_message(&with(&sample, "/1/memo", r#"{"forward":{"port":"other"}}"#), DENIED);
    it.assert_message(&with(&sample, "/0/amount/0/amount", "6"), "allowance_exceeded");
}

#[test]
fn neutrons_transfer_gets_a_transfer_route_that_counts_its_fees() {
    let [coin, fee] = ["uatom", "untrn"].map(|denom| json!({"denom": denom, "amount": "5"}));
    let sample = json!([{"@type": "/neutron.transfer.MsgTransfer", "source_port": "transfer",
        "source_channel": "channel-0", "token": coin, "sender": "$ACCOUNT", "receiver": "osmo1bob",
        "timeout_timestamp": "1", "fee": {"ack_fee": [fee], "timeout_fee": [fee]}}]);
    let it = learned(&sample, "");
    it.assert_message(&with(&sample, "/0/timeout_timestamp", "2"), "ok");
    it.assert_message(&with(&sample, "/0/receiver", "osmo1eve"), DENIED);
    it.assert_message(&with(&sample, "/0/fee/ack_fee/0/amount", "6"), "allowance_exceeded");
}

#[test]
fn what_cannot_be_learned_is_named() {
    let it = Session::new();
    let arguments = |arguments: Value| call("$TOKEN", json!({"do": arguments}));
    let deep = (0..20).fold(json!(1), |inner, _| json!({"a": inner}));
    for (sample, flags, cause) in [
        (swap(), "--any token_inn", "it has sender, routes"),
        (swap(), "--range token_out_min_amount=500..", "the sample itself would be refused"),
        (swap(), "--count sender", "the sample itself would be refused"),
        (swap(), "--one-of 'routes[].pool_id=one'", "no number"),
        (swap(), "--preset vote", "cannot be used with"),
        (arguments(json!({"id": 1})), "--any idd", "nothing at \"idd\""),
        (arguments(json!({"id": 1})), "--optional idd", "nothing at \"idd\""),
        (arguments(json!({"id": 1})), "--any id.@base64.x", "nothing at"),
        (arguments(json!({"a.b": 1})), "", "no path can spell"),
        (arguments(json!({"a": [[1]]})), "", "a list of lists"),
        (arguments(json!({"a": vec![1; 65]})), "", "past 64 rules"),
        (arguments(deep), "", "too deep"),
        (arguments(json!([1])), "", "need a JSON object"),
        (json!({"bank": {"burn": {"amount": [{"denom": "uatom", "amount": "1"}]}}}), "", "a burn"),
    ] {
        it.write("sample.json", &sample);
        it.run(&format!("subkey msg edit 1 --sample sample.json {flags}")).assert_bad_input(cause);
    }
    it.run("subkey msg edit 1 --route gov --any id").assert_bad_input("needs --sample");
}

#[test]
fn a_permission_file_may_name_fields() {
    let mut it = Session::new();
    let rules = json!([
        {"path": "sender", "is": {"sender": {}}},
        {"path": "routes[].pool_id", "is": {"one_of": ["1"]}},
        {"path": "2[].2", "is": {"any": {}}},
        {"path": "token_in.amount", "is": {"spent": {"denom_at": "token_in.denom"}}},
        {"path": "tokenOutMinAmount", "is": {"range": {"min": "400"}}},
    ]);
    it.write(
        "permission.json",
        &json!({"limited": {
            "permissioned_routes": [{"message": {"type_url": SWAP, "rules": rules}}],
            "daily_spendable_allowance": [{"denom": "uatom", "amount": "100"}],
        }}),
    );
    it.text("subkey explain permission.json");
    it.send("alice", "subkey msg add --address $PHONE --permission permission.json");
    it.assert_message(&swap(), "ok");
    it.assert_message(&with(&swap(), "/token_out_min_amount", "399"), DENIED);
}
