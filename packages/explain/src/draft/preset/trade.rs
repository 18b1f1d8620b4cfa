//! Trading that is bounded by what it loses, and not by what its messages say.

use cosmwasm_std::Uint64;
use subkey_api::{AssetPrice, CW20_PREFIX, Ceiling, Condition, Limit, Route, Rule};

use super::parts::{Assets, call, one_of, some_amount};
use super::swaps;
use crate::{Error, Offline, Result, draft::Draft};

impl Draft {
    pub(super) fn loss_prices(&self) -> Option<&[AssetPrice]> {
        self.permission.limits.iter().find_map(|limit| {
            if let Limit::Loss { prices, .. } = limit { Some(&prices[..]) } else { None }
        })
    }

    pub(super) fn trade(
        &self,
        contracts: Vec<String>,
        methods: &[String],
        pools: &[Uint64],
        sold: &Assets,
        chain: &Offline,
    ) -> Result<Vec<Route>> {
        let needs = |what: &str| Error::unreadable(format!("this preset needs {what}"));
        let prices = self.loss_prices().ok_or_else(|| needs("a loss limit"))?;
        let daily = &self.permission.daily_spendable_allowance;
        if daily.iter().any(|it| it.amount == Ceiling::Unlimited) {
            return Err(needs("a finite daily allowance, which bounds what the limit cannot see"));
        }
        if contracts.is_empty() && pools.is_empty() {
            return Err(needs("at least one contract or pool"));
        }
        if contracts.is_empty() != methods.is_empty() {
            return Err(needs("both a contract and its methods, or neither"));
        }

        let exchange = |contract: &String| Route::Wasm {
            contract: contract.clone(),
            methods: Some(methods.to_vec()),
            attest: false,
        };
        let mut routes: Vec<_> = contracts.iter().map(exchange).collect();
        for token in sold.tokens.iter().filter(|_| !contracts.is_empty()) {
            let to = |field| vec![one_of(field, contracts.clone()), some_amount("amount")];
            routes.push(call(token, "increase_allowance", to("spender")));
            let hook = Rule::new("msg", Condition::Any {});
            routes.push(call(token, "send", [to("contract"), vec![hook]].concat()));
        }
        if !pools.is_empty() {
            let priced = prices.iter().map(|asset| asset.denom.clone());
            let coins: Vec<_> = priced.filter(|denom| !denom.starts_with(CW20_PREFIX)).collect();
            routes.push(swaps::osmosis(pools, &coins, chain)?);
        }
        Ok(routes)
    }
}
