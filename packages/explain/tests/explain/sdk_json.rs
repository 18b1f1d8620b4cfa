//! The SDK's JSON, for types from a descriptor set.

use cosmwasm_std::{CosmosMsg, testing::MockApi};
use prost::encoding::{WireType, encode_key, encode_varint};
use serde_json::{Value, json};
use subkey_api::Permission;
use subkey_explain::{Document, Draft, Error, Explanation, Messages, Offline, Types, json::typed};

use crate::support::NOW;

fn bytes(number: u32, value: impl AsRef<[u8]>) -> Vec<u8> {
    let mut field = Vec::new();
    encode_key(number, WireType::LengthDelimited, &mut field);
    encode_varint(value.as_ref().len() as u64, &mut field);
    [&field, value.as_ref()].concat()
}

/// `/shop.MsgOrder`, written out since no protobuf compiler is at hand.
fn shop() -> Types {
    let (boolean, string, message, raw) = (8, 9, 11, 12);
    let field = |number: u8, name: &str, kind: u8, more: Vec<u8>| {
        bytes(2, [bytes(1, name), vec![24, number, 32, 1, 40, kind], more].concat())
    };
    let option = |number, go_type: &str| bytes(8, bytes(number, go_type));
    let order = [
        bytes(1, "MsgOrder"),
        field(1, "rate", string, option(65003, "cosmossdk.io/math.LegacyDec")),
        field(2, "rush", boolean, vec![]),
        field(3, "until", message, bytes(6, ".google.protobuf.Timestamp")),
        field(4, "then", message, bytes(6, ".google.protobuf.Any")),
        field(5, "payee", raw, option(65007, "github.com/cosmos/cosmos-sdk/types.AccAddress")),
        field(6, "salt", raw, vec![]),
        field(7, "from", string, vec![]),
        bytes(7, bytes(11_110_000, "from")),
    ];
    let file = [
        bytes(1, "shop.proto"),
        bytes(2, "shop"),
        bytes(3, "google/protobuf/timestamp.proto"),
        bytes(3, "google/protobuf/any.proto"),
        bytes(4, order.concat()),
        bytes(12, "proto3"),
    ];
    Types::with_descriptors(&bytes(1, file.concat())).unwrap()
}

fn encode(json: &Value) -> Result<Vec<u8>, Error> {
    let messages = Messages::read(json.clone())?.encode(&shop())?;
    let [CosmosMsg::Any(any)] = &messages[..] else { panic!("{messages:?}") };
    Ok(any.value.to_vec())
}

#[test]
fn each_form_is_encoded_as_the_sdk_does_and_shown_as_it_came() {
    let inner = json!({"@type": "/shop.MsgOrder", "rush": true});
    let order = json!({"@type": "/shop.MsgOrder", "rate": "0.050000000000000000",
        "until": "1970-01-01T00:00:09Z", "then": inner, "salt": "q80="});
    let any = [bytes(1, "/shop.MsgOrder"), bytes(2, [16, 1])].concat();
    let expected =
        [bytes(1, "50000000000000000"), bytes(3, [8, 9]), bytes(4, any), bytes(6, [0xab, 0xcd])];
    assert_eq!(encode(&order).unwrap(), expected.concat());

    let document = Document::read(order.clone()).unwrap();
    let words = Explanation::of_document(&document, &Offline::with_types(shop()), NOW).unwrap();
    assert_eq!(words.statements()[1].text, format!("Sends {order}"));
}

#[test]
fn a_weight_is_scaled_only_in_the_older_gov() {
    for (version, weight) in [("v1", "0.600000000000000000"), ("v1beta1", "600000000000000000")] {
        let vote = json!({"@type": format!("/cosmos.gov.{version}.MsgVoteWeighted"), "proposal_id": "0",
            "options": [{"option": "VOTE_OPTION_NO", "weight": "0.600000000000000000"}]});
        assert_eq!(encode(&vote).unwrap(), bytes(3, [vec![8, 3], bytes(2, weight)].concat()));
    }
}

#[test]
fn what_might_be_misread_is_refused() {
    let order = |name: &str, value: Value| json!({"@type": "/shop.MsgOrder", name: value});
    let deep = (0..40).fold(Value::Null, |inner, _| order("then", inner));
    for (json, cause) in [
        (order("payee", json!("cosmos1qqqqq")), "Go type"),
        (order("rate", json!("0,5")), "no decimal"),
        (order("rate", json!("0.1234567890123456789")), "18 places"),
        (order("rush", json!("false")), "neither true nor false"),
        (deep, "nested too deeply"),
        (json!({"@type": "/cosmos.gov.v1.MsgVote", "option": "yes"}), "VOTE_OPTION_YES"),
        (json!({"@type": "/cosmwasm.wasm.v1.MsgExecuteContract", "msg": {"a": 0.1}}), "fraction"),
    ] {
        let error = encode(&json).unwrap_err().to_string();
        assert!(error.contains(cause), "{error}");
    }
}

#[test]
fn a_rule_by_name_writes_values_as_the_json_does() {
    let permission = |rules: Value| -> Permission {
        let route = json!({"message": {"type_url": "/shop.MsgOrder", "rules": rules}});
        typed(json!({"limited": {"permissioned_routes": [route]}})).unwrap()
    };
    let named = permission(json!([
        {"path": "rate", "is": {"range": {"min": "0.01"}}},
        {"path": "rush", "is": {"one_of": ["true"]}},
    ]));
    let numbered = permission(json!([
        {"path": "1", "is": {"range": {"min": "10000000000000000"}}},
        {"path": "2", "is": {"one_of": ["1"]}, "varint": true},
    ]));
    assert_eq!(shop().permission_in_numbers(named).unwrap(), numbered);
    assert_eq!(shop().permission_in_numbers(numbered.clone()).unwrap(), numbered);
}

#[test]
fn a_learned_signer_is_the_sender_unless_it_is_a_validator() {
    for (prefix, is_sender) in [("cosmos", true), ("cosmosvaloper", false)] {
        let from = MockApi::default().with_prefix(prefix).addr_make("me");
        let order = Messages::read(json!({"@type": "/shop.MsgOrder", "from": from})).unwrap();
        let (sample, chain) = (order.encode(&shop()).unwrap(), Offline::with_types(shop()));
        let draft = Draft::of_sample(&sample, &Default::default(), Default::default(), &chain);
        let route = json!(draft.unwrap().permission.permissioned_routes[0]);
        let expected = if is_sender { json!({"sender": {}}) } else { json!({"one_of": [from]}) };
        assert_eq!(route["message"]["rules"][0]["is"], expected);
    }
}

#[test]
fn neutrons_transfer_is_shown_with_its_fees() {
    let coin = |number, denom, amount| bytes(number, [bytes(1, denom), bytes(2, amount)].concat());
    let fields = [
        bytes(1, "transfer"),
        bytes(2, "channel-0"),
        coin(3, "uatom", "7"),
        bytes(4, crate::support::address("account")),
        bytes(5, "osmo1bob"),
        bytes(9, [coin(2, "untrn", "5"), coin(3, "untrn", "5")].concat()),
    ];
    let value = cosmwasm_std::Binary::new(fields.concat());
    let transfer = json!({"any": {"type_url": "/neutron.transfer.MsgTransfer", "value": value}});
    let lines = crate::support::lines(&json!({"execute": {"msgs": [transfer]}})).concat();
    assert!(lines.contains("Spends 7uatom and 10untrn on a transfer"), "{lines}");
    assert!(lines.contains("ack_fee"), "{lines}");
}
