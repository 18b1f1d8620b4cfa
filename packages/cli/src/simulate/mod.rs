//! `subkey simulate`.

mod chart;
mod table;

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use serde::Serialize;
use subkey_sim::Backend;
use subkey_sim::scenario::{Report, Scenario};

use crate::{Status, input, terminal};

#[derive(clap::Args)]
pub struct Args {
    /// Scenario files, as described in docs/reference/scenarios.md
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Print the reports as JSON
    #[arg(long)]
    json: bool,
    /// Run the compiled contracts in DIR and show gas (needs the cargo feature `vm`)
    #[arg(long, value_name = "DIR")]
    wasm: Option<PathBuf>,
    /// Draw what is left of allowances and loss limits over time, of one FILE
    #[arg(long, value_name = "OUT.svg")]
    chart: Option<PathBuf>,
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
    ensure!(args.chart.is_none() || args.files.len() == 1, "--chart takes one scenario at a time");
    let backend = args.wasm.as_deref().map_or(Ok(Backend::Native), wasm_backend)?;
    let mut worst = Status::Success;
    let mut reports = Vec::new();
    let mut gap = None;
    for path in &args.files {
        let file = path.display().to_string();
        let (status, report, error) = match simulate(path, &backend, args.chart.as_deref()) {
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

fn simulate(path: &Path, backend: &Backend, chart: Option<&Path>) -> Result<Report> {
    let scenario = Scenario::from_json(input::read_json(path)?)?;
    let scenario = scenario.in_folder(path.parent().unwrap_or(Path::new("")));
    let Some(chart) = chart else { return Ok(scenario.simulate(backend)?) };
    // A slip such as `--chart a.json b.json` must not overwrite a scenario.
    let is_svg = chart.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("svg"));
    ensure!(is_svg, "the chart's name must end in .svg, and {} does not", chart.display());
    let (report, series) = scenario.trace(backend)?;
    ensure!(!series.is_empty(), "no key has a daily allowance, so there is nothing to chart");
    let seconds = report.steps.last().map_or(0, |step| step.elapsed_seconds);
    ensure!(seconds > 0, "no time passes in the scenario, so add a `wait` to chart it");
    std::fs::write(chart, chart::svg(&series, seconds))
        .with_context(|| format!("cannot write {}", chart.display()))?;
    Ok(report)
}

#[cfg(feature = "vm")]
fn wasm_backend(folder: &Path) -> Result<Backend> {
    ensure!(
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
