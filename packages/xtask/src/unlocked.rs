//! `cargo xtask unlocked`: compiles as users do, outside the workspace and without its lock file,
//! which would hide a wrong bound in a manifest.

use std::fs;

use anyhow::{Context, Result};
use serde_json::{Value, json};

use crate::process::{Run, announce, cargo};
use crate::workspace::Workspace;

const GUIDE: &str = "docs/guides/dapps.md";
/// Where the guide supposes the clone to be.
const CLONE: &str = "../subkey/";

pub fn check(workspace: &Workspace) -> Result<()> {
    announce("a new project on subkey-sim, with no lock file");
    check_project(workspace, "dapp", &dapp_tables(workspace)?, "--tests")?;

    announce("the command line, with no lock file");
    let metadata = cargo().args(["metadata", "--format-version=1", "--no-deps"]).read()?;
    let tables = cli_tables(&serde_json::from_str(&metadata)?)
        .context("`cargo metadata` does not describe the command line")?;
    check_project(workspace, "cli", &tables, "--bins")
}

/// The projects keep their place and share a target folder, so that a second run is quick.
fn check_project(workspace: &Workspace, name: &str, tables: &str, targets: &str) -> Result<()> {
    let home = workspace.target.join("unlocked");
    let project = home.join(name);
    // The empty table keeps the project out of any workspace above it.
    let manifest =
        format!("[workspace]\n[package]\nname = \"{name}\"\nedition = \"2024\"\n{tables}");
    let write = || {
        if project.exists() {
            fs::remove_dir_all(&project)?;
        }
        fs::create_dir_all(project.join("src"))?;
        fs::write(project.join("src/lib.rs"), "")?;
        fs::write(project.join("Cargo.toml"), manifest)
    };
    write().with_context(|| format!("cannot write {}", project.display()))?;
    let mut check = cargo();
    check.args(["check", targets, "--target-dir"]).arg(home.join("target"));
    check.current_dir(project).run()
}

/// The guide's own lines, pointed at this clone.
fn dapp_tables(workspace: &Workspace) -> Result<String> {
    let guide = fs::read_to_string(workspace.root.join(GUIDE)).context(GUIDE)?;
    let mut blocks = guide.split("```").filter_map(|block| block.strip_prefix("toml"));
    let block = blocks.find(|block| block.contains("subkey-sim"));
    let block = block.with_context(|| format!("{GUIDE} shows no dependency on subkey-sim"))?;
    let root = json!(format!("{}/", workspace.root.display())).to_string();
    Ok(block.replace(CLONE, root.trim_matches('"')))
}

/// The command line's source and dependencies, as `cargo install` takes them. A package with no
/// library cannot be depended on. JSON's strings and lists are also TOML's.
fn cli_tables(metadata: &Value) -> Option<String> {
    let cli = metadata["packages"].as_array()?.iter().find(|it| it["name"] == "subkey-cli")?;
    let binary = cli["targets"].as_array()?.iter().find(|it| it["kind"] == json!(["bin"]))?;
    let mut tables = format!("[[bin]]\nname = {}\npath = {}\n", binary["name"], binary["src_path"]);

    // Left empty, since what a feature needs would steer the resolution even while it is off.
    tables += "[features]\n";
    for feature in cli["features"].as_object()?.keys() {
        tables += &format!("{feature} = []\n");
    }

    for dependency in cli["dependencies"].as_array()?.iter().filter(|it| it["kind"].is_null()) {
        let name = dependency["rename"].as_str().or(dependency["name"].as_str())?;
        tables += &format!("[dependencies.{name}]\n");
        for (key, field) in [
            ("package", "name"),
            ("version", "req"),
            ("path", "path"),
            ("features", "features"),
            ("default-features", "uses_default_features"),
        ] {
            if let Some(value) = dependency.get(field) {
                tables += &format!("{key} = {value}\n");
            }
        }
    }
    Some(tables)
}
