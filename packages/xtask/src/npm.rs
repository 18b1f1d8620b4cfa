//! Node, and the repository's npm packages.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::SystemTime;

use anyhow::{Context, Result, ensure};

use crate::install;
use crate::process::{Run, announce, command, root};

pub const MISSING: &str =
    "Node is missing or too old: install Node 20.19 or later (https://nodejs.org), with npm";

/// A copy of the lock file that node_modules was installed from.
const INSTALLED_LOCK: &str = "node_modules/.installed-lock.json";
/// Has the time at which the last good build began. `npm ci` deletes it.
const BUILD_STAMP: &str = "node_modules/.built";
/// What no build reads, but for the packages, which the lock file stands for.
const NOT_INPUTS: [&str; 3] = ["node_modules", "test", "bench"];

pub fn is_installed() -> bool {
    let version = command("node").arg("--version").read().unwrap_or_default();
    install::numbers(version.trim().trim_start_matches('v')) >= vec![20, 19]
        && npm().arg("--version").succeeds()
}

/// Whether the checks that need Node can run. CI may not skip them.
pub fn can_test() -> Result<bool> {
    let installed = is_installed();
    ensure!(installed || !install::in_ci(), "CI=true, so the client must be tested, but {MISSING}");
    Ok(installed)
}

fn npm() -> Command {
    let mut npm = command("npm");
    // npm would leave that cache in TMPDIR, where the devnet leaves nothing.
    npm.env("NODE_DISABLE_COMPILE_CACHE", "1");
    npm
}

pub struct Package {
    pub folder: &'static str,
    /// The folders that `npm run build` writes.
    pub outputs: &'static [&'static str],
}

impl Package {
    pub fn path(&self) -> PathBuf {
        root().join(self.folder)
    }

    pub fn npm(&self) -> Command {
        let mut npm = npm();
        npm.current_dir(self.path());
        npm
    }

    /// Installs the locked npm packages, unless they are there already.
    pub fn obtain(&self) -> Result<()> {
        let (folder, path) = (self.folder, self.path());
        let lock = fs::read(path.join("package-lock.json"))
            .with_context(|| format!("cannot read {folder}/package-lock.json"))?;
        if fs::read(path.join(INSTALLED_LOCK)).is_ok_and(|installed| installed == lock) {
            return Ok(());
        }
        announce(&format!("installing the npm packages of {folder} with `npm ci`"));
        self.npm().args(["ci", "--no-audit", "--no-fund"]).run_aside()?;
        Ok(fs::write(path.join(INSTALLED_LOCK), lock)?)
    }

    /// Builds it, unless nothing has changed since the last time, here or in a package that it `uses`.
    pub fn build(&self, uses: &[&Self]) -> Result<()> {
        self.obtain()?;
        // What cannot be read is taken to have changed.
        if self.is_fresh(uses).unwrap_or(false) {
            return Ok(());
        }
        announce(&format!("building {}", self.folder));
        let (stamp, start) = (File::create(self.path().join(BUILD_STAMP))?, SystemTime::now());
        // So that an interrupted build is never taken for a finished one.
        stamp.set_modified(SystemTime::UNIX_EPOCH)?;
        self.npm().args(["run", "--silent", "build"]).run_aside()?;
        Ok(stamp.set_modified(start)?)
    }

    /// Everything but the tests that need a node.
    pub fn check(&self) -> Result<()> {
        announce(&format!("{}: types, lint and format", self.folder));
        self.npm().args(["run", "check"]).run()?;
        announce(&format!("{}: its own tests", self.folder));
        self.npm().arg("test").run()
    }

    fn is_fresh(&self, uses: &[&Self]) -> io::Result<bool> {
        let path = self.path();
        let mut changed = last_change(&path, &[&NOT_INPUTS, self.outputs].concat())?;
        for used in uses {
            // Not its outputs: a test that packs it writes those anew, while another serves these.
            changed =
                changed.max(last_change(&used.path(), &[&NOT_INPUTS, used.outputs].concat())?);
        }
        let has_outputs = self.outputs.iter().all(|output| path.join(output).is_dir());
        Ok(has_outputs && changed <= fs::metadata(path.join(BUILD_STAMP))?.modified()?)
    }
}

/// Of all in `folder` but the entries to `skip`. An inner folder's own time tells of a deletion.
fn last_change(folder: &Path, skip: &[&str]) -> io::Result<SystemTime> {
    let mut last = SystemTime::UNIX_EPOCH;
    for entry in fs::read_dir(folder)? {
        let entry = entry?;
        if skip.iter().any(|name| entry.file_name() == *name) {
            continue;
        }
        let metadata = entry.metadata()?;
        last = last.max(metadata.modified()?);
        if metadata.is_dir() {
            last = last.max(last_change(&entry.path(), &[])?);
        }
    }
    Ok(last)
}
