//! The Go toolchain, and the checks on packages/chain.

use std::process::{Child, Command, Stdio};

use anyhow::{Result, ensure};

use crate::install;
use crate::process::{Run, announce, command, root};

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

/// Fills Go's cache in the background. Dropping it stops that.
pub struct HeadStart(Child);

impl HeadStart {
    /// Any error comes up again in the step that needs the build.
    pub fn begin() -> Option<Self> {
        let mut go = in_chain("go");
        go.args(["build", "-buildvcs=false", "github.com/CosmWasm/wasmd/cmd/wasmd", "./..."]);
        go.stdout(Stdio::null()).stderr(Stdio::null()).spawn().ok().map(Self)
    }

    pub fn finish(mut self) {
        self.0.wait().ok();
    }
}

impl Drop for HeadStart {
    fn drop(&mut self) {
        self.0.kill().and_then(|()| self.0.wait()).ok();
    }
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
    command.current_dir(root().join("packages/chain"));
    command
}
