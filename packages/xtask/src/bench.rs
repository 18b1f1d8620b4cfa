//! `cargo xtask bench`.

use anyhow::Result;

use crate::process::{Run, announce, cargo_on_workspace};
use crate::wasm;
use crate::workspace::Workspace;

pub fn run(workspace: &Workspace) -> Result<()> {
    let toolchain = wasm::Toolchain::obtain()?;
    wasm::build(workspace, &toolchain)?;
    wasm::build_fixtures(workspace, &toolchain)?;
    announce("measuring gas; this takes a few minutes");
    // Gas does not depend on the host's optimisation, so the tests' build serves.
    let mut bench = cargo_on_workspace("test");
    bench.args(["--bench", "gas"]).env("SUBKEY_WASM", workspace.artifacts()).run()
}
