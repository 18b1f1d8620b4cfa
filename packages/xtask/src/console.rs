//! `cargo xtask console`: the web console, as a folder that any static host can serve.

use std::fs::{self, File};

use anyhow::{Result, ensure};

use crate::npm::{self, Package};
use crate::workspace::Workspace;
use crate::{client, wasm};

pub const PACKAGE: Package =
    Package { folder: "packages/console", outputs: &["dist", "dist-game"] };

pub fn run(workspace: &Workspace) -> Result<()> {
    ensure!(npm::is_installed(), "the console needs Node, but {}", npm::MISSING);
    build(workspace, &wasm::Toolchain::obtain()?)?;
    println!("The console is in {}/dist, which any static host can serve.", PACKAGE.folder);
    Ok(())
}

pub fn build(workspace: &Workspace, toolchain: &wasm::Toolchain) -> Result<()> {
    // Several devnets may start at once, and neither wasm-opt nor npm takes turns by itself.
    fs::create_dir_all(&workspace.target)?;
    let turn = File::create(workspace.target.join("console.lock"))?;
    turn.lock()?;
    wasm::build_explain(workspace, toolchain, &PACKAGE.path().join("generated/explain.wasm"))?;
    client::PACKAGE.build(&[])?;
    PACKAGE.build(&[&client::PACKAGE])
}

/// Everything but the tests in a browser, which tests/node/console.rs starts.
pub fn check() -> Result<()> {
    PACKAGE.check()
}
