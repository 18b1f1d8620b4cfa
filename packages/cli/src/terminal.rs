//! Output. Text from a file or a chain must not be able to move the cursor or reorder a line.

use std::fmt::Display;
use std::io::{self, Write};

use anyhow::{Context, Result};
use serde::Serialize;
use subkey_explain::{escape, json::compact};

fn escape_lines(lines: impl IntoIterator<Item = impl Display>) -> String {
    lines.into_iter().map(|line| escape(&line.to_string()) + "\n").collect()
}

pub fn print_lines(lines: impl IntoIterator<Item = impl Display>) -> Result<()> {
    print_trusted(escape_lines(lines).as_bytes())
}

/// For output that holds nothing from outside.
pub fn print_trusted(bytes: &[u8]) -> Result<()> {
    match io::stdout().write_all(bytes) {
        // A reader that has seen enough, such as `head`, does not change the result.
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(()),
        result => result.context("cannot write the output"),
    }
}

/// Hazards can only be inside its strings, so escaping them leaves the same JSON.
pub fn print_json(value: &impl Serialize) -> Result<()> {
    print_lines(serde_json::to_string_pretty(value)?.lines())
}

/// One line of JSON with no apostrophe in it, so that it is one word between a shell's single quotes.
pub fn print_message(message: &impl Serialize) -> Result<()> {
    print_lines([compact(message)?.replace('\'', r"\u0027")])
}

/// Writes to stderr.
pub fn print_notes(lines: impl IntoIterator<Item = impl Display>) {
    // There is nowhere left to report a failure of this write.
    let _ = io::stderr().write_all(escape_lines(lines).as_bytes());
}

pub fn print_error(error: &anyhow::Error) {
    print_notes([format!("error: {error:#}")]);
}
