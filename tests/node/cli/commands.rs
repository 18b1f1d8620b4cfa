//! Each command, by each kind of key and path.

use std::{
    io::{BufRead, BufReader},
    process::Stdio,
};

use serde_json::{Value, json};

use super::Shell;
use crate::support::*;

/// `owner` is the flags of key 0, and `master` its credential. Key 1 has `holder` and signs by `key`.
fn every_command(shell: &Shell, [master, owner]: [&str; 2], [holder, key]: [&str; 2]) {
    let token = json!({"name": "Gold", "symbol": "GOLD", "decimals": 6, "initial_balances": []});
    let token = devnet()
        .client
        .instantiate(&shell.wallet("phone"), store_fixture("cw20_base"), &token)
        .unwrap();
    let registry = shell.json("subkey deploy --wasm $ARTIFACTS --node $NODE --deposit 7ustake $AS_ALICE")["registry"].take();
    shell.text(&format!(
        "subkey profile add dev --node $NODE --registry {registry} --gas-price 0.001uatom"
    ));
    let created = shell.json(&format!("subkey account create --funds 5ATOM {master} $AS_ALICE"));

    let terms = format!(
        "--route bank --route wasm,contract={token} --daily 1.5ATOM,9cw20:{token} --expires 2w"
    );
    assert_eq!(
        shell.json(&format!("subkey key add {holder} {terms} {owner}"))["sub_key_number"],
        1
    );
    assert_eq!(shell.json(&format!("subkey send $BOB 1ATOM {key}"))["status"], "done");
    let refusal =
        shell.fails(&format!("subkey send $BOB 1ATOM {key} --yes --json"), 1, "allowance_exceeded");
    assert_eq!(serde_json::from_str::<Value>(&refusal).unwrap()["code"], "allowance_exceeded");
    let approve = r#"'{"increase_allowance":{"spender":"'$BOB'","amount":"4"}}'"#;
    shell.json(&format!("subkey call {token} {approve} {key}"));
    shell.fails(
        &format!(r#"subkey call {token} '{{"burn":{{"amount":"1"}}}}' {key} --yes"#),
        1,
        "cost nothing",
    );

    let stored = || shell.json("subkey key list")["keys"][1].clone();
    let mut expected = stored()["permission"].take();
    shell.fails(
        &format!("subkey key edit 1 --daily 3ATOM {owner} --yes"),
        0,
        "wider: the daily allowance of uatom rises",
    );
    expected["limited"]["daily_spendable_allowance"][0]["amount"] = json!("3000000");
    assert_eq!(
        (&stored()["permission"], &stored()["spendable"][1]["remaining"]),
        (&expected, &json!("5"))
    );
    shell.json(&format!("subkey submit \"$(subkey msg send $BOB 1000000uatom)\" {key}"));
    assert_eq!(shell.paid_to_bob(), 2_000_000);

    let found = shell.json(&format!("subkey account list {key}"))["accounts"].take();
    assert_eq!(
        json!([found[0]["account"], found[0]["sub_key_number"], found[1]]),
        json!([created["account"], 1, null])
    );
    let shown = shell.text("subkey account show");
    assert!(
        shown.contains("3000000uatom (3 ATOM)") && shown.contains("more is released at"),
        "{shown}"
    );
    shell.json(&format!("subkey key delete 1 {owner}"));
    shell.fails(&format!("subkey send $BOB 1uatom {key} --yes"), 1, "unknown_key");
    shell.json(&format!("subkey key add {holder} --preset vote {owner}"));
    shell.json(&format!("subkey key revoke-all {owner}"));
    assert_eq!(stored(), Value::Null);

    let history = shell.json("subkey account history --limit 100")["events"].take();
    let count =
        |action| history.as_array().unwrap().iter().filter(|it| it["action"] == action).count();
    assert_eq!(
        [count("add_sub_key"), count("delete_sub_key"), count("revoke_limited_keys")],
        [3, 1, 1]
    );
    assert!(shell.text("subkey account history --limit 1 --page 2").contains("add_sub_key"));
    shell.fails("subkey account history --page 9", 2, "no such page");
    shell.json(&format!("subkey account destroy --refund-to $BOB {owner}"));
    assert!(shell.paid_to_bob() > 4_900_000);
    assert!(shell.text("subkey account show").contains("it is destroyed"));
}

#[test]
fn with_address_keys() {
    every_command(&Shell::new("cli address"), ["", "$AS_ALICE"], ["--address $PHONE", "$AS_PHONE"]);
}

#[test]
fn with_signing_keys_that_are_relayed() {
    let shell = Shell::new("cli relayed");
    shell.text(
        "subkey credential $AS_ALICE > alice.json; subkey keygen bot.key --kind ed25519 > bot.json",
    );
    let bot = ["--credential bot.json", "--secret-file bot.key --payer-file phone.key"];
    every_command(&shell, ["--credential alice.json", "$AS_ALICE"], bot);
}

/// The module serves only the devnet's own registry, so this one deploys none.
#[test]
fn with_signing_keys_in_ordinary_transactions() {
    let shell = Shell::with_account("cli ordinary");
    shell.text(
        "subkey keygen bot.key --kind ed25519 > bot.json; subkey keygen boss.key > boss.json",
    );
    shell.json("subkey key add --credential boss.json --full-access $AS_ALICE");
    shell.fails("subkey key revoke-all --secret-file boss.key --yes", 2, "--payer");
    shell.json("subkey submit \"$(subkey msg ante-hook on)\" $AS_ALICE");
    let add = "subkey key add --credential bot.json --route bank --daily 9uatom --fee-allowance 9000ustake";
    assert_eq!(shell.json(&format!("{add} --secret-file boss.key"))["sub_key_number"], 2);
    shell.json("subkey send $BOB 9uatom --secret-file bot.key");
    shell.fails("subkey send $BOB 1uatom --secret-file bot.key --yes", 1, "allowance_exceeded");
    shell.json("subkey key delete 2 --secret-file boss.key");
    assert_eq!(shell.paid_to_bob(), 9);
}

#[test]
fn nothing_is_sent_unasked_and_another_program_can_sign() {
    let shell = Shell::with_account("cli asks");
    shell.fails("subkey send $BOB 1.5ATOM $AS_ALICE", 2, "1500000uatom (1.5 ATOM)");
    shell.fails("subkey send $BOB 1.5ATOM $AS_ALICE", 2, "add --yes");
    shell.fails("subkey send $BOB 1.5OSMO $AS_ALICE --yes", 2, "no unit");
    shell.fails(
        "subkey send cosmos19rl4cm2hmr8afy4kldpxz3fka4jguq0auqdal4 1uatom $AS_ALICE --yes",
        2,
        "wasm1",
    );
    shell.fails(
        "subkey key add --address $PHONE --route bank --daily 1uatmo $AS_ALICE",
        2,
        "knows no uatmo",
    );
    shell.fails("subkey account show $BOB", 2, "not a Subkey account");
    assert_eq!(shell.paid_to_bob(), 0);

    shell.text(
        "subkey send $BOB 3uatom --generate-only --from $ALICE > unsigned.json
         wasmd keys import-hex cli-asks $(cut -d ' ' -f 2 alice.key)
         wasmd tx sign unsigned.json --from cli-asks --sign-mode amino-json > signed.json
         wasmd tx broadcast signed.json | wasmd query wait-tx",
    );
    assert_eq!(shell.paid_to_bob(), 3);
}

#[test]
fn protobuf_names_come_from_the_node_and_a_label_stays_text() {
    let shell = Shell::with_account("cli names");
    let rules = [rule("delegator_address", "sender"), rule("amount", "spent_coin")];
    let route = json!({"message": {"type_url": "/cosmos.staking.v1beta1.MsgCancelUnbondingDelegation", "rules": rules}});
    let permission = limited(json!([route]), "9ustake");
    shell.json(&format!(
        "subkey key add --address $PHONE --permission '{permission}' --label 'a\u{202e}b' $AS_ALICE"
    ));
    let shown = shell.text("subkey key list");
    assert!(shown.contains("delegator_address") && !shown.contains('\u{202e}'), "{shown}");
}

#[test]
fn a_guardians_proposal_raises_an_alarm() {
    let shell = Shell::with_account("cli alarm");
    shell.json("subkey key add --address $PHONE --guardian 1w $AS_ALICE");
    let mut watcher = shell.command("exec \"$SUBKEY\" account history --follow");
    let mut watcher = watcher.stdout(Stdio::piped()).spawn().unwrap();
    let mut lines = BufReader::new(watcher.stdout.take().unwrap()).lines().map(Result::unwrap);
    assert!(
        lines.next().unwrap().starts_with("add_sub_key")
            && lines.next().unwrap().contains("guardian")
    );
    shell.json("subkey submit \"$(subkey msg propose-recovery --address $BOB)\" $AS_PHONE");
    let alarm = lines.next().unwrap();
    let shown = shell.text("subkey account show");
    shell.text(&format!("{} $AS_ALICE --yes", shown.split_once("To stop it: ").unwrap().1.trim()));
    let next = lines.next().unwrap();
    watcher.kill().unwrap();
    watcher.wait().unwrap();
    assert!(
        alarm.starts_with("ALARM: propose_recovery") && next.starts_with("cancel_recovery"),
        "{alarm}\n{next}"
    );
    assert_eq!(shell.json("subkey account show")["warnings"], json!([]));

    let account = shell.json("subkey account show")["account"].take();
    let hand_over = json!({"wasm": {"update_admin": {"contract_addr": account, "admin": shell.wallet("bob").address}}});
    shell.json(&format!("subkey submit '{}' $AS_ALICE", execute([hand_over])));
    assert!(shell.text("subkey account show").contains("is its wasm admin"));
}

#[test]
fn a_revocation_avoids_the_sequence_that_a_thief_shares() {
    let shell = Shell::with_account("cli revoke");
    shell.text("subkey credential $AS_PHONE > phone.json; subkey keygen boss.key > boss.json");
    for name in ["phone", "boss"] {
        shell.json(&format!("subkey key add --credential {name}.json --full-access $AS_ALICE"));
    }
    shell.json("subkey submit \"$(subkey msg ante-hook on)\" $AS_ALICE");
    let own_address = format!("{} pays", shell.wallet("phone").address);
    shell.fails("subkey key revoke-all $AS_PHONE --yes", 0, &own_address);
    shell.fails("subkey key revoke-all --secret-file boss.key --yes", 0, "use --payer");
}
