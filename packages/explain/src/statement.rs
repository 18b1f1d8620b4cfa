use std::fmt;

use serde::Serialize;

/// A sentence or a warning. It displays as a line for a terminal.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Statement {
    /// One line of plain text, already [escaped](crate::escape). It is not HTML.
    pub text: String,
    /// A statement is a detail of the last one before it that is less deep.
    pub depth: usize,
    pub is_warning: bool,
}

impl fmt::Display for Statement {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let mark = if self.is_warning { "warning: " } else { "" };
        write!(f, "{}{mark}{}", "  ".repeat(self.depth), self.text)
    }
}
