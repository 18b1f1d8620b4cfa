//! `cargo xtask old-node`: the node suite's main flows on stock wasmd 0.53.

use std::path::PathBuf;

use anyhow::{Context, Result, ensure};

use crate::process::{Run, announce, cargo_on_workspace, command};
use crate::workspace::Workspace;
use crate::{go, wasm};

/// packages/devnet runs the wasmd at this path, and builds none.
pub const STOCK_WASMD: &str = "SUBKEY_STOCK_WASMD";

/// Filters on the names of tests.
const FLOWS: [&str; 10] = [
    "flows::",
    "ibc::",
    // The table for a limited key lists the modules of 0.61.
    "odd_messages::the_node_reads",
    "old_node::",
    "relayed::",
    "routes::",
    "rules::",
    "scenarios::",
    "trading::",
    "wallet::",
];
const LEFT_OUT: [&str; 2] = [
    // It expects x/protocolpool. tests/node/old_node.rs has the older gift to the community pool.
    "routes::staking_and_distribution",
    // It needs the Subkey module.
    "trading::by_ordinary_transactions",
];

pub fn run(workspace: &Workspace) -> Result<()> {
    ensure!(go::is_installed(), "wasmd is built from source, but {}", go::MISSING);
    let toolchain = wasm::Toolchain::obtain()?;
    let wasmd = build_wasmd(workspace)?;
    wasm::build(workspace, &toolchain)?;
    wasm::build_fixtures(workspace, &toolchain)?;

    let suite = || {
        let mut test = cargo_on_workspace("test");
        test.args(["--test", "node", "--", "--include-ignored"]).args(FLOWS);
        for name in LEFT_OUT {
            test.args(["--skip", name]);
        }
        test.env("SUBKEY_WASM", workspace.artifacts()).env(STOCK_WASMD, &wasmd);
        test
    };
    announce("the node suite's main flows, on wasmd 0.53");
    // A filter that matches nothing passes, so a renamed file would drop out unnoticed.
    let listed = suite().arg("--list").read()?;
    for flow in FLOWS {
        ensure!(listed.lines().any(|test| test.starts_with(flow)), "no node test is in {flow}");
    }
    suite().run()?;
    announce("passed");
    Ok(())
}

fn build_wasmd(workspace: &Workspace) -> Result<PathBuf> {
    announce("building wasmd 0.53; the first time takes about 8 minutes on two cores");
    let wasmd = workspace.target.join("old-node/wasmd");
    command("go")
        .args(["build", "-buildvcs=false", "-o"])
        .arg(&wasmd)
        .arg("github.com/CosmWasm/wasmd/cmd/wasmd")
        .current_dir(workspace.root.join("packages/old-node"))
        .run()
        .context("cannot build wasmd 0.53, which needs Go 1.25 or later and a C compiler")?;
    Ok(wasmd)
}
