//! Output. Text from a file or a chain must not be able to move the cursor or reorder a line.

use std::io::{self, Write};

use anyhow::{Context, Result};
use serde::Serialize;
use serde_json::Value;

/// Controls, line separators, and the marks that set the direction of text.
fn is_hazard(c: char) -> bool {
    c.is_control()
        || matches!(c, '\u{61c}' | '\u{200e}' | '\u{200f}' | '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

/// One line, with every hazard written as its JSON escape.
pub fn escape(text: &str) -> String {
    let mut escaped = String::new();
    for c in text.chars() {
        if is_hazard(c) {
            escaped += &format!("\\u{:04x}", u32::from(c));
        } else {
            escaped.push(c);
        }
    }
    escaped
}

fn escape_lines(lines: impl IntoIterator<Item = impl AsRef<str>>) -> String {
    lines.into_iter().map(|line| escape(line.as_ref()) + "\n").collect()
}

pub fn print_lines(lines: impl IntoIterator<Item = impl AsRef<str>>) -> Result<()> {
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

/// JSON without the optional fields that are unset.
pub fn compact(message: &impl Serialize) -> Result<String> {
    let mut json = serde_json::to_value(message)?;
    drop_unset(&mut json);
    Ok(json.to_string())
}

fn drop_unset(json: &mut Value) {
    if let Some(fields) = json.as_object_mut() {
        fields.retain(|_, field| !field.is_null());
        fields.values_mut().for_each(drop_unset);
    } else if let Some(items) = json.as_array_mut() {
        items.iter_mut().for_each(drop_unset);
    }
}

/// Writes to stderr.
pub fn print_notes(lines: impl IntoIterator<Item = impl AsRef<str>>) {
    // There is nowhere left to report a failure of this write.
    let _ = io::stderr().write_all(escape_lines(lines).as_bytes());
}

pub fn print_error(error: &anyhow::Error) {
    print_notes([format!("error: {error:#}")]);
}
