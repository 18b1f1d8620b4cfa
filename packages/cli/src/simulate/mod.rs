//! `subkey simulate`.

mod table;

use std::path::{Path, PathBuf};

use anyhow::Result;
use serde::Serialize;
use subkey_sim::Backend;
use subkey_sim::scenario::{Report, Scenario};

use crate::{Status, input, terminal};

#[derive(clap::Args)]
pub struct Args {
    /// Scenario files, as described in docs/scenarios.md
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Print the reports as JSON
    #[arg(long)]
    json: bool,
    /// Run the compiled contracts in DIR and show gas (needs the cargo feature `vm`)
    #[arg(long, value_name = "DIR")]
    wasm: Option<PathBuf>,
}

/// One item of the `--json` list.
#[derive(Serialize)]
struct FileReport {
    file: String,
    passed: bool,
    error: Option<String>,
    #[serde(flatten)]
    report: Option<Report>,
}

pub fn run(args: &Args) -> Result<Status> {
    let backend = args.wasm.as_deref().map_or(Ok(Backend::Native), wasm_backend)?;
    let mut worst = Status::Success;
    let mut reports = Vec::new();
    let mut gap = None;
    for path in &args.files {
        let file = path.display().to_string();
        let (status, report, error) = match simulate(path, &backend) {
            Ok(report) if report.passed() => (Status::Success, Some(report), None),
            Ok(report) => (Status::Unmet, Some(report), None),
            Err(error) => {
                let text = format!("{error:#}");
                terminal::print_error(&error.context(file.clone()));
                (Status::BadInput, None, Some(text))
            }
        };
        worst = worst.max(status);
        if args.json {
            reports.push(FileReport { file, passed: status == Status::Success, error, report });
        } else if let Some(report) = report {
            let gap = gap.replace(String::new());
            terminal::print_lines(gap.into_iter().chain(table::lines(&file, &report)))?;
        }
    }
    if args.json {
        terminal::print_json(&reports)?;
    }
    Ok(worst)
}

fn simulate(path: &Path, backend: &Backend) -> Result<Report> {
    Ok(Scenario::from_json(input::read_json(path)?)?.simulate(backend)?)
}

#[cfg(feature = "vm")]
fn wasm_backend(folder: &Path) -> Result<Backend> {
    anyhow::ensure!(
        folder.is_dir(),
        "{} is not a folder; `cargo xtask wasm` builds the contracts into artifacts",
        folder.display()
    );
    Ok(Backend::Wasm(folder.to_owned()))
}

#[cfg(not(feature = "vm"))]
fn wasm_backend(_: &Path) -> Result<Backend> {
    anyhow::bail!(
        "--wasm needs the cargo feature `vm`, which this build lacks: \
         run `cargo xtask wasm`, then `cargo run --features vm -- simulate --wasm artifacts FILE`"
    )
}
