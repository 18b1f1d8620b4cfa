//! `cargo xtask wasm`: compile, shrink and check each contract, then write artifacts/.

mod check;
mod toolchain;

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use sha2::{Digest, Sha256};

pub use self::toolchain::Toolchain;
use crate::process::{Run, announce, command};
use crate::workspace::Workspace;

const TARGET: &str = "wasm32-unknown-unknown";
const PROFILE: &str = "wasm";
/// In this order they give the smallest file; the second round saves 2 KB on the account.
const WASM_OPT_FLAGS: [&str; 4] = ["-Oz", "--reorder-functions", "-Oz", "--mvp-features"];

/// The workspace of the contracts that only tests and benchmarks run.
pub const FIXTURES_MANIFEST: &str = "fixtures/Cargo.toml";
const FIXTURES: [&str; 5] = [
    "fixture-forwarder",
    "fixture-cw1-subkeys",
    "fixture-cw20-base",
    "fixture-cw721-base",
    "fixture-wasmswap",
];

const EXPLAIN: &str = "subkey-explain-wasm";

pub fn build(workspace: &Workspace, toolchain: &Toolchain) -> Result<()> {
    announce("building the contracts as wasm");
    let packages = workspace.contracts.iter().map(|contract| contract.package.as_str());
    build_into(&workspace.artifacts(), workspace, toolchain, "Cargo.toml", packages)
}

pub fn build_fixtures(workspace: &Workspace, toolchain: &Toolchain) -> Result<()> {
    announce("building the fixtures as wasm");
    let folder = workspace.artifacts().join("fixtures");
    build_into(&folder, workspace, toolchain, FIXTURES_MANIFEST, FIXTURES)
}

/// A browser runs this one, so a chain's checks do not apply.
pub fn build_explain(workspace: &Workspace, toolchain: &Toolchain, file: &Path) -> Result<()> {
    announce("building packages/explain as wasm");
    let folder = compile(workspace, toolchain, "Cargo.toml", EXPLAIN)?;
    let code = optimize(&folder.join(file_name(EXPLAIN)))?;
    write_if_changed(file, &code).with_context(|| format!("cannot write {}", file.display()))
}

fn file_name(package: &str) -> String {
    format!("{}.wasm", package.replace('-', "_"))
}

/// Nothing reaches `folder` until every package has passed.
fn build_into<'a>(
    folder: &Path,
    workspace: &Workspace,
    toolchain: &Toolchain,
    manifest: &str,
    packages: impl IntoIterator<Item = &'a str>,
) -> Result<()> {
    let mut files = Vec::new();
    for package in packages {
        let file = file_name(package);
        let code = optimize(&compile(workspace, toolchain, manifest, package)?.join(&file))?;
        let name = file.trim_start_matches("fixture_").to_owned();
        let summary =
            check::check(&code).with_context(|| format!("a chain would refuse {name}"))?;
        println!("{name}: {summary}");
        files.push((name, code));
    }
    publish(folder, &files).with_context(|| format!("cannot write {}", folder.display()))
}

/// Returns the folder that holds the compiler's output.
fn compile(
    workspace: &Workspace,
    toolchain: &Toolchain,
    manifest: &str,
    package: &str,
) -> Result<PathBuf> {
    // Its own folder: the compiler and its flags differ from those of native builds.
    let folder = workspace.target.join("contracts");
    let mut cargo = toolchain.cargo_rustc()?;
    // Cargo skips link-time optimisation for a crate that is also an rlib, which makes the code a
    // fifth larger. It overrides the crate type for only one package at a time.
    cargo.args(["--package", package, "--lib", "--crate-type", "cdylib"]);
    cargo.args(["--manifest-path", manifest, "--locked", "--profile", PROFILE, "--target", TARGET]);
    cargo.arg("--target-dir").arg(&folder).run()?;
    Ok(folder.join(TARGET).join(PROFILE))
}

/// Runs wasm-opt, unless its last run had the same input, flags and version.
fn optimize(input: &Path) -> Result<Vec<u8>> {
    let (output, stamp) = (input.with_extension("opt.wasm"), input.with_extension("opt.stamp"));
    let code = fs::read(input).with_context(|| format!("cannot read {}", input.display()))?;
    let version = command("wasm-opt").arg("--version").read()?;
    let recipe = format!("{} {WASM_OPT_FLAGS:?} {version}", checksum(&code));

    if !(output.exists() && fs::read_to_string(&stamp).is_ok_and(|last| last == recipe)) {
        // Cleared first, so that an interrupted run is never taken for a finished one.
        fs::write(&stamp, "")?;
        command("wasm-opt").args(WASM_OPT_FLAGS).arg(input).arg("-o").arg(&output).run()?;
        fs::write(&stamp, recipe)?;
    }
    Ok(fs::read(output)?)
}

/// checksums.txt is in the form that `sha256sum --check` reads.
fn publish(folder: &Path, files: &[(String, Vec<u8>)]) -> Result<()> {
    let mut checksums = String::new();
    for (name, code) in files {
        write_if_changed(&folder.join(name), code)?;
        checksums += &format!("{}  {name}\n", checksum(code));
    }
    Ok(fs::write(folder.join("checksums.txt"), checksums)?)
}

/// A running test may be reading the file, and a later build goes by its time.
fn write_if_changed(file: &Path, code: &[u8]) -> Result<()> {
    if !fs::read(file).is_ok_and(|saved| saved == code) {
        file.parent().map_or(Ok(()), fs::create_dir_all)?;
        fs::write(file, code)?;
    }
    Ok(())
}

fn checksum(bytes: &[u8]) -> String {
    hex::encode(Sha256::digest(bytes))
}
