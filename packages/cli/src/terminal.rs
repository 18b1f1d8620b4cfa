//! Output. Text from a file or a chain must not be able to move the cursor or reorder a line.

use std::io::{self, Write};

use anyhow::{Context, Result};
use serde::Serialize;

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

pub fn print_lines(lines: impl IntoIterator<Item = impl AsRef<str>>) -> Result<()> {
    let text: String = lines.into_iter().map(|line| escape(line.as_ref()) + "\n").collect();
    match io::stdout().write_all(text.as_bytes()) {
        // A reader that has seen enough, such as `head`, does not change the result.
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(()),
        result => result.context("cannot write the output"),
    }
}

/// Hazards can only be inside its strings, so escaping them leaves the same JSON.
pub fn print_json(value: &impl Serialize) -> Result<()> {
    print_lines(serde_json::to_string_pretty(value)?.lines())
}

pub fn print_error(error: &anyhow::Error) {
    // There is nowhere left to report a failure of this write.
    let _ = writeln!(io::stderr(), "error: {}", escape(&format!("{error:#}")));
}
