//! A report as aligned lines.

use subkey_api::Ceiling;
use subkey_explain::escape;
use subkey_sim::scenario::{AssetLeft, Report, StepReport, Verdict};
use unicode_width::UnicodeWidthStr;

const HEADER: [&str; 7] = ["#", "time", "who", "what", "verdict", "allowance left", "gas"];
/// Notes start under this column.
const WHAT: usize = 3;
/// A longer cell pushes its own line out, and does not widen the column for the rest.
const MAX_COLUMN: usize = 52;
/// Characters shown of a query's answer. `--json` has all of it.
const MAX_ANSWER: usize = 200;
const GAP: usize = 2;

type Row = [String; HEADER.len()];

pub fn lines(file: &str, report: &Report) -> Vec<String> {
    let mut header = HEADER.map(str::to_owned);
    let mut shown_time = None;
    let rows: Vec<Row> = (report.steps.iter())
        .map(|step| row(step, shown_time.replace(&step.time) != Some(&step.time)))
        .collect();
    let widths: Vec<usize> = (header.iter_mut().enumerate())
        .map(|(column, title)| {
            let widest = rows.iter().map(|row| row[column].width()).max().unwrap_or(0);
            if widest == 0 {
                title.clear();
                return 0;
            }
            widest.max(title.len()).min(MAX_COLUMN)
        })
        .collect();
    let indent = " ".repeat(widths[..WHAT].iter().filter(|w| **w > 0).map(|w| w + GAP).sum());

    let mut lines = vec![file.to_owned()];
    lines.extend(report.about.clone());
    lines.extend([String::new(), align(&header, &widths)]);
    for (step, row) in report.steps.iter().zip(&rows) {
        lines.push(align(row, &widths));
        lines.extend(notes(step).map(|note| format!("{indent}  {note}")));
    }
    lines.extend([String::new(), summary(file, report)]);
    lines
}

fn row(step: &StepReport, show_time: bool) -> Row {
    let verdict = match step.verdict {
        Verdict::Ok if step.mismatch.is_some() => "ok (!)",
        Verdict::Ok => "ok",
        Verdict::Refused if step.mismatch.is_some() => "refused (!)",
        Verdict::Refused => "refused",
        Verdict::Failed if step.mismatch.is_some() => "failed (!)",
        Verdict::Failed => "failed",
        Verdict::Unsupported => "unsupported (!)",
    };
    [
        step.step.to_string(),
        if show_time { clock(step.elapsed_seconds) } else { String::new() },
        step.who.clone().unwrap_or_default(),
        step.what.clone(),
        verdict.to_owned(),
        allowance(step).unwrap_or_default(),
        step.gas.map(|gas| gas.to_string()).unwrap_or_default(),
    ]
    .map(|cell| escape(&cell))
}

fn clock(seconds: u64) -> String {
    let (day, hour, minute) = (seconds / 86_400 + 1, seconds / 3_600 % 24, seconds / 60 % 60);
    format!("day {day} {hour:02}:{minute:02}:{:02}", seconds % 60)
}

fn allowance(step: &StepReport) -> Option<String> {
    let key = step.allowance.as_ref()?;
    let assets: Vec<_> = key.assets.iter().map(asset).collect();
    let left = if assets.is_empty() { "none".to_owned() } else { assets.join(", ") };
    Some(if step.who.is_some() { left } else { format!("{left} ({})", key.key) })
}

fn asset(AssetLeft { denom, allowance, remaining, .. }: &AssetLeft) -> String {
    let space = if denom.contains([':', ' ']) { " " } else { "" };
    match allowance {
        Ceiling::Limited(_) => format!("{remaining} of {allowance}{space}{denom}"),
        Ceiling::Unlimited => format!("unlimited {denom}"),
    }
}

fn notes(step: &StepReport) -> impl Iterator<Item = String> {
    let answer = step.answer.as_ref().map(|answer| {
        let text = answer.to_string();
        match text.char_indices().nth(MAX_ANSWER) {
            Some((end, _)) => format!("{}...", &text[..end]),
            None => text,
        }
    });
    let mismatch = step.mismatch.as_ref().map(|mismatch| format!("FAILED: {mismatch}"));
    [step.text.clone(), answer, mismatch].into_iter().flatten()
}

fn align(row: &Row, widths: &[usize]) -> String {
    let mut line = String::new();
    for (cell, width) in row.iter().zip(widths).filter(|(_, width)| **width > 0) {
        line += cell;
        line += &" ".repeat(width.saturating_sub(cell.width()) + GAP);
    }
    line.trim_end().to_owned()
}

fn summary(file: &str, report: &Report) -> String {
    let failed: Vec<_> = (report.steps.iter())
        .filter(|step| step.mismatch.is_some())
        .map(|step| step.step.to_string())
        .collect();
    if failed.is_empty() {
        return format!("passed: {file}: every step went as expected");
    }
    let steps = if failed.len() == 1 { "step" } else { "steps" };
    let mut summary = format!("FAILED: {file}: {steps} {}", failed.join(", "));
    if report.skipped > 0 {
        summary += &format!("; {} more not run", report.skipped);
    }
    summary
}
