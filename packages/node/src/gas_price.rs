//! What a unit of gas costs.

use std::{fmt, str::FromStr};

use cosmwasm_std::{Coin, Decimal256, Uint128, Uint256};

use crate::{Error, Result};

/// Free by default.
#[derive(Clone, Debug, Default)]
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
        read()
            .ok_or(Error::BadInput("a gas price is a plain decimal and a denom, as in 0.025uatom"))
    }
}

impl fmt::Display for GasPrice {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}{}", self.amount, self.denom)
    }
}

impl GasPrice {
    pub fn denom(&self) -> &str {
        &self.denom
    }

    /// Rounded up, and no coin at all if that is zero.
    pub fn fee(&self, gas: u64) -> Result<Vec<Coin>> {
        let amount = Uint256::from(gas).checked_mul_ceil(self.amount);
        let amount = amount.map_err(|_| Error::BadInput("the gas price is too large"))?;
        Ok(Vec::from_iter((!amount.is_zero()).then(|| Coin::new(amount, &self.denom))))
    }

    /// The gas that `amount` of its denom pays for, rounded down. There is no end to free gas.
    pub fn gas_for(&self, amount: Uint256) -> u64 {
        let gas = amount.checked_div_floor(self.amount).ok();
        let gas = gas.and_then(|it| u64::try_from(Uint128::try_from(it).ok()?.u128()).ok());
        gas.unwrap_or(u64::MAX)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_fee_pays_for_at_least_its_gas_and_one_unit_less_does_not() {
        let price: GasPrice = "0.025uatom".parse().unwrap();
        for gas in [1, 40, 41, 175_616] {
            let fee = price.fee(gas).unwrap()[0].amount;
            assert!(price.gas_for(fee) >= gas && price.gas_for(fee - Uint256::one()) < gas);
        }
        assert_eq!(price.gas_for(Uint256::MAX), u64::MAX);
        assert_eq!(GasPrice::default().gas_for(Uint256::zero()), u64::MAX);
    }
}
