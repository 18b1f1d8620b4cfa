//! Builds the chain's programs from packages/chain.

use std::{
    env,
    path::{self, Path, PathBuf},
    process::{Command, Stdio},
    sync::{Mutex, PoisonError},
};

use anyhow::{Context, Result, ensure};

pub const GO_HELP: &str = "install Go 1.25 or later (https://go.dev/dl) and a C compiler";

const WASMD: &str = "github.com/CosmWasm/wasmd/cmd/wasmd";
const STOCK_WASMD: &str = "SUBKEY_STOCK_WASMD";

#[derive(Clone)]
pub struct Binaries {
    pub wasmd: PathBuf,
    /// wasmd's node with the Subkey module.
    pub subkeyd: PathBuf,
}

pub fn has_go() -> bool {
    Command::new("go").arg("version").output().is_ok_and(|output| output.status.success())
}

/// The programs to run, and whether the node has the module. Another wasmd never has it.
pub(crate) fn choose(module: bool) -> Result<(Binaries, bool)> {
    let Some(wasmd) = env::var_os(STOCK_WASMD).filter(|path| !path.is_empty()) else {
        return Ok((build_chain()?, module));
    };
    // The launcher is run from any folder.
    let wasmd = path::absolute(wasmd)?;
    ensure!(wasmd.is_file(), "{STOCK_WASMD} names {}, which is not a file", wasmd.display());
    eprintln!("{STOCK_WASMD} is set: running {}, without the Subkey module", wasmd.display());
    Ok((Binaries { subkeyd: wasmd.clone(), wasmd }, false))
}

/// Takes a second or two when nothing has changed.
pub fn build_chain() -> Result<Binaries> {
    // Threads that start a devnet each must not write one file at once.
    static BUILDING: Mutex<()> = Mutex::new(());
    let _turn = BUILDING.lock().unwrap_or_else(PoisonError::into_inner);
    ensure!(has_go(), "the devnet needs Go, which is not on PATH: {GO_HELP}");
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).ancestors().nth(2).context("no workspace")?;
    let folder = root.join("target/chain");
    let (wasmd, subkeyd) = (folder.join("wasmd"), folder.join("subkeyd"));
    std::fs::create_dir_all(&folder)?;
    if !wasmd.exists() {
        eprintln!("building wasmd; the first time takes about 8 minutes and 4 GB on two cores");
    }
    let status = Command::new("go")
        .args(["build", "-buildvcs=false", "-o"])
        .arg(&folder)
        .args([WASMD, "./cmd/subkeyd"])
        .current_dir(root.join("packages/chain"))
        .stdout(Stdio::null())
        .status()?;
    ensure!(status.success(), "`go build` of wasmd failed; {GO_HELP}");
    Ok(Binaries { wasmd, subkeyd })
}
