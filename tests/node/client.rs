//! The TypeScript client's tests that need a node.

use subkey_devnet::{Devnet, Relayer};

use crate::support::{
    ordinary::*,
    programs::{self, npm_run_with},
    *,
};

fn npm_run(script: &str, devnet: &Devnet) {
    npm_run_with(script, devnet, &[]);
}

#[test]
fn the_typescript_client_works_on_a_node() {
    npm_run("test:chain", devnet());
}

#[test]
fn senders_work_with_an_app_side_mempool_and_without_unordered_transactions() {
    let mut devnet = start_devnet();
    reconfigure(&mut devnet, &[APP_MEMPOOL]);
    npm_run("test:senders", &devnet);

    let ordered_only = ("app.toml", "[mempool]", "[subkey]\nunordered = false\n\n[mempool]");
    reconfigure(&mut devnet, &[ordered_only]);
    npm_run_with("test:senders", &devnet, &[("SUBKEY_UNORDERED", "false")]);
}

/// Every block needs both validators' votes, so a disagreement would stop the chain.
#[test]
fn two_validators_agree_on_ordinary_transactions_and_pruning_across_a_restart() {
    let devnet = start_devnet();
    let mut peer = devnet.add_validator().unwrap();
    let account = Account::on(&devnet, "consensus");
    account.spend_for_seconds(5);
    npm_run("test:ordinary", &devnet);
    account.await_pruning();

    account.expect(send("bob", "1uatom"), "ok");
    peer.restart().unwrap();
    npm_run("test:ordinary", &devnet);
    assert_eq!(account.entries(1), 2, "only the daily entries are left");
    let height = devnet.client.height().unwrap() + 2;
    assert_eq!(peer.client.app_hash(height).unwrap(), devnet.client.app_hash(height).unwrap());
}

#[test]
fn the_client_sends_through_a_relayer() {
    let devnet = start_stock_devnet();
    let relayer = programs::relayer(&devnet, "client", 1, &Relayer::NEW_ACCOUNTS);
    npm_run_with("test:relayer", &devnet, &[("SUBKEY_RELAYER", &relayer.url)]);
}
