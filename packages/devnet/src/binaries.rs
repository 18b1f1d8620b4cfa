//! Builds the chain's programs from packages/chain.

use std::{
    path::{Path, PathBuf},
    process::{Command, Stdio},
};

use anyhow::{Context, Result, ensure};

pub const GO_HELP: &str = "install Go 1.25 or later (https://go.dev/dl) and a C compiler";

const WASMD: &str = "github.com/CosmWasm/wasmd/cmd/wasmd";

#[derive(Clone)]
pub struct Binaries {
    pub wasmd: PathBuf,
}

pub fn has_go() -> bool {
    Command::new("go").arg("version").output().is_ok_and(|output| output.status.success())
}

/// Takes a second or two when nothing has changed.
pub fn build_chain() -> Result<Binaries> {
    ensure!(has_go(), "the devnet needs Go, which is not on PATH: {GO_HELP}");
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).ancestors().nth(2).context("no workspace")?;
    let wasmd = root.join("target/chain/wasmd");
    if !wasmd.exists() {
        eprintln!("building wasmd; the first time takes about 8 minutes and 4 GB on two cores");
    }
    let status = Command::new("go")
        .args(["build", "-buildvcs=false", "-o"])
        .arg(&wasmd)
        .arg(WASMD)
        .current_dir(root.join("packages/chain"))
        .stdout(Stdio::null())
        .status()?;
    ensure!(status.success(), "`go build` of wasmd failed; {GO_HELP}");
    Ok(Binaries { wasmd })
}
