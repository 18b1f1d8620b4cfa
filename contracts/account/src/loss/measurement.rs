//! The balances before a request's messages, and the loss that the balances after them show.

use cosmwasm_std::{Addr, Deps, Env, Uint256};
use serde::{Deserialize, Serialize};
use subkey_api::{CW20_PREFIX, Code, Refusal, check_address};
use subkey_policy::{Asset, check_len};

use super::{
    appraisal::{Appraisal, Approval, Exposure, Loss},
    value::Value,
};
use crate::{
    assets::{Allowed, approved, balance},
    error::{Result, corrupt},
    store::account::Setup,
};

/// Pairs of a token and a spender that one request can approve. Each takes two queries.
const MAX_APPROVALS: usize = 16;

#[derive(Clone, Serialize, Deserialize)]
pub struct Measurement {
    appraisal: Appraisal,
    /// A request that is not measured loses only what it states.
    is_measured: bool,
    /// The bound wallet at the first reading.
    wallet: Option<Addr>,
    /// Of the account and its wallet together, in the order of the assets. Empty until they are read.
    before: Vec<Uint256>,
    approvals: Vec<Approval>,
}

impl Measurement {
    /// Takes the first reading, if the request is measured. Where the entry `reads_again`, that
    /// reading only serves to refuse a token that cannot answer, so coins alone need none.
    pub fn begin(
        deps: Deps,
        env: &Env,
        appraisal: Appraisal,
        exposure: Exposure,
        reads_again: bool,
    ) -> Result<Self> {
        let is_measured = exposure.is_measured && !appraisal.assets.is_empty();
        let (wallet, before, approvals) = Default::default();
        let mut measurement = Self { appraisal, is_measured, wallet, before, approvals };
        for mut approval in exposure.approvals {
            // In its one normal form, so that two approvals of one spender are known for that.
            let spender = approval.spender.and_then(|it| {
                check_address(deps.api, &it).ok().filter(|normal| normal.as_str() == it)
            });
            approval.spender = spender.map(Addr::into_string);
            measurement.add_approval(approval)?;
        }
        if is_measured && (!reads_again || measurement.asks_a_token()) {
            measurement.read_before(deps, env)?;
        }
        Ok(measurement)
    }

    fn add_approval(&mut self, new: Approval) -> Result<()> {
        let is_same = |old: &&mut Approval| old.asset == new.asset && old.spender == new.spender;
        match self.approvals.iter_mut().find(is_same) {
            Some(old) => old.stated = old.stated.saturating_add(new.stated),
            None => self.approvals.push(new),
        }
        check_len("approvals", self.approvals.len(), MAX_APPROVALS)
    }

    pub fn is_measured(&self) -> bool {
        self.is_measured
    }

    fn asks_a_token(&self) -> bool {
        self.is_measured && self.appraisal.assets.iter().any(|it| it.starts_with(CW20_PREFIX))
    }

    /// Again, for an entry that has yet to pay the fee or ask the sponsor.
    pub fn read_before(&mut self, deps: Deps, env: &Env) -> Result<()> {
        self.wallet = Setup::load(deps.storage)?.wallet;
        self.before = self.balances(deps, env)?;
        for approval in &mut self.approvals {
            approval.before = open_approval(deps, &self.appraisal, approval);
        }
        Ok(())
    }

    /// Leaves the stated loss to [`Self::end`] too.
    pub fn draw_nothing_yet(&mut self) {
        self.appraisal.budgets.iter_mut().for_each(|budget| budget.drawn = Uint256::zero());
    }

    /// Adds another message of the same request, which was appraised by itself.
    pub fn absorb(&mut self, other: Self) -> Result<()> {
        for (own, theirs) in self.appraisal.budgets.iter_mut().zip(other.appraisal.budgets) {
            own.stated = own.stated.plus(theirs.stated)?;
        }
        if !self.is_measured {
            self.is_measured = other.is_measured;
            (self.wallet, self.before) = (other.wallet, other.before);
        }
        other.approvals.into_iter().try_for_each(|approval| self.add_approval(approval))
    }

    pub fn limits(&self) -> usize {
        self.appraisal.budgets.len()
    }

    /// How many assets a reading asks about, and whether any is a token.
    pub fn reading(&self) -> (usize, bool) {
        (self.before.len(), self.asks_a_token())
    }

    /// What the request has lost beyond what was drawn for it already.
    pub fn end(&self, deps: Deps, env: &Env) -> Result<Vec<Loss>> {
        let after = if self.is_measured { self.balances(deps, env)? } else { Vec::new() };
        // Without its first reading, a request would seem to have lost nothing.
        if after.len() != self.before.len() {
            return Err(corrupt());
        }
        let mut unused = Vec::new();
        for approval in &self.approvals {
            let now = approval.before.and_then(|_| open_approval(deps, &self.appraisal, approval));
            unused.push((approval.asset, approval.added(now)));
        }
        let mut losses = Vec::new();
        for budget in &self.appraisal.budgets {
            let (mut fall, mut rise, mut open) = <(Value, Value, Value)>::default();
            for (asset, (before, after)) in self.before.iter().zip(&after).enumerate() {
                let side = if after < before { &mut fall } else { &mut rise };
                *side = side.plus(budget.price(asset).times(before.abs_diff(*after))?)?;
            }
            for (asset, amount) in &unused {
                open = open.plus(budget.price(*asset).times(*amount)?)?;
            }
            losses.push(budget.beyond_drawn(budget.stated.max(fall.less(rise)).plus(open)?));
        }
        Ok(losses)
    }

    fn balances(&self, deps: Deps, env: &Env) -> Result<Vec<Uint256>> {
        let mut balances = Vec::new();
        for denom in &self.appraisal.assets {
            let asset = match denom.strip_prefix(CW20_PREFIX) {
                Some(token) => Asset::Cw20(Addr::unchecked(token)),
                None => Asset::Bank(denom.clone()),
            };
            let mut sum = Uint256::zero();
            for holder in [&env.contract.address].into_iter().chain(&self.wallet) {
                let held =
                    balance(deps, &asset, holder).ok().and_then(|it| sum.checked_add(it).ok());
                sum = held.ok_or_else(|| {
                    let message = format!("the loss limit cannot read the balance of {denom}");
                    Refusal::new(Code::ChainError, message)
                })?;
            }
            balances.push(sum);
        }
        Ok(balances)
    }
}

/// `None` if the token cannot say, and then the approval is lost in full.
fn open_approval(deps: Deps, appraisal: &Appraisal, it: &Approval) -> Option<Allowed> {
    let token = appraisal.assets.get(it.asset)?.strip_prefix(CW20_PREFIX)?;
    approved(deps, token, &it.owner, it.spender.as_ref()?).ok()
}
