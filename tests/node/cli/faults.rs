//! Nodes that are down, slow, elsewhere, pruned, without an index, or lose an answer.

use std::{
    net::TcpListener,
    sync::atomic::{AtomicBool, Ordering},
};

use serde_json::{Value, json};

use super::Shell;
use crate::support::proxy::{self, error};

const PAY: &str = "subkey send $BOB 7uatom $AS_ALICE --yes --json";

#[test]
fn a_lost_answer_pays_once() {
    let shell = Shell::with_account("cli lost");
    let deaf =
        proxy::start(|method, node| Some(node()).filter(|_| !method.starts_with("broadcast")));
    assert!(shell.text(&format!("{PAY} --node {deaf}")).contains(r#""status":"done""#));
    assert_eq!(shell.paid_to_bob(), 7);

    let is_first = AtomicBool::new(true);
    let swallows_one = proxy::start(move |method, node| {
        (!method.starts_with("broadcast") || !is_first.swap(false, Ordering::SeqCst)).then(node)
    });
    shell.text(&format!("{PAY} --node {swallows_one}"));
    assert_eq!(shell.paid_to_bob(), 14);

    let is_gone = AtomicBool::new(false);
    let dies = proxy::start(move |method, node| {
        let answer = (!is_gone.load(Ordering::SeqCst)).then(node);
        is_gone.fetch_or(method.starts_with("broadcast"), Ordering::SeqCst);
        answer.filter(|_| !method.starts_with("broadcast"))
    });
    let said =
        shell.fails(&format!("{PAY} --node {dies} --timeout 10s"), 3, "look with `subkey tx ");
    let said: Value = serde_json::from_str(&said).unwrap();
    assert_eq!(said["status"], "unknown");
    assert_eq!(shell.json(&format!("subkey tx {}", said["tx"]))["status"], "done");
    assert_eq!(shell.paid_to_bob(), 21);
    shell.fails(&format!("subkey tx {}", "AB".repeat(32)), 3, "in none of its blocks");
}

#[test]
fn each_fault_of_a_node_is_named() {
    let shell = Shell::with_account("cli faults");
    let silent = TcpListener::bind("127.0.0.1:0").unwrap();
    let closed = TcpListener::bind("127.0.0.1:0").unwrap().local_addr().unwrap();
    let with_status =
        |pointer: &'static str, value: Value, refusing: &'static [&str], why: &'static str| {
            proxy::start(move |method, node| match method {
                "status" => {
                    let mut status = node();
                    *status.pointer_mut(pointer).unwrap() = value.clone();
                    Some(status)
                }
                method if refusing.contains(&method) => error(why),
                _ => Some(node()),
            })
        };
    let elsewhere = with_status("/result/node_info/network", json!("other-1"), &[], "");
    let behind = with_status("/result/sync_info/catching_up", json!(true), &[], "");
    let no_index = "transaction indexing is disabled";
    let no_index = with_status(
        "/result/node_info/other/tx_index",
        json!("off"),
        &["tx", "tx_search"],
        no_index,
    );
    let gone = "height 3 is not available, lowest height is 9";
    let pruned =
        with_status("/result/sync_info/earliest_block_height", json!("9"), &["header"], gone);
    let full = proxy::start(|method, node| {
        if method.starts_with("broadcast") { error("mempool is full") } else { Some(node()) }
    });
    let website = proxy::start(|_, _| Some(json!("welcome")));

    for (node, cause) in [
        (format!("http://{closed}"), "is down"),
        (format!("http://{} --timeout 1s", silent.local_addr().unwrap()), "too slow"),
        (format!("{elsewhere} --profile dev"), "is on chain other-1"),
        (behind, "catching up"),
        (full, "mempool is full"),
        (website, "does not answer as a CometBFT RPC"),
    ] {
        shell.fails(&format!("{PAY} --node {node}"), 3, cause);
    }
    shell.fails(&format!("{PAY} --node localhost:26657"), 2, "not an http or https address");
    assert_eq!(shell.paid_to_bob(), 0);

    shell.fails(&format!("subkey account history --node {no_index}"), 3, "no transaction index");
    shell.text(&format!("{PAY} --node {no_index}"));
    let found = shell.json(&format!("subkey account list $AS_ALICE --node {no_index}"));
    assert_eq!(found["accounts"].as_array().unwrap().len(), 1);
    assert!(
        shell
            .fails(&format!("subkey account history --node {pruned}"), 0, "pruned before block 9")
            .contains("execute")
    );
}
