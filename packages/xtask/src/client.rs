//! Node, and the checks on packages/client.

use std::fs;
use std::process::Command;

use anyhow::{Result, ensure};

use crate::process::{Run, announce, command};
use crate::{install, workspace};

pub const MISSING: &str =
    "Node is missing or too old: install Node 20.19 or later (https://nodejs.org), with npm";

const FOLDER: &str = "packages/client";

/// A copy of the lock file that node_modules was installed from.
const INSTALLED_LOCK: &str = "node_modules/.installed-lock.json";

fn is_installed() -> bool {
    let version = command("node").arg("--version").read().unwrap_or_default();
    install::numbers(version.trim().trim_start_matches('v')) >= vec![20, 19]
        && install::exists("npm")
}

/// Whether the checks that need Node can run. CI may not skip them.
pub fn can_test() -> Result<bool> {
    let installed = is_installed();
    ensure!(installed || !install::in_ci(), "CI=true, so the client must be tested, but {MISSING}");
    Ok(installed)
}

/// Installs the locked npm packages, unless they are there already.
pub fn obtain_packages() -> Result<()> {
    let folder = workspace::root().join(FOLDER);
    let lock = fs::read(folder.join("package-lock.json"))?;
    if fs::read(folder.join(INSTALLED_LOCK)).is_ok_and(|installed| installed == lock) {
        return Ok(());
    }
    announce(&format!("installing the npm packages of {FOLDER} with `npm ci`"));
    npm().args(["ci", "--no-audit", "--no-fund"]).run_aside()?;
    Ok(fs::write(folder.join(INSTALLED_LOCK), lock)?)
}

/// Makes sure of the browser that the passkey test drives.
pub fn obtain_chromium() -> Result<()> {
    match std::env::var("CHROMIUM") {
        Ok(named) => ensure!(install::exists(&named), "CHROMIUM names {named}, which does not run"),
        Err(_) => install::program("chromium", "chromium")?,
    }
    Ok(())
}

/// Writes src/generated from schema/.
pub fn generate() -> Result<()> {
    ensure!(is_installed(), "schema/ is written, but {FOLDER} is not. {MISSING}");
    obtain_packages()?;
    announce(&format!("writing {FOLDER}/src/generated"));
    npm().args(["run", "--silent", "generate"]).run()
}

/// Everything but the tests on a node, which tests/node/client.rs starts.
pub fn check() -> Result<()> {
    announce("the TypeScript client: drift, types, lint and format");
    npm().args(["run", "check"]).run()?;
    announce("the TypeScript client's own tests");
    npm().arg("test").run()
}

fn npm() -> Command {
    let mut npm = command("npm");
    npm.current_dir(workspace::root().join(FOLDER));
    npm
}
