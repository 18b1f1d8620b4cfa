//! The loss limits that bind one request, at the prices of its time.

use cosmwasm_std::{Coin, Deps, Env, Uint256};
use serde::{Deserialize, Serialize};
use subkey_api::{CW20_PREFIX, Code, Refusal, bounds::MAX_PRICED_ASSETS};
use subkey_policy::{Action, Reading, check_len};

use super::value::{Prices, Value};
use crate::{
    assets::Allowed,
    error::{Result, corrupt},
    store::keys::Limited,
};

/// Empty if no key in the line has a loss limit.
#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Appraisal {
    /// Every asset that some limit prices.
    pub(super) assets: Vec<String>,
    pub(super) budgets: Vec<Budget>,
}

/// One loss limit of one key.
#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Budget {
    pub number: u64,
    pub slot: u8,
    /// In the order of the assets. Zero or missing for one that this limit does not price.
    pub prices: Vec<Value>,
    /// What the messages that are not measured say they move.
    pub stated: Value,
    /// How much of that has been drawn on the cap.
    pub drawn: Uint256,
}

/// An amount to draw on one loss limit.
pub struct Loss {
    pub number: u64,
    pub slot: u8,
    pub amount: Uint256,
}

impl Budget {
    pub fn price(&self, asset: usize) -> Value {
        self.prices.get(asset).copied().unwrap_or_default()
    }

    fn value_of(&self, assets: &[String], coins: &[Coin]) -> Result<Value> {
        let mut value = Value::default();
        for coin in coins {
            if let Some(asset) = assets.iter().position(|asset| *asset == coin.denom) {
                value = value.plus(self.price(asset).times(coin.amount)?)?;
            }
        }
        Ok(value)
    }

    /// What is yet to be drawn if the request loses `total`.
    pub fn beyond_drawn(&self, total: Value) -> Loss {
        let amount = total.rounded_up().saturating_sub(self.drawn);
        Loss { number: self.number, slot: self.slot, amount }
    }
}

impl Appraisal {
    /// Reads the prices of the assets that are `wanted`. Also says whether it asked a contract.
    pub fn read<'a>(
        deps: Deps,
        env: &Env,
        line: impl Iterator<Item = (u64, &'a Limited)>,
        wanted: &dyn Fn(&str) -> bool,
    ) -> Result<(Self, bool)> {
        let (mut appraisal, mut prices) = (Self::default(), Prices::default());
        for (number, key) in line {
            for limit in key.rules.loss_limits() {
                let slot = *key.slots.get(limit.cap).ok_or_else(corrupt)?;
                let (stated, drawn) = Default::default();
                let mut budget = Budget { number, slot, prices: Vec::new(), stated, drawn };
                for asset in limit.prices.iter().filter(|asset| wanted(&asset.denom)) {
                    let place = appraisal.place_of(&asset.denom)?;
                    budget.prices.resize(appraisal.assets.len(), Value::default());
                    *budget.prices.get_mut(place).ok_or_else(corrupt)? =
                        prices.read(deps, env, asset)?;
                }
                appraisal.budgets.push(budget);
            }
        }
        Ok((appraisal, prices.has_asked_a_source()))
    }

    fn place_of(&mut self, denom: &str) -> Result<usize> {
        if let Some(place) = self.assets.iter().position(|asset| asset == denom) {
            return Ok(place);
        }
        check_len("priced assets", self.assets.len() + 1, MAX_PRICED_ASSETS)?;
        self.assets.push(denom.to_owned());
        Ok(self.assets.len() - 1)
    }

    pub fn is_empty(&self) -> bool {
        self.budgets.is_empty()
    }

    /// A fee is rounded by itself, since it stays lost when the messages fail.
    pub fn lose_fee(&self, fee: &[Coin]) -> Result<Vec<Loss>> {
        let lose = |it: &Budget| Ok(it.beyond_drawn(it.value_of(&self.assets, fee)?));
        self.budgets.iter().map(lose).collect()
    }

    /// For a message that is not measured. The request's sum is rounded, not each message.
    pub fn lose_stated(&mut self, outflows: &[Coin]) -> Result<Vec<Loss>> {
        let mut losses = Vec::new();
        for budget in &mut self.budgets {
            budget.stated = budget.stated.plus(budget.value_of(&self.assets, outflows)?)?;
            losses.push(budget.beyond_drawn(budget.stated));
            budget.drawn = budget.stated.rounded_up();
        }
        Ok(losses)
    }
}

/// A cw20 approval of a priced token.
#[derive(Clone, Serialize, Deserialize)]
pub struct Approval {
    /// The token's place among the assets.
    pub(super) asset: usize,
    pub(super) owner: String,
    pub(super) spender: Option<String>,
    /// What the messages say they add.
    pub(super) stated: Uint256,
    /// What the spender could take before them. `None` if the token was not asked, or did not say.
    pub(super) before: Option<Allowed>,
}

impl Approval {
    /// What it has grown by. That counts also if it has expired, since a token keeps the sum and the
    /// owner may renew it. All of it is new if it lasts longer than it did.
    pub(super) fn added(&self, now: Option<Allowed>) -> Uint256 {
        match self.before.zip(now) {
            Some(((was, until), (is, end))) if end <= until => is.saturating_sub(was),
            Some((_, (is, _))) => is,
            None => self.stated,
        }
    }
}

/// What a request's messages mean for measuring it.
#[derive(Default)]
pub struct Exposure {
    pub is_measured: bool,
    pays_rewards: bool,
    pub approvals: Vec<Approval>,
}

impl Exposure {
    pub fn note(&mut self, reading: &Reading, sender: &str, appraisal: &Appraisal) -> Result<()> {
        self.is_measured |= reading.is_measured();
        self.pays_rewards |= reading.may_pay_rewards();
        if self.is_measured && self.pays_rewards {
            let message = "rewards could hide a loss, so a request that is measured cannot also \
                           claim them or change a delegation";
            return Err(Refusal::new(Code::LimitExceeded, message));
        }

        let Action::Call(call) = &reading.action else { return Ok(()) };
        let is_token = |asset: &String| asset.strip_prefix(CW20_PREFIX) == Some(&call.contract);
        if let Some((approval, asset)) =
            call.approval().zip(appraisal.assets.iter().position(is_token))
        {
            let (owner, spender) = (sender.to_owned(), approval.spender.clone());
            self.approvals.push(Approval {
                asset,
                owner,
                spender,
                stated: approval.amount,
                before: None,
            });
        }
        Ok(())
    }
}
