//! Plain decimals, compared exactly by their digits.

use std::cmp::Ordering;

/// 2^256 - 1.
const LARGEST: &str =
    "115792089237316195423570985008687907853269984665640564039457584007913129639935";
const MAX_PLACES: usize = 18;

pub(super) fn is_whole(text: &str) -> bool {
    is_digits(text) && (text == "0" || !text.starts_with('0'))
}

fn is_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

/// In an order that is the numbers': the length of the whole part, that part, and the fraction
/// without its trailing zeros.
fn read(text: &str) -> Option<(usize, &str, &str)> {
    let (whole, fraction) = text.split_once('.').unwrap_or((text, "0"));
    let number = (whole.len(), whole, fraction.trim_end_matches('0'));
    let is_plain = is_whole(whole) && is_digits(fraction) && fraction.len() <= MAX_PLACES;
    (is_plain && number <= (LARGEST.len(), LARGEST, "")).then_some(number)
}

/// `None` unless both are plain decimals: no sign, exponent, underscore or leading zero, at most 18
/// places, and below 2^256.
pub fn compare_decimals(one: &str, other: &str) -> Option<Ordering> {
    Some(read(one)?.cmp(&read(other)?))
}
