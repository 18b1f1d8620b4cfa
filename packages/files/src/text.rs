//! Text, in whatever form an editor or a shell saved it.

use std::{fs::File, io::Read, path::Path};

use anyhow::{Context, Result, anyhow, bail, ensure};

const MAX_FILE_MIB: u64 = 8;

/// The file name that stands for standard input.
pub const STDIN: &str = "-";

pub fn open(path: &Path) -> Result<File> {
    File::open(path).context("cannot read the file")
}

pub fn read_bytes(file: impl Read) -> Result<Vec<u8>> {
    let limit = MAX_FILE_MIB << 20;
    let mut bytes = Vec::new();
    // A pipe has no length to ask for, so the limit is on the read itself.
    file.take(limit + 1).read_to_end(&mut bytes).context("cannot read the file")?;
    ensure!(bytes.len() as u64 <= limit, "the file is larger than {MAX_FILE_MIB} MiB");
    Ok(bytes)
}

/// No error repeats any of the text, which may be a secret.
pub fn read_text(file: impl Read) -> Result<String> {
    let text = decode(&read_bytes(file)?)?;
    ensure!(!text.trim().is_empty(), "the file is empty");
    Ok(text)
}

/// UTF-8 or UTF-16. Without a byte-order mark, UTF-16 shows by a zero byte in its first character.
fn decode(bytes: &[u8]) -> Result<String> {
    let text = match bytes {
        [0xff, 0xfe, 0, 0, ..] | [0, 0, ..] | [_, 0, 0, 0, ..] => {
            bail!("the file is UTF-32 or not text; save it as UTF-8")
        }
        [0xff, 0xfe, ..] | [_, 0, ..] => utf16(bytes, u16::from_le_bytes)?,
        [0xfe, 0xff, ..] | [0, ..] => utf16(bytes, u16::from_be_bytes)?,
        _ => String::from_utf8(bytes.to_vec()).map_err(|error| {
            let valid = bytes.iter().take(error.utf8_error().valid_up_to());
            let line = valid.filter(|byte| **byte == b'\n').count() + 1;
            anyhow!("line {line} is in an unknown encoding; save the file as UTF-8")
        })?,
    };
    Ok(text.trim_start_matches('\u{feff}').to_owned())
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Result<String> {
    let (pairs, odd) = bytes.as_chunks();
    let text = String::from_utf16(&pairs.iter().copied().map(unit).collect::<Vec<_>>());
    text.ok().filter(|_| odd.is_empty()).context("the file is broken UTF-16; save it as UTF-8")
}
