//! Amounts in the units that people know, such as `1.5 ATOM` for `1500000uatom`.

use cosmwasm_std::Uint256;
use serde::{Deserialize, Serialize};
use subkey_api::{Ceiling, Refusal};

use crate::{Error, Result, escape};

/// More would not fit an amount.
const MAX_DECIMALS: u32 = 76;

/// A denom's larger unit, as a chain's metadata has it.
#[derive(Clone, Debug, PartialEq, Eq, Deserialize)]
#[non_exhaustive]
pub struct Unit {
    pub name: String,
    pub denom: String,
    pub decimals: u32,
}

impl Unit {
    pub fn new(name: impl Into<String>, denom: impl Into<String>, decimals: u32) -> Self {
        Self { name: name.into(), denom: denom.into(), decimals }
    }

    fn larger(&self, digits: &str) -> String {
        let places = self.decimals as usize;
        let digits = format!("{digits:0>width$}", width = places + 1);
        let (whole, fraction) = digits.split_at(digits.len() - places);
        format!("{whole}.{}", fraction.trim_end_matches('0')).trim_end_matches('.').to_owned()
    }
}

/// An amount in two [escaped](escape) parts.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Shown {
    pub figure: String,
    pub unit: String,
}

/// The units of one chain that can be trusted.
#[derive(Clone, Debug, Default)]
pub struct Units(Vec<Unit>);

impl Units {
    /// Anyone can make a `factory/` denom and call it ATOM, so those have no unit here.
    pub fn new(mut units: Vec<Unit>) -> Self {
        units.retain(|unit| !unit.denom.starts_with("factory/") && unit.decimals <= MAX_DECIMALS);
        Self(units)
    }

    /// In the denom's unit, or else as a whole number of the denom.
    pub fn show(&self, amount: Ceiling, denom: &str) -> Shown {
        let unit = self.of(denom);
        let figure = match (amount, unit) {
            (Ceiling::Limited(amount), Some(unit)) => unit.larger(&amount.to_string()),
            (Ceiling::Limited(_), None) | (Ceiling::Unlimited, _) => amount.to_string(),
        };
        Shown { figure, unit: escape(unit.map_or(denom, |unit| &unit.name)) }
    }

    /// Reads a figure in the unit that [`Self::show`] uses for `denom`.
    pub fn amount(&self, figure: &str, denom: &str) -> Result<Uint256> {
        let figure = figure.trim();
        match self.of(denom) {
            Some(unit) => smallest(figure, &unit.name, unit.decimals),
            None if figure.contains('.') => Err(Error::unreadable(format!(
                "an amount of {} is a whole number",
                Refusal::quote(denom)
            ))),
            None => smallest(figure, denom, 0),
        }
    }

    /// Reads a figure before the name of a unit or a denom. Returns the amount's digits, and the denom.
    pub fn named<'a>(&'a self, figure: &str, name: &'a str) -> Result<(String, &'a str)> {
        let is_denom = self.of(name).is_some();
        let mut named = self.0.iter().filter(|it| !is_denom && it.name.eq_ignore_ascii_case(name));
        let quoted = Refusal::quote(name);
        match (named.next(), named.next()) {
            (Some(unit), None) => {
                Ok((smallest(figure, name, unit.decimals)?.to_string(), &unit.denom))
            }
            (Some(one), Some(other)) => Err(Error::unreadable(format!(
                "{quoted} could be {} or {}; write the denom",
                one.denom, other.denom
            ))),
            (None, _) if figure.contains('.') => Err(Error::unreadable(format!(
                "the chain has no unit {quoted} with decimals; write a whole number of a denom"
            ))),
            (None, _) => Ok((figure.to_owned(), name)),
        }
    }

    /// Follows each amount in `text` by the same in its larger unit, as in `1500000uatom (1.5 ATOM)`.
    /// The result is not escaped.
    pub fn exact_first(&self, text: &str) -> String {
        self.rewrite(text, |exact, figure, unit| format!("{exact} ({figure} {})", unit.name))
    }

    /// Writes each amount in a sentence as in `1.5 ATOM (1500000uatom)`. What is in quotes is someone
    /// else's text, and stays as it is.
    pub fn larger_first(&self, sentence: &str) -> String {
        let both = |exact: &str, figure: &str, unit: &Unit| {
            format!("{figure} {} ({exact})", escape(&unit.name))
        };
        let (mut told, mut rest) = (String::new(), sentence);
        while let Some(start) = rest.find('"') {
            let (before, from_quote) = rest.split_at(start);
            let (quote, after) = from_quote.split_at(quote_length(from_quote));
            told += &(self.rewrite(before, both) + quote);
            rest = after;
        }
        told + &self.rewrite(rest, both)
    }

    fn rewrite(&self, text: &str, both: impl Fn(&str, &str, &Unit) -> String) -> String {
        let amount = |piece: &str| {
            let word = piece.trim_end_matches([' ', ',', '.', ';', ':']);
            let (digits, denom) = word.split_at(word.find(|c: char| !c.is_ascii_digit())?);
            let unit = self.of(denom).filter(|_| !digits.is_empty())?;
            Some(both(word, &unit.larger(digits), unit) + &piece[word.len()..])
        };
        let pieces = text.split_inclusive([' ', ',']);
        pieces.map(|piece| amount(piece).unwrap_or_else(|| piece.to_owned())).collect()
    }

    fn of(&self, denom: &str) -> Option<&Unit> {
        self.0.iter().find(|unit| unit.denom == denom)
    }
}

/// Of the quotation with which `text` starts. One that is never closed runs to the end.
fn quote_length(text: &str) -> usize {
    let mut bytes = text.bytes().enumerate().skip(1);
    while let Some((index, byte)) = bytes.next() {
        match byte {
            b'"' => return index + 1,
            b'\\' => drop(bytes.next()),
            _ => {}
        }
    }
    text.len()
}

fn smallest(figure: &str, name: &str, decimals: u32) -> Result<Uint256> {
    let no_number = || Error::unreadable("the amount is no number, or too large");
    if matches!(figure, "" | ".") || figure.contains(|c: char| !c.is_ascii_digit() && c != '.') {
        return Err(no_number());
    }
    let (whole, fraction) = figure.split_once('.').unwrap_or((figure, ""));
    let (fraction, places) = (fraction.trim_end_matches('0'), decimals as usize);
    if fraction.len() > places {
        let name = Refusal::quote(name);
        return Err(Error::unreadable(format!("{name} has only {places} decimal places")));
    }
    format!("0{whole}{fraction:0<places$}").parse().map_err(|_| no_number())
}
