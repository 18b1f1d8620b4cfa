//! `cargo xtask schema`: schema/<package>.json, as printed by each contract's `<folder>_schema`
//! example.

use std::fs;
use std::path::PathBuf;

use anyhow::{Context, Result, ensure};
use serde_json::Value;

use crate::process::{Run, announce, cargo_on_workspace, command};
use crate::workspace::Workspace;

struct Schema {
    /// From the repository's root.
    path: PathBuf,
    text: String,
}

pub fn write(workspace: &Workspace) -> Result<()> {
    announce("writing schema/");
    fs::create_dir_all(workspace.root.join("schema"))?;
    for Schema { path, text } in generate(workspace)? {
        fs::write(workspace.root.join(&path), text)
            .with_context(|| format!("cannot write {}", path.display()))?;
        println!("{}", path.display());
    }
    Ok(())
}

pub fn check(workspace: &Workspace) -> Result<()> {
    announce("schema drift");
    for Schema { path, text } in generate(workspace)? {
        // By lines, since git may have checked the file out with CRLF.
        let saved = fs::read_to_string(workspace.root.join(&path));
        ensure!(
            saved.is_ok_and(|saved| saved.lines().eq(text.lines())),
            "{} is missing or out of date: run `cargo xtask schema`",
            path.display()
        );
    }
    Ok(())
}

fn generate(workspace: &Workspace) -> Result<Vec<Schema>> {
    // `cargo run` cannot select the whole workspace, and would rebuild with other features.
    let log = cargo_on_workspace("build")
        .args(["--examples", "--message-format=json-render-diagnostics"])
        .read()?;
    let built: Vec<Value> =
        log.lines().filter_map(|line| serde_json::from_str(line).ok()).collect();

    let mut schemas = Vec::new();
    for contract in &workspace.contracts {
        let example = format!("{}_schema", contract.folder);
        let program = built
            .iter()
            .filter(|message| message["target"]["name"] == example)
            .find_map(|message| message["executable"].as_str())
            .with_context(|| format!("{} has no example named {example}", contract.package))?;
        let text = command(program).read()?;
        serde_json::from_str::<Value>(&text)
            .with_context(|| format!("{example} did not print one JSON document"))?;
        schemas.push(Schema {
            path: format!("schema/{}.json", contract.package).into(),
            text: format!("{}\n", text.trim_end()),
        });
    }
    Ok(schemas)
}
