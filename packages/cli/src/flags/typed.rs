//! Amounts and times as people type them, for the commands that talk to a chain.
//!
//! What `1.5ATOM` means is known only once the node has been asked, and the flags say which node. So
//! those commands read their flags twice: once to connect, and again with the chain's units.

use std::sync::{Mutex, MutexGuard, PoisonError};

use anyhow::Result;
use subkey_explain::{Unit, Units};

enum Reading {
    /// An offline command, which takes only the exact forms.
    Exact,
    First,
    /// With each name that has been typed, and the denom that it was taken for.
    Second(Units, Vec<(String, String)>),
}

static READING: Mutex<Reading> = Mutex::new(Reading::Exact);

fn reading() -> MutexGuard<'static, Reading> {
    READING.lock().unwrap_or_else(PoisonError::into_inner)
}

pub fn read_loosely() {
    *reading() = Reading::First;
}

pub fn read_with(units: Vec<Unit>) {
    *reading() = Reading::Second(Units::new(units), Vec::new());
}

pub fn denoms_typed() -> Vec<(String, String)> {
    if let Reading::Second(_, denoms) = &*reading() { denoms.clone() } else { Vec::new() }
}

/// A list of amounts, each in its smallest unit.
pub fn coins(list: &str) -> Result<String> {
    let mut reading = reading();
    let mut exact = Vec::new();
    for item in list.split(',').map(str::trim) {
        let (figure, name) = item.split_at(figure_length(item));
        exact.push(match &mut *reading {
            Reading::Exact => return Ok(list.to_owned()),
            _ if figure.is_empty() => item.to_owned(),
            Reading::First => format!("1{name}"),
            Reading::Second(units, denoms) => {
                let (amount, denom) = units.named(figure, name.trim())?;
                denoms.push((name.trim().to_owned(), denom.to_owned()));
                format!("{amount}{denom}")
            }
        });
    }
    Ok(exact.join(","))
}

fn figure_length(text: &str) -> usize {
    text.find(|c: char| !c.is_ascii_digit() && c != '.').unwrap_or(text.len())
}

/// Follows each amount in `text` by the same in its larger unit, as in `1500000uatom (1.5 ATOM)`.
pub fn in_both_units(text: &str) -> String {
    let Reading::Second(units, _) = &*reading() else { return text.to_owned() };
    units.exact_first(text)
}

/// Turns `2w` or `30 days` into the exact form.
pub fn duration(text: &str) -> String {
    const WORDS: [(&str, u64, &str); 6] = [
        ("w", 7, "d"),
        ("week", 7, "d"),
        ("day", 1, "d"),
        ("hour", 1, "h"),
        ("minute", 1, "m"),
        ("second", 1, "s"),
    ];
    let (figure, word) = text.trim().split_at(figure_length(text.trim()));
    let word = word.trim().to_lowercase();
    let exact = WORDS.iter().find(|it| it.0 == word.strip_suffix('s').unwrap_or(&word));
    let exact = exact.and_then(|(_, times, unit)| {
        Some(format!("{}{unit}", figure.parse::<u64>().ok()?.checked_mul(*times)?))
    });
    exact.filter(|_| is_loose()).unwrap_or_else(|| text.to_owned())
}

/// Reads `2030-01-31` or `2030-01-31 18:00` as UTC. The summary before sending shows the result.
pub fn date(text: &str) -> Option<jiff::Timestamp> {
    let civil = text.parse::<jiff::civil::DateTime>().ok().filter(|_| is_loose())?;
    jiff::tz::Offset::UTC.to_timestamp(civil).ok()
}

fn is_loose() -> bool {
    !matches!(*reading(), Reading::Exact)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// One test, since the reading is the whole process's.
    #[test]
    fn units_weeks_and_dates_are_read_only_once_a_chain_is_in_play() {
        assert_eq!((coins("1.5ATOM").unwrap(), duration("2w")), ("1.5ATOM".into(), "2w".into()));
        assert_eq!(date("2030-01-31"), None);
        let unit = |name: &str, denom: &str| Unit::new(name, denom, 6);
        read_with(vec![
            unit("ATOM", "uatom"),
            unit("ATOM", "factory/thief/atom"),
            unit("uatom", "ufake"),
            unit("USDC", "ibc/A"),
            unit("USDC", "ibc/B"),
        ]);
        assert_eq!(
            coins("1.5ATOM, .25 atom,7uatom,2ATOM").unwrap(),
            "1500000uatom,250000uatom,7uatom,2000000uatom"
        );
        for bad in ["1.0000001ATOM", "1.5uatom", "1.5OSMO", "1USDC", "1.2.3ATOM", ".ATOM"] {
            assert!(coins(bad).is_err(), "{bad}");
        }
        assert_eq!(
            in_both_units("5uatom,10000000uatom and 3uosmo, not x5uatom or 0uatom."),
            "5uatom (0.000005 ATOM),10000000uatom (10 ATOM) and 3uosmo, not x5uatom or 0uatom (0 ATOM)."
        );
        assert_eq!(
            ["2w", "1 Week", "30 days", "1d2h", "5s"].map(duration),
            ["14d", "7d", "30d", "1d2h", "5s"]
        );
        assert_eq!(date("2030-01-31 18:00").unwrap().to_string(), "2030-01-31T18:00:00Z");
        assert_eq!(date("01/02/2030"), None);
    }
}
