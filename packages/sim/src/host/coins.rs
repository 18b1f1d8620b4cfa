//! The SDK's rules for amounts and lists of coins.

use std::collections::BTreeMap;

use cosmwasm_std::{Coin, Uint256};

use super::failure::{INVALID_COINS, Result};

const DENOM_LENGTH: std::ops::RangeInclusive<usize> = 3..=128;

/// Positive amounts of valid denoms, sorted, with no denom twice. The list may be empty.
#[derive(Clone, PartialEq)]
pub(super) struct Coins(Vec<Coin>);

impl Coins {
    /// As wasmd reads a typed message: repeats are added up and zeros dropped.
    pub fn sum<'a>(coins: impl IntoIterator<Item = &'a Coin>) -> Result<Self> {
        let mut totals = BTreeMap::<&str, Uint256>::new();
        for Coin { denom, amount } in coins {
            check_denom(denom)?;
            let total = totals.entry(denom).or_default();
            *total = total
                .checked_add(*amount)
                .map_err(|_| INVALID_COINS.because(format!("the sum of {denom} overflows")))?;
        }
        let positive = totals.into_iter().filter(|(_, amount)| !amount.is_zero());
        Ok(Self(positive.map(|(denom, amount)| Coin::new(amount, denom)).collect()))
    }

    /// As the SDK reads a protobuf message: the list must be in order already.
    pub fn exact(coins: Vec<Coin>) -> Result<Self> {
        let sum = Self::sum(&coins)?;
        if sum.0 != coins {
            return Err(INVALID_COINS.because("a coin is zero, repeated or out of order"));
        }
        Ok(sum)
    }

    pub fn non_empty(self) -> Result<Self> {
        if self.0.is_empty() {
            return Err(INVALID_COINS.because("no amount above zero"));
        }
        Ok(self)
    }
}

impl std::ops::Deref for Coins {
    type Target = [Coin];

    fn deref(&self) -> &[Coin] {
        &self.0
    }
}

fn check_denom(denom: &str) -> Result<()> {
    let is_valid = DENOM_LENGTH.contains(&denom.len())
        && denom.starts_with(|c: char| c.is_ascii_alphabetic())
        && denom.chars().all(|c| c.is_ascii_alphanumeric() || "/:._-".contains(c));
    is_valid.then_some(()).ok_or_else(|| INVALID_COINS.because(format!("the denom {denom:?}")))
}

/// An integer literal as Go's `big.Int` reads it: whether it has a minus sign, and its magnitude.
pub(super) fn go_integer(text: &[u8]) -> Option<(bool, Uint256)> {
    let unsigned = text.strip_prefix(b"-").or(text.strip_prefix(b"+")).unwrap_or(text);
    let (radix, digits) = match unsigned {
        [b'0', b'x' | b'X', digits @ ..] => (16, digits),
        [b'0', b'o' | b'O', digits @ ..] => (8, digits),
        [b'0', b'b' | b'B', digits @ ..] => (2, digits),
        [b'0', digits @ ..] if !digits.is_empty() => (8, digits),
        digits => (10, digits),
    };
    // An underscore stands between two digits, or between a prefix and a digit.
    let digits = if radix == 10 { digits } else { digits.strip_prefix(b"_").unwrap_or(digits) };
    let mut value = Uint256::zero();
    for group in digits.split(|&byte| byte == b'_') {
        if group.is_empty() {
            return None;
        }
        for &byte in group {
            let digit = char::from(byte).to_digit(radix)?;
            value = value.checked_mul(radix.into()).ok()?.checked_add(digit.into()).ok()?;
        }
    }
    Some((text.starts_with(b"-"), value))
}
