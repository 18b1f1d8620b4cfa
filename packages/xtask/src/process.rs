//! Running other programs.

use std::ffi::OsStr;
use std::path::PathBuf;
use std::process::{Command, Stdio};
use std::{env, io};

use anyhow::{Context, Result, ensure};
use serde_json::Value;

/// What `cargo run` tells this program about its own package. Build scripts watch some of these,
/// so a nested cargo that inherited them would rebuild what a plain one had just built.
const PACKAGE_VARIABLES: [&str; 2] = ["CARGO_PKG_", "CARGO_MANIFEST_"];

/// The repository's root. Asks at run time first: a cached binary may have been built in
/// another checkout.
pub fn root() -> PathBuf {
    let package = env::var_os("CARGO_MANIFEST_DIR");
    let mut path = PathBuf::from(package.unwrap_or_else(|| env!("CARGO_MANIFEST_DIR").into()));
    path.pop();
    path.pop();
    path
}

/// A command that starts in the repository's root.
pub fn command(program: impl AsRef<OsStr>) -> Command {
    let mut command = Command::new(program);
    command.current_dir(root());
    for (name, _) in env::vars_os() {
        if PACKAGE_VARIABLES.iter().any(|prefix| name.to_string_lossy().starts_with(prefix)) {
            command.env_remove(name);
        }
    }
    command
}

/// The cargo that started this program.
pub fn cargo() -> Command {
    command(env::var_os("CARGO").unwrap_or_else(|| "cargo".into()))
}

/// A cargo subcommand on the whole workspace. All native builds select the same packages and
/// features, so that no dependency is compiled twice.
pub fn cargo_on_workspace(subcommand: &str) -> Command {
    let mut command = cargo();
    command.args([subcommand, "--locked", "--workspace", "--all-features"]);
    command
}

/// `cargo build`, printing what [`example_path`] reads. `cargo run` cannot select the whole
/// workspace, and would rebuild with other features.
pub fn cargo_build_logged() -> Command {
    let mut command = cargo_on_workspace("build");
    command.arg("--message-format=json-render-diagnostics");
    command
}

pub fn example_path(build_log: &str, name: &str) -> Result<String> {
    (build_log.lines().filter_map(|line| serde_json::from_str::<Value>(line).ok()))
        .filter(|message| message["target"]["name"] == name)
        .find_map(|message| message["executable"].as_str().map(str::to_owned))
        .with_context(|| format!("there is no program named {name}"))
}

pub fn announce(what: &str) {
    eprintln!("==> {what}");
}

pub trait Run {
    /// Runs to success, with the output on the terminal.
    fn run(&mut self) -> Result<()>;
    /// Runs to success, with all output on stderr.
    fn run_aside(&mut self) -> Result<()>;
    /// Runs to success and returns the standard output.
    fn read(&mut self) -> Result<String>;
    /// Whether the program exists and succeeds. Shows nothing.
    fn succeeds(&mut self) -> bool;
}

impl Run for Command {
    fn run(&mut self) -> Result<()> {
        self.stdout(Stdio::inherit()).read().map(drop)
    }

    fn run_aside(&mut self) -> Result<()> {
        self.stdout(io::stderr()).read().map(drop)
    }

    fn read(&mut self) -> Result<String> {
        let output = self.stderr(Stdio::inherit()).output();
        let output = output.with_context(|| format!("cannot start `{}`", line(self)))?;
        ensure!(output.status.success(), "`{}` failed ({})", line(self), output.status);
        String::from_utf8(output.stdout).with_context(|| format!("reading `{}`", line(self)))
    }

    fn succeeds(&mut self) -> bool {
        self.output().is_ok_and(|output| output.status.success())
    }
}

fn line(command: &Command) -> String {
    let words = std::iter::once(command.get_program()).chain(command.get_args());
    words.map(OsStr::to_string_lossy).collect::<Vec<_>>().join(" ")
}
