//! A terminal puts `warning: ` or `error: ` before a text. On a page each stands alone.

use subkey_explain::{Statement, Units, escape};

/// An error can repeat input, such as the name of an unknown field.
const MAX_ERROR_CHARS: usize = 600;

pub struct Voice<'a>(pub &'a Units);

impl Voice<'_> {
    pub fn sentence(&self, text: &str) -> String {
        self.0.larger_first(text)
    }

    pub fn warning(&self, text: &str) -> String {
        let text = self.sentence(text);
        capitalized(&text).unwrap_or_else(|| format!("Beware: {text}"))
    }

    pub fn statements(&self, statements: &[Statement]) -> Vec<Statement> {
        let mut statements = statements.to_vec();
        for Statement { text, is_warning, .. } in &mut statements {
            *text = if *is_warning { self.warning(text) } else { self.sentence(text) };
        }
        statements
    }

    pub fn error(&self, text: &str) -> String {
        let mut cut: String = text.chars().take(MAX_ERROR_CHARS).collect();
        let end = if cut.len() < text.len() { "..." } else { "." };
        cut = self.sentence(&escape(cut.trim_end_matches('.'))) + end;
        capitalized(&cut).unwrap_or(cut)
    }
}

/// `None` unless the text starts with a plain word: a capital would change an address or a denom.
fn capitalized(text: &str) -> Option<String> {
    let word = text.split(' ').next()?.trim_end_matches([',', ':']);
    let (initial, rest) = text.split_at_checked(1)?;
    word.bytes().all(|it| it.is_ascii_alphabetic()).then(|| initial.to_ascii_uppercase() + rest)
}
