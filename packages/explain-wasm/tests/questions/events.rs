use serde_json::{Value, json};

use crate::support::*;

/// `attributes` are as in `action=execute by=2`.
fn event(kind: &str, contract: &str, attributes: &str) -> Value {
    let pairs = attributes.split_whitespace().map(|pair| pair.split_once('=').unwrap());
    let pairs = [("_contract_address", contract)].into_iter().chain(pairs);
    let attributes: Vec<_> =
        pairs.map(|(key, value)| json!({"key": key, "value": value})).collect();
    json!({"type": kind, "attributes": attributes})
}

fn own(attributes: &str) -> Value {
    event("wasm", "ours", attributes)
}

fn deeds(events: &[Value]) -> Vec<Value> {
    ok(json!({"events": {"address": "ours", "events": events}})).as_array().unwrap().clone()
}

fn texts(events: &[Value]) -> Vec<String> {
    deeds(events).iter().map(|deed| deed["text"].as_str().unwrap().to_owned()).collect()
}

#[test]
fn each_of_the_accounts_own_events_is_a_sentence() {
    let events = [
        event("execute", "ours", ""),
        own("action=execute by=2 spent=1500000uatom,2uosmo fee=3ustake nonce=0"),
        event("wasm", "theirs", "_contract_address=ours action=request_failed error=forged"),
        own("action=add_sub_key sub_key_number=3 access=full_access also_deleted=1 by=0"),
        own("action=execute by=0"),
        own("action=new\u{202e} by=0"),
    ];
    let expected = [
        "Key 2 moved 1.5 ATOM (1500000uatom) and 2uosmo and paid a fee of 3ustake.",
        "Key 0 added key 3 with full access; that also deleted key 1.",
        "Key 0 acted for the account.",
        "Key 0 did \"new?\", which is not known here.",
    ];
    assert_eq!(texts(&events), expected);
    assert!(deeds(&events).iter().all(|deed| deed["is_alarm"] == false));
}

#[test]
fn a_proposed_recovery_is_an_alarm() {
    let proposal =
        own(r#"action=propose_recovery credential={"address":"thief"} effective_at=0 by=4"#);
    let text = "Key 4 proposed a recovery, which can give full access to the address thief from \
                1970-01-01T00:00:00Z.";
    assert_eq!(deeds(&[proposal]), [json!({"text": text, "is_alarm": true})]);
}

#[test]
fn the_accounts_passing_into_other_hands_is_an_alarm() {
    for action in ["complete_recovery", "hand_over"] {
        assert_eq!(deeds(&[own(&format!("action={action} by=0"))])[0]["is_alarm"], true);
    }
}

#[test]
fn only_the_request_that_failed_reads_as_unspent() {
    let events = |letter| match letter {
        'r' => own("action=execute by=2 spent=5uosmo fee=3ustake nonce=0"),
        's' => own("action=execute by=2 spent=5uosmo sponsor=dapp nonce=0"),
        'p' => event("wasm-sponsor_paid", "ours", ""),
        'l' => event("wasm-loss", "ours", "sub_key_number=2 lost=8 remaining=1"),
        _ => own("action=request_failed error=why"),
    };
    let told = |story: &str| texts(&story.chars().map(events).collect::<Vec<_>>());
    for (story, spent) in [
        ("rrf", [true, false]),
        ("rfr", [false, true]),
        ("srpf", [false, true]),
        ("srfp", [true, false]),
        ("sspfpf", [false, false]),
    ] {
        let said: Vec<_> = told(story).iter().map(|text| text.contains("5uosmo")).collect();
        assert_eq!(said, spent, "{story}");
    }
    let expected = [
        "Key 2 sent a request that failed and moved nothing (\"why\"), but paid a fee of 3ustake.",
        "The loss limit of key 2 counted 8, of which only the fee's part stands.",
    ];
    assert_eq!(told("rlf"), expected);
}
