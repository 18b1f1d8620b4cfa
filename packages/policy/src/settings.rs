//! What a key has besides its credential and its rules.

use subkey_api::{
    Refusal,
    bounds::{MAX_LABEL_BYTES, MAX_LANES, MAX_WINDOW_SECONDS},
};

use crate::{Result, check_len};

pub fn check_label(label: &str) -> Result<()> {
    check_len("bytes of label", label.len(), MAX_LABEL_BYTES)?;
    if label.contains(char::is_control) {
        return Err(Refusal::invalid("a label cannot contain control characters"));
    }
    Ok(())
}

pub fn check_lanes(count: u32) -> Result<()> {
    if !(1..=MAX_LANES).contains(&count) {
        return Err(Refusal::invalid(format!("a key has 1 to {MAX_LANES} lanes, not {count}")));
    }
    Ok(())
}

pub fn check_guardian_delay(seconds: u64) -> Result<()> {
    if !(1..=MAX_WINDOW_SECONDS).contains(&seconds) {
        let message = format!("a guardian's delay is 1 to {MAX_WINDOW_SECONDS} seconds");
        return Err(Refusal::invalid(message));
    }
    Ok(())
}
