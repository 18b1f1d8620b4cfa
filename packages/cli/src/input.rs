//! Arguments that are JSON, or name a file of it.

use std::{io, path::Path};

use anyhow::{Context, Result};
use serde::de::DeserializeOwned;
use serde_json::Value;
use subkey_explain::{Document, json};
pub use subkey_files::text::{STDIN, open, read_bytes, read_text};

pub fn read_json(path: &Path) -> Result<Value> {
    parse_json(&read_text(open(path)?)?)
}

/// Reads an argument that is a file's name, `-`, or the JSON itself, and gives it to `read`.
pub fn load<T>(source: &Path, read: impl FnOnce(Value) -> Result<T>) -> Result<T> {
    let (name, json) = match source.to_str().map(str::trim_start) {
        Some(STDIN) => ("stdin".into(), read_text(io::stdin()).and_then(|text| parse_json(&text))),
        Some(text) if text.starts_with(['{', '[']) => ("the argument".into(), parse_json(text)),
        _ => (source.display().to_string(), read_json(source)),
    };
    json.and_then(read).context(name)
}

pub fn load_document(source: &Path) -> Result<Document> {
    load(source, |json| Ok(Document::read(json)?))
}

/// An error names the field at fault.
pub fn typed<T: DeserializeOwned>(json: Value) -> Result<T> {
    Ok(json::typed(json)?)
}

fn parse_json(text: &str) -> Result<Value> {
    Ok(json::parse(text)?)
}
