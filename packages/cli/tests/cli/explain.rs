//! `explain`, and the warnings that `msg` shares with it.

use serde_json::json;
use subkey_sim::addr;

use crate::session::Session;

#[test]
fn a_careful_grant_is_told_in_full_with_no_warning() {
    let it = Session::new();
    let run = it.run(
        "subkey msg add --address $PHONE --label phone --route bank --route gov --daily 100uatom \
         --limit 500uatom,per=7d,route=bank --expires 2100-01-01T00:00:00Z | subkey explain",
    );
    let expected = format!(
        "Adds a key labelled \"phone\" for the address {}.
  It may send coins to anyone, and burn them.
  It may vote and deposit on proposals.
  In any 24 hours it may move up to 100uatom, fees included, and no other counted asset.
  It may move at most 500uatom on the bank route in any span of 7 days.
  It expires at 2100-01-01T00:00:00Z.
",
        addr("phone")
    );
    assert_eq!((run.stdout, run.stderr), (expected, String::new()));
}

#[test]
fn each_risk_has_its_one_warning() {
    let it = Session::new();
    let limited = [
        ("bank --daily unlimited:uatom", "allowance of uatom is unlimited"),
        ("gov --fee-allowance unlimited:uatom", "fees in uatom are unlimited"),
        ("unmetered,type-url=/dex.v1.MsgSwap", "is unmetered"),
        ("wasm,contract=$TOKEN", "any method of"),
        ("ibc,memo", "a memo can forward"),
        ("auth", "the auth route"),
        ("bank,recipient=$BOB --daily 1uatom", "fees bypass the recipient list"),
        ("bank --daily 1uatom --limit 5uatm,per=7d", "uatm, which has no daily allowance"),
        ("bank --limit calls=1,per=1h,route=gov", "the gov route, which the key does not have"),
        ("bank --daily 1cw20:$TOKEN", "without a wasm route"),
        (
            "bank,recipient=$BOB --route wasm,contract=$TOKEN --daily 1cw20:$TOKEN",
            "can go to anyone",
        ),
    ];
    let limited = limited.map(|(flags, risk)| (format!("--expires 1d --route {flags}"), risk));
    let others = [
        ("--full-access", "full access can take everything"),
        ("--guardian 2d23h", "within 2 days and 23 hours"),
        ("--route gov", "no expiry"),
        ("--route gov --expires never", "no expiry"),
        ("--route gov --expires 2001-01-01T00:00:00Z", "expired at 2001"),
    ];
    for (flags, risk) in limited.into_iter().chain(others.map(|(flags, risk)| (flags.into(), risk)))
    {
        let run = it.run(&format!("subkey msg add --address $PHONE {flags} | subkey explain"));
        assert!(
            run.stderr.contains(risk) && run.stderr.lines().count() == 1,
            "{flags}: {}",
            run.stderr
        );
        assert!(run.stdout.ends_with(&run.stderr), "{}", run.stdout);
    }
    for safe in
        ["--guardian 3d", "--route bank,recipient=$BOB --daily 1uatom --gas-key --expires 1d"]
    {
        let run = it.run(&format!("subkey msg add --address $PHONE {safe}"));
        assert_eq!((run.code, &*run.stderr), (0, ""));
    }
}

#[test]
fn a_grant_is_found_wherever_it_is_carried() {
    let it = Session::new();
    it.text("subkey keygen bot.key; subkey msg add --address $BOB --full-access > add.json");
    let sign =
        "subkey sign - --secret-file bot.key --chain-id c --account $ACCOUNT --key 1 --nonce 0";
    for source in [
        r#"echo '{"full_access":{}}'"#.to_owned(),
        "subkey msg edit 1 --full-access".into(),
        "subkey msg call $ACCOUNT add.json".into(),
        format!("{sign} < add.json"),
        format!("subkey msg call $ACCOUNT add.json | {sign} | subkey msg call $BOB -"),
        format!("echo '{}'", json!({"data": it.query("key 0")})),
        format!("echo '{}'", it.query("keys")),
    ] {
        let text = it.text(&format!("{source} | subkey explain -"));
        assert!(text.contains("warning: full access"), "{source}: {text}");
    }
    let grant = r#"{"any":{"type_url":"/cosmos.authz.v1beta1.MsgGrant","value":""}}"#;
    assert!(
        it.text(&format!("subkey msg execute '{grant}' | subkey explain")).contains("warning: ")
    );
    it.run(
        "for i in 1 2 3 4 5 6 7 8; do subkey msg call $BOB add.json > next; mv next add.json; done",
    )
    .assert_bad_input("nested too deeply");
}

#[test]
fn a_label_stays_text_in_a_terminal_and_in_a_shell() {
    let mut it = Session::new();
    let label = "it's\u{202e}\"; $(touch x) '";
    let mut add = it.shell("subkey msg add --address $PHONE --route gov --label \"$L\" > add.json");
    assert!(add.env("L", label).output().unwrap().status.success());
    it.send("alice", &format!("printf %s '{}'", it.read("add.json")));
    assert_eq!(it.query("key 1")["label"], label);
    assert!(it.text("subkey explain add.json").is_ascii() && it.read("add.json").is_ascii());

    let mut bad = it.shell("subkey msg add --route \"$L\"");
    let complaint = bad.env("L", "\u{202e}\r").output().unwrap().stderr;
    assert!(complaint.is_ascii() && !complaint.contains(&b'\r'));
}
