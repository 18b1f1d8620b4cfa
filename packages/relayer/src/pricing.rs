//! Gas and fees.

use anyhow::{Context, Result, ensure};
use cosmwasm_std::{BankMsg, Coin, CosmosMsg, Uint256};
use subkey_api::{
    Credential,
    account::{DryRunReport, ExecuteMsg},
};
use subkey_node::GasPrice;

use crate::config::Config;

/// A transaction's gas limit, against its simulation.
const LIMIT_PERCENT: u64 = 112;
/// What a fee has to cover, against its simulation. The gap lets the state change before it is sent.
const FEE_PERCENT: u64 = 120;

/// What a request with no signature is taken to cost, a little above wasmd's defaults for code that is
/// not pinned: the transaction, loading the account, the nonce and the fee's transfer.
const BASE_GAS: u64 = 160_000;
const BYTE_GAS: u64 = 20;
const STORED_BYTE_GAS: u64 = 80;
const CHARGE_GAS: u64 = 7_000;
const COIN_GAS: u64 = 32_000;
/// What a fee adds to a request that had none.
pub const FEE_TRANSFER_GAS: u64 = 50_000;
const SIGNER_GAS: u64 = 12_000;
const CONTRACT_LOAD_GAS: u64 = 70_000;
/// A message whose cost cannot be told from its text, such as a call.
const OTHER_MESSAGE_GAS: u64 = 200_000;

pub fn gas_limit(simulated: u64) -> u64 {
    simulated.saturating_mul(LIMIT_PERCENT) / 100
}

pub fn gas_to_cover(simulated: u64) -> u64 {
    simulated.saturating_mul(FEE_PERCENT) / 100
}

/// Only a signed request can be simulated, so a quote goes by the message's shape.
pub fn estimate(msg: &ExecuteMsg, credential: &Credential, report: &DryRunReport) -> u64 {
    let times = |count: usize, gas: u64| gas.saturating_mul(count as u64);
    let bytes = serde_json::to_vec(msg).map_or(0, |json| json.len());
    let message = |msg: &CosmosMsg| match msg {
        CosmosMsg::Bank(BankMsg::Send { amount, .. }) => times(amount.len(), COIN_GAS),
        _ => OTHER_MESSAGE_GAS,
    };
    let work = match msg {
        ExecuteMsg::Execute { msgs } | ExecuteMsg::ExecuteAsWallet { msgs } => {
            let calls_itself = msgs.len() > 1 || report.loss_unknown;
            let first = if calls_itself { CONTRACT_LOAD_GAS } else { 0 };
            msgs.iter().map(message).fold(first, u64::saturating_add)
        }
        _ => CONTRACT_LOAD_GAS.saturating_add(times(bytes, STORED_BYTE_GAS)),
    };
    let signer = |credential: &Credential| match credential {
        Credential::Contract(_) => 2 * CONTRACT_LOAD_GAS,
        _ => SIGNER_GAS,
    };
    let proof = match credential {
        Credential::Threshold { members, .. } => members.iter().map(signer).sum(),
        one => signer(one),
    };
    let parts = [work, proof, times(bytes, BYTE_GAS), times(report.charges.len(), CHARGE_GAS)];
    gas_to_cover(parts.into_iter().fold(BASE_GAS, u64::saturating_add))
}

/// What requests pay for gas, in each denom that is taken.
pub struct Prices(Vec<GasPrice>);

impl Prices {
    pub fn new(config: &Config) -> Result<Self> {
        let (cost, mut prices) = (&config.gas_price, config.fee_price.clone());
        let gas_for_one_coin = |price: &GasPrice| price.gas_for(Uint256::new(1_000_000));
        for (place, price) in prices.iter().enumerate() {
            let is_first = prices.iter().position(|it| it.denom() == price.denom()) == Some(place);
            ensure!(is_first, "--fee-price names {} twice", price.denom());
            let is_free = gas_for_one_coin(price) == u64::MAX && gas_for_one_coin(cost) < u64::MAX;
            let is_below =
                price.denom() == cost.denom() && gas_for_one_coin(price) > gas_for_one_coin(cost);
            ensure!(
                !is_free && !is_below,
                "--fee-price {price} does not cover --gas-price {cost}; --free-account gives gas away"
            );
        }
        if prices.is_empty() {
            prices.push(cost.clone());
        }
        Ok(Self(prices))
    }

    pub fn all(&self) -> &[GasPrice] {
        &self.0
    }

    /// The gas that these coins pay for. Other denoms are worth nothing.
    pub fn worth(&self, coins: &[Coin]) -> u64 {
        let worth = |price: &GasPrice| {
            let amounts = coins.iter().filter(|it| it.denom == price.denom()).map(|it| it.amount);
            price.gas_for(amounts.fold(Uint256::zero(), Uint256::saturating_add))
        };
        self.0.iter().map(worth).fold(0, u64::saturating_add)
    }

    /// In the denom of `like` if that is taken, and else in the first.
    pub fn fee(&self, gas: u64, like: &[Coin]) -> Result<Vec<Coin>> {
        let used = self.0.iter().find(|price| like.iter().any(|it| it.denom == price.denom()));
        Ok(used.or(self.0.first()).context("there is no price")?.fee(gas)?)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::config::tests::with;

    #[test]
    fn a_fee_is_worth_what_its_accepted_coins_buy() {
        let prices = Prices::new(&with(&["--fee-price=0.05uatom", "--fee-price=2uosmo"])).unwrap();
        let coins = [(5u8, "uatom"), (9, "uosmo"), (99, "ujunk")].map(|(n, of)| Coin::new(n, of));
        assert_eq!(prices.worth(&coins), 104);
        assert_eq!(prices.fee(10, &coins[1..]).unwrap(), [Coin::new(20u8, "uosmo")]);
    }

    #[test]
    fn no_price_may_be_below_the_cost() {
        for flags in
            [&["--fee-price=0.02uatom"][..], &["--fee-price=0uosmo"], &["--fee-price=1uosmo"; 2]]
        {
            assert!(Prices::new(&with(flags)).is_err(), "{flags:?}");
        }
    }
}
