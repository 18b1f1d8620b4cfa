//! Profiles and wallets, which need no node.

use serde_json::{Value, json};

use crate::session::Session;

/// BIP-39's own test mnemonic.
const WORDS: &str =
    "abandon abandon abandon abandon abandon abandon abandon abandon abandon abandon abandon about";

fn at_home(commands: &str) -> String {
    format!("export SUBKEY_HOME=$PWD/home; umask 077; echo 'long enough' > phrase\n{commands}")
}

#[test]
fn a_wallet_has_the_address_of_other_wallets_and_keeps_no_secret_in_the_clear() {
    let it = Session::new();
    let import = |name: &str, words: &str| {
        format!("echo '{words}' | subkey wallet import {name} --passphrase-file phrase")
    };
    it.text(&at_home(&import("main", &WORDS.to_uppercase())));
    let address = it.text(&at_home("subkey wallet address main --prefix cosmos"));
    assert_eq!(address, "cosmos19rl4cm2hmr8afy4kldpxz3fka4jguq0auqdal4\n");
    let file = it.read("home/wallets/main.json");
    let secret =
        cosmwasm_std::from_hex("c4a48e2fce1481cd3294b4490f6678090ea98d3d0e5cd984558ab0968741b104")
            .unwrap();
    assert!(!file.contains(&cosmwasm_std::to_base64(secret)[..40]) && !file.contains("abandon"));
    assert!(it.text("ls -l home/wallets/main.json").starts_with("-rw-------"));

    it.run(&at_home(&import("main", WORDS))).assert_bad_input("never overwritten");
    it.run(&at_home(&import("../up", WORDS))).assert_bad_input("a name has");
    it.run(&at_home(&import("typo", &WORDS.replace("about", "abandon"))))
        .assert_bad_input("checksum");
    let words = it.text(&at_home("subkey wallet new fresh --passphrase-file phrase"));
    assert_eq!(words.split(' ').count(), 24);
    it.text(&at_home(&import("again", &words)));
    let [fresh, again] = ["fresh", "again"]
        .map(|name| it.text(&at_home(&format!("subkey wallet address {name} --prefix a"))));
    assert_eq!(fresh, again);
    it.run(&at_home("subkey wallet remove main < /dev/null")).assert_bad_input("--yes");
    it.text(&at_home("subkey wallet remove main --yes"));
    assert_eq!(it.text("ls home/wallets"), "again.json\nfresh.json\n");
}

#[test]
fn a_profile_comes_from_a_chain_file_and_a_later_version_is_not_misread() {
    let it = Session::new();
    let fees = json!({"fee_tokens": [{"denom": "ujuno", "low_gas_price": 1e-9, "average_gas_price": 2.5e-7}]});
    let rpc = json!({"rpc": [{"address": "https://rpc.example.com/token", "provider": "x"}]});
    it.write(
        "chain.json",
        &json!({"chain_name": "juno", "chain_id": "juno-1", "fees": fees, "apis": rpc}),
    );
    let said = it.text(&at_home("subkey profile add juno --chain-file chain.json; subkey profile set juno --account $ACCOUNT"));
    assert!(!said.contains("token"), "{said}");
    let listed: Value =
        serde_json::from_str(&it.text(&at_home("subkey profile list --json"))).unwrap();
    let juno = &listed["profiles"]["juno"];
    assert_eq!(
        json!([listed["default"], juno["chain_id"], juno["gas_price"]]),
        json!(["juno", "juno-1", "0.00000025ujuno"])
    );
    assert!(juno["account"].is_string());

    for (command, cause) in [
        ("subkey profile add juno --chain-file chain.json", "exists"),
        ("subkey profile set juno --gas-price 1e-7ujuno", "a gas price is"),
        ("subkey profile set juno --gas-price 0,025ujuno", "a gas price is"),
        ("subkey profile set juno --registry nowhere", "bech32"),
        ("subkey profile use other", "there is no profile"),
        (r#"echo '{"version":2}' > home/profiles/juno.json; subkey key list"#, "version 2"),
    ] {
        it.run(&at_home(command)).assert_bad_input(cause);
    }
    it.run(&at_home("subkey profile remove juno; subkey key list")).assert_bad_input("--node");
}
