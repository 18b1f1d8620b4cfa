//! The SDK's decimals, which are whole numbers in protobuf: 0.5 is 500000000000000000.

fn is_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

fn signed(text: &str) -> (&str, &str) {
    text.strip_prefix('-').map_or(("", text), |rest| ("-", rest))
}

pub(super) fn to_whole(decimal: &str, places: usize) -> Result<String, String> {
    let (sign, digits) = signed(decimal);
    let (whole, fraction) = digits.split_once('.').unwrap_or((digits, "0"));
    if !is_digits(whole) || !is_digits(fraction) || fraction.len() > places {
        return Err(format!("is no decimal with up to {places} places"));
    }
    Ok(match format!("{whole}{fraction:0<places$}").trim_start_matches('0') {
        "" => "0".into(),
        digits => format!("{sign}{digits}"),
    })
}

pub(super) fn from_whole(whole: &str, places: usize) -> Option<String> {
    let (sign, digits) = signed(whole);
    // Go reads a leading zero as the mark of an octal number.
    if !is_digits(digits) || (digits.starts_with('0') && digits != "0") {
        return None;
    }
    let padded = format!("{digits:0>width$}", width = places + 1);
    let (whole, fraction) = padded.split_at(padded.len() - places);
    Some(format!("{sign}{whole}.{fraction}"))
}
