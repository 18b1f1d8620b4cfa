//! `cargo xtask bench`.

use anyhow::{Result, ensure};

use crate::process::{Run, announce, cargo_on_workspace};
use crate::workspace::Workspace;
use crate::{client, go, npm, old_node, wasm};

pub fn run(workspace: &Workspace) -> Result<()> {
    // The relayer is compared with the client's `Payer`.
    if go::is_installed() {
        ensure!(npm::can_test()?, "{}", npm::MISSING);
        client::PACKAGE.obtain()?;
    }
    let toolchain = wasm::Toolchain::obtain()?;
    wasm::build(workspace, &toolchain)?;
    wasm::build_fixtures(workspace, &toolchain)?;
    announce("measuring gas; this takes a few minutes");
    // Gas does not depend on the host's optimisation, so the tests' build serves.
    let mut bench = cargo_on_workspace("test");
    bench.env_remove(old_node::STOCK_WASMD);
    bench.args(["--bench", "gas"]).env("SUBKEY_WASM", workspace.artifacts()).run()
}
