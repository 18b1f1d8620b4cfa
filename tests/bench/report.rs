//! Markdown on stdout.

use std::{fmt::Display, process::ExitCode};

#[derive(Default)]
pub struct Report {
    /// What was to hold, what was measured, and whether it held.
    targets: Vec<(String, String, bool)>,
}

impl Report {
    pub fn table(&self, title: &str, columns: &[&str]) {
        let rule = "--:|".repeat(columns.len() - 1);
        println!("\n### {title}\n\n| {} |\n|---|{rule}", columns.join(" | "));
    }

    pub fn row(&self, name: impl Display, figures: &[u64]) {
        let figures: Vec<_> = figures.iter().copied().map(grouped).collect();
        println!("| {name} | {} |", figures.join(" | "));
    }

    pub fn target(&mut self, what: &str, measured: String, holds: bool) {
        self.targets.push((what.to_owned(), measured, holds));
    }

    /// A target that `ours` is at most `most` times `other`.
    pub fn ratio(&mut self, what: &str, ours: u64, other: u64, most: f64) {
        let ratio = ours as f64 / other as f64;
        self.target(&format!("{what}: at most {most}x"), format!("{ratio:.3}x"), ratio <= most);
    }

    pub fn finish(self) -> ExitCode {
        self.table("Targets", &["target", "measured", "met"]);
        for (what, measured, holds) in &self.targets {
            println!("| {what} | {measured} | {} |", if *holds { "yes" } else { "**no**" });
        }
        if self.targets.iter().all(|(.., holds)| *holds) {
            ExitCode::SUCCESS
        } else {
            ExitCode::FAILURE
        }
    }
}

fn grouped(number: u64) -> String {
    if number < 1_000 {
        number.to_string()
    } else {
        format!("{},{:03}", grouped(number / 1_000), number % 1_000)
    }
}
