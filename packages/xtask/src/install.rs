//! Getting tools that the machine lacks. Every install is announced before it starts.

use std::process::Command;
use std::sync::Once;

use anyhow::{Context, Result, ensure};

use crate::process::{Run, announce, command};

pub fn exists(program: &str) -> bool {
    command(program).arg("--version").succeeds()
}

/// In CI, a missing tool is a failure and never a reason to skip a check.
pub fn in_ci() -> bool {
    std::env::var("CI").is_ok_and(|ci| ci == "true")
}

pub fn rustup_component(name: &str) -> Result<()> {
    ensure!(exists("rustup"), "rustup is not installed");
    announce(&format!("installing {name} with rustup"));
    command("rustup").args(["component", "add", name]).run_aside()
}

/// Installs Debian packages, and fails rather than remove any that conflict with them.
pub fn apt(packages: &[&str]) -> Result<()> {
    static UPDATE: Once = Once::new();

    let names = packages.join(" ");
    ensure!(exists("apt-get"), "this system has no apt-get to install {names} with");
    announce(&format!("installing {names} with apt-get, as root"));
    UPDATE.call_once(|| {
        // One unreachable source fails the update, yet the install may not need that source.
        if let Err(error) = apt_get().arg("update").run_aside() {
            eprintln!("warning: {error:#}");
        }
    });
    apt_get()
        .args(["install", "--yes", "--no-install-recommends", "--no-remove"])
        .args(packages)
        .run_aside()
        .with_context(|| format!("cannot install {names}, which takes root or sudo"))
}

/// Makes sure of `program`, which apt and Homebrew both ship in `package`.
pub fn program(program: &str, package: &str) -> Result<()> {
    if exists(program) {
        return Ok(());
    }
    let advice = || {
        format!(
            "{program} is needed: install {package} (on macOS, `brew install {package}`), \
             put {program} on PATH and try again"
        )
    };
    if exists("brew") {
        announce(&format!("installing {package} with Homebrew"));
        command("brew").args(["install", package]).run_aside().with_context(advice)?;
    } else {
        apt(&[package]).with_context(advice)?;
    }
    ensure!(exists(program), advice());
    Ok(())
}

fn apt_get() -> Command {
    let is_root = command("id").arg("-u").read().is_ok_and(|id| id.trim() == "0");
    let mut apt_get = command(if is_root { "env" } else { "sudo" });
    if !is_root {
        apt_get.arg("env");
    }
    apt_get.args(["DEBIAN_FRONTEND=noninteractive", "apt-get"]);
    apt_get
}

/// A version in a form that compares.
pub fn numbers(version: &str) -> Vec<u32> {
    version.split('.').map_while(|part| part.parse().ok()).collect()
}
