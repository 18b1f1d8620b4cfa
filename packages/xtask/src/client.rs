//! packages/client, and the checks on it.

use anyhow::{Result, ensure};

use crate::install;
use crate::npm::{self, Package};
use crate::process::{Run, announce};

const FOLDER: &str = "packages/client";

pub const PACKAGE: Package = Package { folder: FOLDER, outputs: &["dist"] };

/// Makes sure of the browser that the passkey test and the console's tests drive.
pub fn obtain_chromium() -> Result<()> {
    match std::env::var("CHROMIUM") {
        Ok(named) => ensure!(install::exists(&named), "CHROMIUM names {named}, which does not run"),
        Err(_) => install::program("chromium", "chromium")?,
    }
    Ok(())
}

/// Writes src/generated from schema/.
pub fn generate() -> Result<()> {
    ensure!(npm::is_installed(), "schema/ is written, but {FOLDER} is not. {}", npm::MISSING);
    PACKAGE.obtain()?;
    announce(&format!("writing {FOLDER}/src/generated"));
    PACKAGE.npm().args(["run", "--silent", "generate"]).run()
}

/// Everything but the tests on a node, which tests/node/client.rs starts.
pub fn check() -> Result<()> {
    PACKAGE.check()
}
