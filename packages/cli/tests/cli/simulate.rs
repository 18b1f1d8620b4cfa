//! What `subkey simulate` shows, and how it exits.

use serde_json::{Value, json};

use crate::support::{add_key, execute, send, simulate, story, subkey};

#[test]
fn each_step_is_an_aligned_line_in_plain_words() {
    let run = simulate(story(&[send("phone", 60, "ok"), json!({"wait": "1d"})]), &[]);
    let expected = "\
story.json

#  time            who    what                       verdict  allowance left
1  day 1 00:00:00  alice  creates acct               ok
2                  alice  gives phone a limited key  ok
3                  phone  sends 60uatom to bob       ok       40 of 100uatom
4  day 2 00:00:00         1d later                   ok       100 of 100uatom (phone)

passed: story.json: every step went as expected
";
    assert_eq!((run.code, run.stdout.as_str(), run.stderr.as_str()), (0, expected, ""));
}

#[test]
fn json_holds_the_verdict_the_time_and_the_allowance() {
    let steps = [send("phone", 60, "ok"), json!({"wait": "1h"}), send("phone", 41, "refused")];
    let mut step = simulate(story(&steps), &["--json"]).steps()[4].take();
    assert!(step["text"].take().as_str().unwrap().starts_with("allowance_exceeded: "));
    let assets = json!([{"denom": "uatom", "allowance": "100", "remaining": "40"}]);
    let expected = json!({
        "step": 5, "time": "2030-01-01T01:00:00Z", "elapsed_seconds": 3600,
        "who": "phone", "what": "sends 41uatom to bob",
        "verdict": "refused", "code": "allowance_exceeded",
        "text": null, "answer": null, "mismatch": null, "gas": null,
        "allowance": {"account": "acct", "key": "phone", "sub_key_number": 1, "assets": assets},
    });
    assert_eq!(step, expected);
}

#[test]
fn an_unmet_expectation_exits_1_and_names_the_file_and_step() {
    let query = |to, msg, expect| json!({"query": {"to": to, "msg": msg, "expect": expect}});
    for (step, message) in [
        (send("phone", 101, "ok"), "expected ok"),
        (send("phone", 100, "refused"), "expected a refusal"),
        (send("phone", 101, "route_denied"), "expected route_denied"),
        (send("alice", 501, "allowance_exceeded"), "expected allowance_exceeded"),
        (json!({"balance": {"of": "acct", "expect": "0uatom"}}), "expected 0uatom"),
        (query("registry", json!({"params": {}}), json!({"sub_key_limit": 3})), "found 30"),
        (query("acct", json!({"nonsense": {}}), json!(null)), "expected ok"),
    ] {
        let run = simulate(story(&[step, json!({"wait": "1s"})]), &[]);
        assert_eq!(run.code, 1, "{}{}", run.stdout, run.stderr);
        assert!(run.stdout.contains(message), "{}", run.stdout);
        assert!(run.stdout.ends_with("FAILED: story.json: step 3\n"), "{}", run.stdout);
    }
}

#[test]
fn what_the_chain_cannot_run_is_neither_ok_nor_refused() {
    for expect in ["ok", "refused"] {
        let msg = json!({"any": {"type_url": "/some.module.MsgUnheardOf", "value": ""}});
        let run = simulate(story(&[execute("alice", msg, expect)]), &["--json"]);
        assert_eq!((run.code, &run.steps()[2]["verdict"]), (1, &json!("unsupported")));
    }
}

#[test]
fn a_failed_creation_ends_the_story() {
    let steps = [json!({"create": {"name": "poor", "by": "alice"}}), json!({"end_block": "poor"})];
    let run = simulate(story(&steps), &[]);
    assert_eq!(run.code, 1);
    assert!(run.stdout.ends_with("step 3; 1 more not run\n"), "{}", run.stdout);
}

