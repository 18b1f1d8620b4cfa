//! What a loss limit makes of prices and messages. The account reads the balances.

use cosmwasm_std::Api;
use subkey_api::{
    AssetPrice, CW20_PREFIX, Price, Refusal,
    bounds::{MAX_PRICED_ASSETS, MAX_WINDOW_SECONDS},
    check_address,
};

use crate::{Result, check_asset, check_len};

/// One of a key's loss limits.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct LossLimit<'a> {
    /// Its position in [`Rules::caps`](crate::Rules::caps).
    pub cap: usize,
    pub prices: &'a [AssetPrice],
}

/// Puts assets and sources in their normal form. `allowed` are the assets with a daily allowance.
pub(crate) fn check_prices(
    prices: &mut [AssetPrice],
    allowed: &[&str],
    api: &dyn Api,
) -> Result<()> {
    if prices.is_empty() {
        return Err(Refusal::invalid("a loss limit with no prices would count nothing"));
    }
    check_len("prices", prices.len(), MAX_PRICED_ASSETS)?;
    let mut priced: Vec<&str> = Vec::new();
    for AssetPrice { denom, price, .. } in prices {
        *denom = check_asset(api, denom)?.into_denom();
        let wrong = |why: &str| Err(Refusal::invalid(format!("the price of {denom} {why}")));
        match price {
            _ if priced.contains(&denom.as_str()) => return wrong("is listed twice"),
            Price::Fixed(price) if price.is_zero() => return wrong("is zero"),
            Price::Fixed(_) => {}
            Price::Source { max_age_seconds: 0..=MAX_WINDOW_SECONDS, contract } => {
                *contract = check_address(api, contract)?.into();
            }
            Price::Source { .. } => return wrong("may be ten years old at most"),
            _ => return wrong("is of a kind that is not known here"),
        }
        priced.push(denom);
    }
    match allowed.iter().find(|denom| !priced.contains(denom)) {
        Some(denom) => Err(Refusal::invalid(format!(
            "{denom} has a daily allowance, so the loss limit needs its price"
        ))),
        None => Ok(()),
    }
}

/// The contracts that the account asks about this asset: its token, and its source.
pub(crate) fn contracts_behind(asset: &AssetPrice) -> [Option<&str>; 2] {
    let source = match &asset.price {
        Price::Source { contract, .. } => Some(contract.as_str()),
        _ => None,
    };
    [asset.denom.strip_prefix(CW20_PREFIX), source]
}
