//! Command lines that must not give a message.

use std::{io, process::Stdio};

use crate::session::Session;

/// An address on another chain.
const FOREIGN: &str = "cosmos1qqqqqqqqqqqqqqqqqqqqqqqqqqqqqqqqnrql8a";

#[test]
fn a_bad_grant_names_its_cause() {
    let it = Session::new();
    for (flags, cause) in [
        ("--route bank --daily 1.5uatom", "no decimal point"),
        ("--route bank --daily 1,000uatom", "never thousands"),
        ("--route bank --daily 1uatom --daily 2uatom", "listed twice"),
        ("--route bank --daily ''", "no coin"),
        ("--daily 1uatom", "give --route"),
        ("--route bnak", "unknown variant"),
        ("--route bank,recipients=$BOB", "not an option"),
        ("--route bank,recipient=$BOB,$ALICE", "not an option"),
        ("--route bank,recipient=", "empty name"),
        (&format!("--route bank,recipient={FOREIGN}"), "not a valid cosmwasm1"),
        ("--route ibc,memo=false", "not an option"),
        ("--route wasm", "`contract=` is missing"),
        ("--route wasm,contract=$BOB,contract=$TOKEN", "given twice"),
        ("--route unmetered,type-url=/cosmos.authz.v1beta1.MsgGrant", "cannot be unmetered"),
        ("--route gov --limit calls=1", "`per=` is missing"),
        ("--route gov --limit calls=1,per=0s", "a window is 1 to"),
        ("--route gov --expires 30", "a height is block:N"),
        ("--route gov --expires 2030-01-02", "a time and a zone"),
        ("--route gov --expires 9999-01-01T00:00:00Z", "1970 to 2554"),
        ("--route gov --lanes 0", "1 to 1024 lanes"),
        ("--route gov --label \"$(printf 'a\\tb')\"", "control characters"),
        ("--route gov --auth-contract $TOKEN", "one credential"),
        ("--guardian 0s", "a guardian's delay"),
        ("--full-access --daily 1uatom", "cannot be used with"),
        ("--full-access --guardian 7d", "cannot be used with"),
        ("--guardian 7d --expires 1d", "cannot be used with"),
        (
            r#"--permission '{"limited":{"permissioned_routes":[{"bank":{"to":[]}}]}}'"#,
            "unknown field",
        ),
    ] {
        let run = it.run(&format!("subkey msg add --address $PHONE {flags}"));
        run.assert_bad_input(cause);
        assert_eq!(run.stdout, "");
    }
}

#[test]
fn other_bad_input_names_its_cause() {
    let it = Session::new();
    for (command, cause) in [
        ("msg swap 1", "name a credential"),
        ("msg send ${BOB}x 1uatom", "not a bech32 address"),
        ("msg send $BOB 0uatom", "zero coin"),
        ("msg hand-over --ethereum 0x7E5f4552091a69125d5dfcb7b8c2659029395bdf", "wrong checksum"),
        ("msg hand-over --threshold 1 --member address:$BOB", "has to sign"),
        (&format!("msg create --salt {}", "s".repeat(65)), "64 bytes at most"),
        (r#"msg execute '{"bank":{"burn":{"amount":[],"memo":"x"}}}'"#, "ignore the field `memo`"),
        ("msg execute []", "no message"),
        (
            r#"explain '{"guardian":{"delay_seconds":"7d"}}'"#,
            "guardian.delay_seconds: invalid type",
        ),
        ("msg registry params", "name a parameter"),
        ("address --registry $REGISTRY --creator $BOB --checksum ab", "64 hex digits"),
        ("query dry-run '{\"prune\":{}}'", "--key is needed"),
        (
            "explain '{\"relay\":{\"request\":\"e30=\",\"proof\":{\"ed25519\":\"\"}}}'",
            "cannot be read",
        ),
        ("explain - < /dev/zero", "larger than 8 MiB"),
    ] {
        it.run(&format!("subkey {command}")).assert_bad_input(cause);
    }
}

#[test]
fn a_closed_pipe_is_no_failure() {
    let it = Session::new();
    for command in ["completions zsh", "msg add --address $BOB --full-access", "msg add --help"] {
        let (reader, writer) = io::pipe().unwrap();
        drop(reader);
        let mut shell = it.shell(&format!("subkey {command}"));
        shell.stdout(Stdio::from(writer.try_clone().unwrap())).stderr(writer);
        assert!(shell.status().unwrap().success(), "{command}");
    }
}
