//! `cargo xtask schema`: schema/<package>.json, as printed by each contract's `<folder>_schema`
//! example.

use std::fs;
use std::path::PathBuf;

use anyhow::{Context, Result, ensure};
use serde_json::Value;

use crate::process::{Run, announce, cargo_build_logged, command, example_path};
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
    let log = cargo_build_logged().arg("--examples").read()?;
    let mut schemas = Vec::new();
    for contract in &workspace.contracts {
        let example = format!("{}_schema", contract.folder);
        let text = command(example_path(&log, &example)?).read()?;
        serde_json::from_str::<Value>(&text)
            .with_context(|| format!("{example} did not print one JSON document"))?;
        schemas.push(Schema {
            path: format!("schema/{}.json", contract.package).into(),
            text: format!("{}\n", text.trim_end()),
        });
    }
    Ok(schemas)
}
