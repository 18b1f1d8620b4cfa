//! `cargo xtask bench`: gas on cosmwasm-vm and on a node, as the tables of docs/reference/performance.md.
//!
//! It fails if a target is missed. Gas is counted, so a busy machine changes only the relayer's figures.
#![allow(dead_code, unused_imports, reason = "the test suites' helpers are used only in part")]
#![allow(
    clippy::duplicate_mod,
    reason = "both suites build their messages for their own addresses"
)]

#[path = "../node/support/mod.rs"]
mod node;
mod on_node;
mod on_vm;
mod relayer;
mod report;
#[path = "../suite/support/mod.rs"]
mod support;
mod swap;

use std::process::ExitCode;

fn main() -> ExitCode {
    let mut report = report::Report::default();
    on_vm::run(&mut report);
    if subkey_devnet::has_go() {
        on_node::run(&mut report);
        swap::run(&mut report);
        relayer::run(&mut report);
    } else {
        eprintln!("skipped the figures from a node: {}", subkey_devnet::GO_HELP);
    }
    report.finish()
}
