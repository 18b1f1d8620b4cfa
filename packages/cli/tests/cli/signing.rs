//! `keygen`, `sign` and `combine`.

use std::fs;
use std::os::unix::fs::PermissionsExt;

use serde_json::Value;

use crate::session::Session;

const SIGN: &str = "subkey sign pay.json --chain-id subkey-sim --account $ACCOUNT --key 1";

/// Key 1 is what `credential` prints, and pay.json sends 5uatom to Bob.
fn with_key(credential: &str) -> Session {
    let mut it = Session::new();
    it.text(&format!("{credential} > key.json; subkey msg send $BOB 5uatom > pay.json"));
    it.send("alice", "subkey msg add --credential key.json --route bank --daily 99uatom --lanes 2");
    it
}

fn secret_of(it: &Session, file: &str) -> String {
    it.read(file).split_whitespace().last().unwrap().to_owned()
}

#[test]
fn each_kind_of_key_signs_a_request_that_runs_once() {
    for kind in ["secp256k1", "ed25519", "ethereum"] {
        let mut it = with_key(&format!("subkey keygen bot.key --kind {kind}"));
        assert_eq!(it.text("subkey credential --secret-file bot.key"), it.read("key.json"));
        assert!(it.read("key.json").contains(kind));
        it.text(&format!(
            "{SIGN} --nonce 0 --lane 1 --fee 2uatom --relayer $PHONE --secret-file bot.key > relay.json"
        ));
        assert_eq!(it.query("dry-run relay.json")["refusal"], Value::Null);
        assert_eq!(it.verdict("bob", "cat relay.json"), "unauthorized");
        it.send("phone", "cat relay.json");
        assert_eq!(it.verdict("phone", "cat relay.json"), "bad_nonce");
        it.assert_holds("bob", 5);
        it.assert_holds("phone", 2);

        it.chain.wait(86_400);
        let late = format!("{SIGN} --nonce 0 --secret-file - < bot.key");
        assert_eq!(it.verdict("bob", &late), "request_expired");
        it.send("bob", &format!("{late} --expires 2d"));
    }
}

#[test]
fn a_threshold_gathers_its_members_in_any_order() {
    let mut it = with_key(
        "subkey keygen a.key > a.json; subkey keygen b.key > b.json
         subkey keygen c.key --kind ed25519 > c.json; subkey keygen x.key
         subkey credential --threshold 2 --member a.json --member b.json --member c.json",
    );
    it.text(&format!(
        "{SIGN} --nonce 0 --secret-file c.key > by-c; {SIGN} --nonce 1 --secret-file a.key > other
         subkey sign by-c --secret-file b.key > by-b; subkey sign by-c --secret-file x.key > by-x"
    ));
    let combine = |files| format!("subkey combine --credential key.json {files}");
    it.run(&combine("by-c by-c")).assert_bad_input("1 signed, and the threshold is 2");
    it.run(&combine("by-c by-x")).assert_bad_input("by-x: no member");
    it.run(&combine("by-c other")).assert_bad_input("other: it signs another request");
    it.run(&combine("by-c pay.json")).assert_bad_input("not a relay message");
    it.send("phone", &combine("by-c by-b"));
    it.assert_holds("bob", 5);
}

#[test]
fn keygen_writes_a_private_file_once_and_prints_no_secret() {
    let it = Session::new();
    let run = it.run("umask 0; subkey keygen bot.key");
    let secret = secret_of(&it, "bot.key");
    assert!(run.code == 0 && !(run.stdout + &run.stderr).contains(&secret));
    assert_eq!(fs::metadata(it.path("bot.key")).unwrap().permissions().mode() & 0o777, 0o600);
    it.run("subkey keygen bot.key").assert_bad_input("never overwrites");
    assert_eq!(secret_of(&it, "bot.key"), secret);
    it.run("ln -s elsewhere link; subkey keygen link").assert_bad_input("never overwrites");
    it.run("subkey keygen -").assert_bad_input("never printed");
    it.text("subkey keygen other.key");
    assert_ne!(secret_of(&it, "other.key"), secret);
}

#[test]
fn a_key_file_works_however_it_was_saved() {
    let it = with_key("subkey keygen bot.key");
    let (line, secret) = (it.read("bot.key"), secret_of(&it, "bot.key"));
    let forms: [Vec<u8>; 5] = [
        line.trim().into(),
        format!("\u{feff}{}\r\n\r\n", line.trim()).into(),
        format!("\u{feff}{line}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
        format!("0x{secret}\n").into(),
        secret.to_uppercase().into(),
    ];
    for form in forms {
        fs::write(it.path("bot.key"), form).unwrap();
        let credential = it.text("subkey credential --secret-file bot.key --kind secp256k1");
        assert_eq!(credential, it.read("key.json"));
    }
}

#[test]
fn no_mistake_shows_the_secret() {
    let it = with_key("subkey keygen bot.key");
    let secret = secret_of(&it, "bot.key");
    let sign = format!("{SIGN} --nonce 0 --secret-file");
    for (script, cause) in [
        (format!("cp bot.key open.key; chmod 640 open.key; {sign} open.key"), "chmod 600"),
        (format!("{sign} {secret}"), "cannot read the file"),
        (format!("{sign} bot.key --kind ed25519"), "not of the kind"),
        (format!("echo {secret} | {sign} -"), "add --kind"),
        (format!("echo {secret}0 | {sign} -"), "64 hex digits"),
        (format!("echo {secret} {secret} | {sign} -"), "64 hex digits"),
        (format!("echo secret-secp256k1 {} | {sign} -", "0".repeat(64)), "not valid for its curve"),
        ("subkey sign - --secret-file - < bot.key".into(), "not both"),
        ("subkey sign bot.key --secret-file pay.json".into(), "bad JSON"),
        ("subkey explain bot.key".into(), "bad JSON"),
        ("subkey msg add --credential bot.key --route gov".into(), "bad JSON"),
        (format!("subkey msg add --secp256k1 {secret} --route gov"), "public key"),
    ] {
        let run = it.run(&script);
        run.assert_bad_input(cause);
        assert!(run.stdout.is_empty() && !run.stderr.contains(&secret[..16]), "{}", run.stderr);
    }
}

#[test]
fn a_request_is_whole_and_shown_before_it_leaves() {
    let mut it = with_key("subkey keygen bot.key");
    let sign = format!("{SIGN} --secret-file bot.key");
    it.run(&sign).assert_bad_input("--nonce");
    it.run("subkey sign pay.json --secret-file bot.key").assert_bad_input("needs --chain-id");
    it.run(&format!("{sign} --nonce 0 --expires never")).assert_bad_input("must expire");
    let run = it.run(&format!("{sign} --nonce 0 --fee 1uatom --sponsor $TOKEN > relay.json"));
    assert!(run.stderr.contains("Pays 5uatom to") && run.stderr.contains("fee of 1uatom from"));
    let again = "subkey sign relay.json --secret-file bot.key";
    it.run(&format!("{again} --fee 9uatom")).assert_bad_input("--nonce");
    it.run(&format!("{again} --chain-id c --account $BOB --key 1 --nonce 1"))
        .assert_bad_input("whole request already");

    let request = serde_json::json!({
        "chain_id": "subkey-sim", "account": it.account, "sub_key_number": 1, "nonce": 0,
        "expires": {"at_height": 9}, "msg": it.json("cat pay.json"),
    });
    it.send("bob", &format!("subkey sign '{request}' --secret-file bot.key"));
}
