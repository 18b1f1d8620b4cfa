//! What `tx ... --generate-only` prints, as input.

use serde_json::{Value, json};

use crate::{jobs::with, session::Session};

fn payment() -> Value {
    json!({"@type": "/cosmos.bank.v1beta1.MsgSend", "from_address": "$ACCOUNT", "to_address": "$BOB",
        "amount": [{"denom": "uatom", "amount": "5"}]})
}

/// With the fields that wasmd 0.61 prints.
fn transaction(messages: Value) -> Value {
    json!({
        "body": {"messages": messages, "memo": "", "timeout_height": "0", "unordered": false,
            "timeout_timestamp": null, "extension_options": [], "non_critical_extension_options": []},
        "auth_info": {"signer_infos": [], "tip": null,
            "fee": {"amount": [], "gas_limit": "200000", "payer": "", "granter": ""}},
        "signatures": [],
    })
}

#[test]
fn a_transaction_a_list_or_one_message_runs_on_the_account() {
    let mut it = Session::new();
    let call = json!({"@type": "/cosmwasm.wasm.v1.MsgExecuteContract", "sender": "$ACCOUNT", "contract": "$TOKEN",
        "msg": {"transfer": {"recipient": "$BOB", "amount": "3"}}, "funds": []});
    let sent = json!({"tx": transaction(json!([payment()]))});
    for form in [payment(), json!([payment()]), transaction(json!([payment(), call])), sent] {
        it.write("tx.json", &form);
        assert_eq!(it.run("subkey msg execute tx.json").stderr, "");
        assert!(it.text("subkey explain tx.json").contains("Pays 5uatom to"));
        it.send("alice", "subkey msg execute tx.json");
    }
    it.assert_holds("bob", 20);
}

#[test]
fn nothing_is_dropped_on_the_way() {
    let it = Session::new();
    let with_memo = with(&transaction(json!([payment()])), "/body/memo", "customer 12");
    for (given, cause) in [
        (with_memo.clone(), "ignore the field `memo`"),
        (with(&payment(), "/memo", "x"), "MsgSend has no field \"memo\""),
        (with(&payment(), "/toAddress", "$PHONE"), "given already"),
        (
            with(&payment(), "/amount/0/amount", 5),
            "[0].amount[0].amount: \"5\" needs to be a string",
        ),
        (with(&payment(), "/@type", "/new.MsgThing"), "--descriptors"),
        (transaction(json!([])), "no message"),
    ] {
        it.write("tx.json", &given);
        it.run("subkey msg execute tx.json").assert_bad_input(cause);
    }
    it.write("tx.json", &with_memo);
    assert!(it.text("subkey explain tx.json").contains("also sets \"memo\""));
    it.run("subkey msg execute tx.json --descriptors tx.json").assert_bad_input("descriptor set");
}

#[test]
fn fields_are_shown_by_name_only_if_all_are_known() {
    let it = Session::new();
    let explain = |type_url: &str, value: &str| {
        it.write(
            "any.json",
            &json!({"execute": {"msgs": [{"any": {"type_url": type_url, "value": value}}]}}),
        );
        it.text("subkey explain any.json")
    };
    let swap = "/osmosis.poolmanager.v1beta1.MsgSwapExactAmountIn";
    // Field 4 is "9". The second has a field 5 too.
    assert!(explain(swap, "IgE5").contains(r#""token_out_min_amount":"9""#));
    assert!(explain(swap, "IgE5KAE=").contains("a part that is not known"));
    assert!(explain("/new.MsgThing", "IgE5").contains("names of its fields are not known"));
}
