//! What a unit of gas costs.

use std::str::FromStr;

use anyhow::{Context, Error, Result};
use cosmwasm_std::{Coin, Decimal256, Uint256};

/// Free by default.
#[derive(Clone, Default)]
pub struct GasPrice {
    amount: Decimal256,
    denom: String,
}

impl FromStr for GasPrice {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let read = || {
            let (amount, denom) = text.split_at(text.find(char::is_alphabetic)?);
            subkey_policy::check_coins(&[Coin::new(1u8, denom.trim())]).ok()?;
            // Else `1e-7uatom` would be one of the denom `e-7uatom`.
            let is_exponent =
                matches!(denom.as_bytes(), [b'e' | b'E', b'-' | b'+' | b'0'..=b'9', ..]);
            let amount = amount.trim().parse().ok().filter(|_| !is_exponent)?;
            Some(Self { amount, denom: denom.trim().to_owned() })
        };
        read().context("a gas price is a plain decimal and a denom, as in 0.025uatom")
    }
}

impl GasPrice {
    /// Rounded up, and no coin at all if that is zero.
    pub fn fee(&self, gas: u64) -> Result<Vec<Coin>> {
        let amount = Uint256::from(gas).checked_mul_ceil(self.amount).ok();
        let amount = amount.context("the gas price is too large")?;
        Ok(Vec::from_iter((!amount.is_zero()).then(|| Coin::new(amount, &self.denom))))
    }
}