#[test]
fn one_wallet_creates_many_accounts_and_moves_tokens() {
    let transfer = json!({"transfer": {"recipient": "$second", "amount": "7"}});
    let call =
        json!({"wasm": {"execute": {"contract_addr": "$usd", "msg": transfer, "funds": []}}});
    let steps = [
        json!({"create": {"name": "second", "by": "alice", "funds": "1000001ustake"}}),
        json!({"token": {"name": "usd", "balances": {"acct": "10"}}}),
        execute("alice", call, "ok"),
        json!({"end_block": "registry"}),
        json!({"balance": {"of": "second", "expect": "1ustake, 7cw20:$usd"}}),
    ];
    let run = simulate(story(&steps), &["--json"]);
    assert_eq!(run.code, 0, "{}{}", run.stdout, run.stderr);
    assert_eq!(run.steps()[4]["what"], "sends 7 usd to second");
    assert_eq!(run.steps()[6]["what"], "holds 1ustake, 7cw20:usd");
}

#[test]
fn a_bad_step_exits_2_and_names_the_file_and_step() {
    let funded = |funds| json!({"create": {"name": "b", "by": "alice", "funds": funds}});
    let most = u128::MAX.to_string();
    for (step, cause) in [
        (json!({"sleep": "1h"}), "unknown step `sleep`"),
        (json!({"wait": "1h", "expect": "ok"}), "exactly one field"),
        (json!({"wait": "1.5h"}), "not a duration"),
        (json!({"wait": 5}), "wait: invalid type"),
        (json!({"balance": {"of": "bob", "expects": "0uatom"}}), "unknown field `expects`"),
        (json!({"balance": {"of": "bob", "expect": ""}}), "at least one coin"),
        (json!({"end_block": "alice"}), "alice is not registry, nor a contract"),
        (json!({"create": {"name": "phone", "by": "alice"}}), "phone is in use"),
        (json!({"token": {"name": "t", "balances": {"a": most, "b": "1"}}}), "add up to 2^128"),
        (funded("1.5uatom"), "create.funds: \"1.5uatom\": an amount has no decimal point"),
        (send("phone", 1, "alowance_exceeded"), "or a refusal code"),
        (send("two words", 1, "ok"), "is not a name"),
    ] {
        let run = simulate(story(&[step]), &[]);
        run.assert_bad_input("story.json: step 3: ");
        run.assert_bad_input(cause);
    }
    let wait = json!({"wait": "30000d"});
    simulate(story(&[wait.clone(), wait]), &[]).assert_bad_input("step 4: the waits add up");
}

#[test]
fn every_file_runs_and_the_worst_result_is_the_exit_code() {
    let (good, unmet) = (story(&[send("phone", 100, "ok")]), story(&[send("phone", 101, "ok")]));
    let files = [("good", good.as_bytes()), ("unmet", unmet.as_bytes())];
    assert_eq!(subkey(&["simulate", "good", "good"], &files).code, 0);
    assert_eq!(subkey(&["simulate", "unmet", "good"], &files).code, 1);

    let run = subkey(&["simulate", "--json", "missing", "unmet", "good"], &files);
    run.assert_bad_input("missing: cannot read the file");
    let reports: Vec<Value> = serde_json::from_str(&run.stdout).unwrap();
    let results: Vec<_> =
        reports.iter().map(|it| (it["passed"] == true, it["error"].is_string())).collect();
    assert_eq!(results, [(false, true), (false, false), (true, false)]);
}

#[test]
fn control_characters_never_reach_the_terminal() {
    const LABEL: &str = "a\u{1b}[2J\r\u{7f}\u{9b}\u{202e}b";
    let labelled = story(&[add_key("$tablet", Some(LABEL), json!({"full_access": {}}))]);
    let runs = [
        simulate(&labelled, &["--json"]),
        simulate(&labelled, &[]),
        simulate(story(&[send(LABEL, 1, "ok")]), &[]),
        simulate(story(&[json!({LABEL: {}})]), &[]),
        simulate(json!({"about": LABEL, "steps": [{"wait": "1s"}]}).to_string(), &[]),
        subkey(&["simulate", LABEL], &[]),
    ];
    assert!(runs[0].steps()[2]["what"].as_str().unwrap().contains(LABEL));
    for run in runs {
        let shown = run.stdout + &run.stderr;
        assert!(shown.contains("[2J"), "{shown:?}");
        assert!(shown.chars().all(|c| matches!(c, '\n' | ' '..='~')), "{shown:?}");
    }
}

#[test]
fn wasm_that_cannot_be_run_says_how_to_get_it() {
    let advice = if cfg!(feature = "vm") { "cargo xtask wasm" } else { "--features vm" };
    simulate(story(&[]), &["--wasm", "nowhere"]).assert_bad_input(advice);
}
