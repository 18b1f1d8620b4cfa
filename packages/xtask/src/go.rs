//! The Go toolchain, and the checks on packages/chain.

use std::process::Command;

use anyhow::{Result, ensure};

use crate::process::{Run, announce, command};
use crate::{install, workspace};

pub const MISSING: &str =
    "Go is not on PATH: install Go 1.25 or later (https://go.dev/dl) and a C compiler";

pub fn is_installed() -> bool {
    command("go").arg("version").succeeds()
}

/// Whether the checks that need Go can run. CI may not skip them.
pub fn can_test() -> Result<bool> {
    let installed = is_installed();
    ensure!(installed || !install::in_ci(), "CI=true, so the node suite must run, but {MISSING}");
    Ok(installed)
}

pub fn check() -> Result<()> {
    announce("gofmt, go vet and go test");
    let unformatted = in_chain("gofmt").args(["-l", "."]).read()?;
    ensure!(unformatted.is_empty(), "run `gofmt -w packages/chain`; it changes:\n{unformatted}");
    in_chain("go").args(["vet", "./..."]).run()?;
    in_chain("go").args(["test", "./..."]).run()
}

fn in_chain(program: &str) -> Command {
    let mut command = command(program);
    command.current_dir(workspace::root().join("packages/chain"));
    command
}
