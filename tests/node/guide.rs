//! docs/guides/offline.md and then docs/guides/wallets.md, run as written.

use std::os::unix::fs::symlink;
use std::{fs, path::Path};

use serde_json::{Value, json};
use subkey_devnet::{Wallet, shell_quote};

use crate::devnet_command::{root, run_script};
use crate::pages::shell_blocks;
use crate::support::{artifacts, devnet};

/// What the guide takes as given: the two programs, and three wallets in the keyring.
fn preamble(folder: &Path) -> String {
    let mut script = format!(
        "cd {}\nsubkey() {{ {} \"$@\"; }}\nwasmd() {{ sh {} \"$@\"; }}\n",
        shell_quote(folder),
        shell_quote(&crate::support::programs::SUBKEY),
        shell_quote(&devnet().info().binary),
    );
    for name in ["ALICE", "PHONE", "BOB"] {
        let Wallet { address, secret, .. } = wallet(name);
        let secret = cosmwasm_std::to_hex(secret);
        script += &format!("wasmd keys import-hex guide-{name} {secret}\n{name}={address}\n");
    }
    script
}

fn wallet(name: &str) -> Wallet {
    Wallet::named(&format!("guide/{name}"))
}

#[test]
fn the_guide_deploys_pays_migrates_and_upgrades_a_wallet() {
    let client = &devnet().client;
    let [alice, phone, bob] = ["ALICE", "PHONE", "BOB"].map(|name| wallet(name).address);
    client.fund(&[(&alice, "2000000ustake,1000uatom"), (&phone, "1ustake")]).unwrap();
    let folder = tempfile::tempdir().unwrap();
    symlink(artifacts(), folder.path().join("artifacts")).unwrap();

    let guide = ["docs/guides/offline.md", "docs/guides/wallets.md"]
        .map(|page| fs::read_to_string(root().join(page)).unwrap())
        .concat();
    let commands: String = shell_blocks(&guide).map(|(commands, _)| commands).collect();
    let report = r#"wasmd query wasm contract $ACCOUNT; echo "$ACCOUNT $NEW_CODE $ACCOUNT_CODE""#;
    let (status, printed, complaints) =
        run_script(&format!("{}{commands}\n{report}", preamble(folder.path())));
    assert!(status.success(), "{printed}\n{complaints}");

    let [.., contract, names] = printed.lines().collect::<Vec<_>>()[..] else {
        panic!("{printed}")
    };
    let [account, new_code, old_code] = names.split(' ').collect::<Vec<_>>()[..] else {
        panic!("{names}")
    };
    let contract: Value = serde_json::from_str(contract).unwrap();
    assert_ne!(new_code, old_code);
    assert_eq!(contract["contract_info"]["code_id"], new_code);

    let balance = |of: &str| client.balance(of, "uatom").unwrap();
    assert_eq!(
        [balance(&bob), balance(&phone), balance(account), balance(&alice)],
        [110, 2, 418, 470]
    );
    let state = client.query_contract(account, &json!({"account": {}})).unwrap();
    assert_eq!((&state["sub_key_count"], &state["ante_hook"]), (&json!(3), &json!(true)));
    let refusal = "key 1 asked for 60uatom with 40 of 100 left";
    assert!(guide.contains(refusal) && printed.contains(refusal), "{printed}");
    assert!(printed.contains(r#""refusal":null"#), "{printed}");
}
