//! Routes with rules: their words, what they leave open, and what hides them.

use serde_json::{Value, json};
use subkey_explain::{Document, Explanation, Offline};

use crate::support::*;

const SWAP: &str = "/osmosis.poolmanager.v1beta1.MsgSwapExactAmountIn";

fn only(route: Value) -> Value {
    limited(route, json!({}))
}

fn on_token(route: Value) -> Value {
    limited(route, json!({"daily_spendable_allowance": allowance("5", &token())}))
}

fn message(type_url: &str, rules: &[Value]) -> Value {
    json!({"message": {"type_url": type_url, "rules": rules}})
}

fn transfer(memo: &[Value]) -> Value {
    json!({"transfer": {"channels": ["channel-0"], "recipients": ["osmo1bob"], "memo": memo}})
}

fn range(path: &str, bounds: Value) -> Value {
    rule(path, json!({"range": bounds}))
}

fn spent(path: &str) -> Value {
    rule(path, json!({"spent": {"denom": token()}}))
}

fn coin(path: &str) -> Value {
    rule(path, json!({"spent_coin": {}}))
}

#[test]
fn each_rule_is_a_sentence_under_its_route() {
    let rules = [
        one_of("ids[]", &["7", "8\"\u{202e}"]),
        with("optional", rule("to", json!({"sender": {}}))),
        rule("hook", json!({"absent": {}})),
        range("level", json!({"min": "1", "max": "2.5"})),
        rule("stake", json!({"spent": {"denom_at": "denom"}})),
        coin("tip"),
        any("note"),
    ];
    let head = format!("It may call \"play\" on {}, if what it passes fits:", address("token"));
    let expected = [
        &head,
        r#"  Each "ids[]" must be "7" or "8\"\u{202e}"."#,
        r#"  "to" must be the sender (the account or its bound wallet); it may be left out."#,
        r#"  "hook" must be left out."#,
        r#"  "level" must be a number from 1 to 2.5."#,
        r#"  "stake" must be an amount, which counts as spent in the denom at "denom"."#,
        r#"  "tip" must be a coin, which counts as spent."#,
        r#"  "note" may be anything, with anything inside it."#,
        "  Anything that these rules do not name is refused.",
        "  The allowance counts any coins that it attaches and what these rules count, and nothing else.",
    ];
    assert_eq!(lines(&only(call("play", &rules)))[..10], expected);
    assert!(lines(&only(transfer(&[])))[1].contains("must be empty"));
}

