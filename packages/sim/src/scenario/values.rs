//! The short forms in which scenarios write coins and durations.

use std::collections::BTreeSet;
use std::fmt;

use cosmwasm_std::{Coin, Uint128};
use serde::Deserialize;
use subkey_api::bounds::MAX_COINS;
use subkey_api::{Refusal, parse_amount};

/// A hundred years, which keeps every time in a scenario within a chain's 64 bits of nanoseconds.
pub(super) const MAX_SECONDS: u64 = 36_525 * 86_400;

/// Such as `5ustake, 7uatom`, in the order written. Zero amounts are kept.
#[derive(Default, Deserialize)]
#[serde(try_from = "String")]
pub(super) struct CoinList(pub Vec<Coin>);

#[derive(Deserialize)]
#[serde(try_from = "String")]
pub(super) struct TokenAmount(pub Uint128);

/// Such as `23h59m59s`.
#[derive(Deserialize)]
#[serde(try_from = "String")]
pub(super) struct Duration {
    pub seconds: u64,
    text: String,
}

/// Reads a list such as `5ustake, 7uatom`, or says what is wrong with it.
pub fn parse_coins(text: &str) -> Result<Vec<Coin>, String> {
    CoinList::try_from(text.to_owned()).map(|coins| coins.0)
}

/// Reads a duration such as `1d12h` as seconds, or says what is wrong with it.
pub fn parse_duration(text: &str) -> Result<u64, String> {
    Duration::try_from(text.to_owned()).map(|duration| duration.seconds)
}

impl TryFrom<String> for CoinList {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        let items: Vec<_> = text.split(',').map(str::trim).filter(|it| !it.is_empty()).collect();
        if items.len() > MAX_COINS {
            return Err(format!("{} coins in one list, and the limit is {MAX_COINS}", items.len()));
        }
        let mut denoms = BTreeSet::new();
        let mut coins = Vec::new();
        for item in items {
            let coin = coin(item).map_err(|why| format!("{}: {why}", Refusal::quote(item)))?;
            if !denoms.insert(coin.denom.clone()) {
                return Err(format!("{} is in the list twice", coin.denom));
            }
            coins.push(coin);
        }
        Ok(Self(coins))
    }
}

fn coin(text: &str) -> Result<Coin, String> {
    let (amount, denom) = split_digits(text);
    let denom = denom.trim_start();
    let is_exponent = |rest: &str| !split_digits(rest).0.is_empty();
    // `$` starts a name, as in `cw20:$usd`.
    let in_denom = |c: char| c.is_ascii_alphanumeric() || "/:._-$".contains(c);

    let fault = if text.starts_with('-') {
        "an amount cannot be negative"
    } else if denom.starts_with('.') {
        "an amount has no decimal point; count the smallest unit, as in 1500000uatom for 1.5 ATOM"
    } else if amount.is_empty() {
        "a coin is an amount and then a denom, as in 100uatom"
    } else if denom.is_empty() {
        "the denom is missing; a comma separates coins, never thousands"
    } else if denom.strip_prefix(['e', 'E']).is_some_and(is_exponent) {
        "an amount has no exponent; write out its zeros"
    } else if !denom.starts_with(|c: char| c.is_ascii_alphabetic()) {
        "an amount has only digits, and a denom starts with a letter"
    } else if !denom.chars().all(in_denom) || !(3..=128).contains(&denom.len()) {
        "a denom is 3 to 128 letters, digits and /:._- and a comma separates coins"
    } else {
        return Ok(Coin::new(parse_amount(amount).map_err(|refusal| refusal.message)?, denom));
    };
    Err(fault.to_owned())
}

impl fmt::Display for CoinList {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.0.iter().map(Coin::to_string).collect::<Vec<_>>().join(", "))
    }
}

impl TryFrom<String> for TokenAmount {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        let amount = parse_amount(text.trim()).map_err(|refusal| refusal.message)?;
        amount.try_into().map(Self).map_err(|_| "a cw20 amount is below 2^128".to_owned())
    }
}

impl TryFrom<String> for Duration {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        let seconds =
            seconds(&text).filter(|seconds| *seconds <= MAX_SECONDS).ok_or_else(|| {
                format!(
                    "{} is not a duration of at most 100 years, in whole d, h, m and s as in 1d12h",
                    Refusal::quote(&text)
                )
            })?;
        Ok(Self { seconds, text: text.trim().to_owned() })
    }
}

/// Each unit comes at most once, the largest first.
fn seconds(text: &str) -> Option<u64> {
    let mut rest = text.trim();
    let mut total = None;
    for (unit, length) in [('d', 86_400), ('h', 3_600), ('m', 60), ('s', 1)] {
        let (digits, after) = split_digits(rest);
        if let Some(after) = after.trim_start().strip_prefix(unit) {
            let part = digits.parse::<u64>().ok()?.checked_mul(length)?;
            total = Some(part.checked_add(total.unwrap_or(0))?);
            rest = after.trim_start();
        }
    }
    total.filter(|_| rest.is_empty())
}

impl fmt::Display for Duration {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.text)
    }
}

fn split_digits(text: &str) -> (&str, &str) {
    text.split_at(text.find(|c: char| !c.is_ascii_digit()).unwrap_or(text.len()))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn coins(text: &str) -> Result<String, String> {
        CoinList::try_from(text.to_owned()).map(|coins| coins.to_string())
    }

    #[test]
    fn spaces_in_a_coin_list_mean_nothing() {
        for text in ["5ustake,0ibc/AB12", " 5 ustake , 0 ibc/AB12, ", "5\u{a0}ustake,\t0ibc/AB12"] {
            assert_eq!(coins(text).unwrap(), "5ustake, 0ibc/AB12");
        }
    }

    #[test]
    fn a_bad_coin_names_its_cause() {
        for (text, cause) in [
            ("1.5uatom", "no decimal point"),
            ("1,000uatom", "never thousands"),
            ("1_000uatom", "only digits"),
            ("1 000uatom", "only digits"),
            ("1e6uatom", "no exponent"),
            ("-1uatom", "negative"),
            ("uatom", "an amount and then a denom"),
            ("1uatom 2uosmo", "a comma separates coins"),
            ("1uatom,2uatom", "twice"),
            (&format!("{}uatom", "9".repeat(78)), "below 2^256"),
        ] {
            let error = coins(text).unwrap_err();
            assert!(error.contains(cause), "{text}: {error}");
        }
    }

    #[test]
    fn durations_are_whole_units_largest_first() {
        assert_eq!(seconds("23h59m59s"), Some(86_399));
        assert_eq!(seconds(" 1d 12 h "), Some(129_600));
        assert_eq!(seconds("0s"), Some(0));
        for text in ["", "5", "h", "1.5h", "-1h", "1m1h", "1h1h", "1ms", "18446744073709551615d"] {
            assert_eq!(seconds(text), None, "{text}");
        }
    }
}