#[test]
fn protobuf_fields_have_names_or_a_sentence_says_why_not() {
    let rules = [coin("3"), any("4")];
    let known = only(message(SWAP, &rules));
    assert!(lines(&known)[1].starts_with(r#"  "token_in" (field "3") must be a coin"#));
    assert!(!lines(&known).concat().contains("not known"));
    assert_warning(&known, &["token_out_min_amount", "any price"], &[]);

    let unknown = only(message("/dex.v1.MsgSwap", &rules));
    assert!(lines(&unknown)[1].starts_with(r#"  Field "3" must be a coin"#));
    assert!(lines(&unknown)[3].contains("its name is not known"));
    assert_warning(&unknown, &[r#"field "4""#, "an address or an amount"], &[]);
}

#[test]
fn a_narrow_call_draws_no_warning() {
    let bob = |path| one_of(path, &[&address("bob")]);
    assert_no_warning(&only(call("transfer_nft", &[one_of("token_id", &["7"]), bob("recipient")])));
    assert_no_warning(&on_token(call("mint", &[spent("amount"), bob("recipient")])));
    assert_no_warning(&on_token(call("transfer", &[any("amount"), bob("recipient")])));
    let floor = range("msg.@base64.swap.minimum_receive", json!({"min": "9"}));
    assert_no_warning(&on_token(call("send", &[any("amount"), bob("contract"), floor])));
    assert_no_warning(&only(transfer(&[bob("forward.receiver")])));
}

#[test]
fn an_open_field_is_named() {
    for (open, risk) in [
        (any("recipient"), "any address"),
        (any("swap.toAddress"), "any address"),
        (any("fee_address"), "any address"),
        (any("amount_to_mint"), "any amount."),
        (range("amount", json!({"min": "1"})), "any amount."),
        (any("belief_price"), "any price"),
        (range("max_spread", json!({"min": "0.1"})), "any price"),
        (range("min_asset.amount", json!({"max": "5"})), "any price"),
        (any("token_id"), "any NFT"),
        (range("level", json!({"min": "1"})), "a number of any size"),
        (range("amount", json!({"max": "5"})), "no rule counts"),
        (one_of("amount", &["5"]), "no rule counts"),
    ] {
        let path = open["path"].to_string();
        assert_warning(&only(call("act", &[open])), &[&path, risk], &[]);
    }
    let open_memo = only(transfer(&[any("forward.receiver")]));
    assert_warning(&open_memo, &["any address", "A memo can forward"], &[]);
}

#[test]
fn another_rule_can_close_an_any() {
    assert_no_warning(&on_token(call("mint", &[any("amount"), spent("amount")])));
    assert_no_warning(&only(call("act", &[any("to"), one_of("to", &["bob"])])));
    assert_no_warning(&only(call("act", &[coin("tip"), range("tip.amount", json!({"max": "5"}))])));
}

#[test]
fn a_field_that_is_taken_for_a_denom_can_be_an_address() {
    let tip = |path, at| with("optional", rule(path, json!({"spent": {"denom_at": at}})));
    for permission in [
        only(call("transfer_nft", &[tip("tip", "recipient")])),
        only(call("transfer_nft", &[tip("tip", "recipient"), any("recipient")])),
        on_token(call("transfer", &[tip("amount", "recipient")])),
        only(transfer(&[tip("tip", "recipient")])),
    ] {
        assert_warning(&permission, &[r#""recipient" for a denom"#, "any address"], &[]);
    }
    assert_warning(&only(message("/dex.v1.MsgPay", &[tip("1", "2")])), &["for a denom"], &[]);
    assert_no_warning(&only(call("play", &[tip("tip", "tip_denom")])));
    assert_no_warning(&only(call("play", &[tip("tip", "asset"), one_of("asset", &["uatom"])])));
    assert_no_warning(&only(message(SWAP, &[tip("3.2", "3.1")])));
}

#[test]
fn a_cw20_call_keeps_the_risks_that_its_rules_leave() {
    let (amount, spender) = (any("amount"), one_of("spender", &["bob"]));
    let send = on_token(call("send", &[amount.clone(), any("contract"), any("msg")]));
    assert_warning(&send, &["any address", "can call any contract"], &["any amount"]);

    let approval = |expires: Value| {
        let rules = [amount.clone(), spender.clone(), expires];
        on_token(call("increase_allowance", &rules))
    };
    assert_warning(&approval(rule("expires", json!({"absent": {}}))), &["outlives"], &["revive"]);
    assert_warning(&approval(one_of("expires.at_height", &["9"])), &["outlives", "revive"], &[]);

    assert_warning(&only(call("approve_all", &[one_of("operator", &["bob"])])), &["outlives"], &[]);

    assert_warning(&on_token(call("burn", &[spent("amount")])), &["count twice"], &[]);
    assert_warning(&only(call("burn", &[amount])), &["no allowance for"], &[]);
}

#[test]
fn a_message_is_bounded_only_by_its_rules() {
    let pinned = only(message(SWAP, &[one_of("4", &["1"])]));
    assert_warning(&pinned, &["no allowance bounds it"], &[]);
    let pool = |bounds| only(message(SWAP, &[coin("3"), with("varint", range("2[].1", bounds))]));
    assert_no_warning(&pool(json!({"max": "9"})));
    assert_warning(&pool(json!({"min": "1"})), &["negative"], &[]);
    assert_warning(&pool(json!({"max": u64::MAX.to_string()})), &["negative"], &[]);
}

#[test]
fn a_wide_route_hides_a_narrow_one_in_either_order() {
    let hidden = |routes: &[Value]| {
        let mut warnings = warnings(&routed(routes, json!({})));
        warnings.retain(|it| it.contains("hides"));
        warnings
    };
    let narrow = call("mint", &[one_of("to", &["bob"])]);
    for (wide, narrow) in [
        (wasm(Value::Null), narrow.clone()),
        (call("mint", &[any("to")]), narrow.clone()),
        (json!({"ibc": {"allow_memo": true}}), transfer(&[any("note")])),
        (json!({"unmetered": {"type_urls": [SWAP]}}), message(SWAP, &[coin("3")])),
        (json!({"distr": {}}), json!({"rewards": {"validators": [address("one")]}})),
    ] {
        let [first] = &hidden(&[wide.clone(), narrow.clone()])[..] else { panic!("{wide}") };
        assert!(first.starts_with("route 1") && first.contains("comes first"), "{first}");
        let [last] = &hidden(&[narrow, wide.clone()])[..] else { panic!("{wide}") };
        assert!(last.starts_with("route 2") && last.contains("still allows"), "{last}");
    }
    for routes in [
        [wasm(json!(["burn"])), narrow.clone()],
        [call("mint", &[one_of("to", &["ann"])]), narrow.clone()],
        [narrow.clone(), narrow],
        [json!({"ibc": {}}), transfer(&[any("note")])],
        [json!({"distr": {}}), json!({"rewards": {}})],
    ] {
        assert_eq!(hidden(&routes), [""; 0]);
    }
}

#[test]
fn rules_that_no_account_could_store_are_refused() {
    let huge = only(call("act", &[one_of("to", &[&"x".repeat(40_000)])]));
    let document = Document::read(huge).unwrap();
    let error = Explanation::of_document(&document, &Offline::default(), NOW).unwrap_err();
    assert!(error.to_string().contains("bytes of rules"), "{error}");
}
