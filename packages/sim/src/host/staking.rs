//! cw-multi-test's staking and distribution, brought in line with the SDK's.

use cosmwasm_std::{
    Addr, Coin, Decimal, Decimal256, DelegationResponse, DistributionMsg, Event, FullDelegation,
    StakingMsg, StakingQuery, Validator, ValidatorResponse,
};
use cw_multi_test::{Staking as _, StakingInfo};

use super::Host;
use super::failure::{INVALID_REQUEST, NO_DELEGATION, NO_VALIDATOR, Result, SELF_REDELEGATION};
use super::message::{Payment, Staking};
use crate::{addr, address};

const DENOM: &str = "ustake";
const VALIDATORS: usize = 2;
const UNBONDING_SECONDS: u64 = 21 * 24 * 60 * 60;
const YEARLY_REWARD: Decimal256 = Decimal256::percent(10);
const COMMISSION: Decimal = Decimal::percent(5);

impl Host {
    pub(super) fn start_staking(&self) -> Result<()> {
        let staking = &self.modules.router().staking;
        self.in_modules(|api, store, block| {
            let (bonded_denom, unbonding_time) = (DENOM.into(), UNBONDING_SECONDS);
            staking
                .setup(store, StakingInfo { bonded_denom, unbonding_time, apr: YEARLY_REWARD })?;
            (0..VALIDATORS).map(address::validator).try_for_each(|address| {
                let validator = Validator::new(address, COMMISSION, Decimal::one(), Decimal::one());
                staking.add_validator(api, store, block, validator)
            })
        })
    }

    pub(super) fn pay_unbonded_stake(&self) -> Result<()> {
        let router = self.modules.router();
        self.in_modules(|api, store, block| router.staking.process_queue(api, store, router, block))
            .map(drop)
    }

    pub(super) fn stake(&self, sender: &Addr, message: Staking) -> Result<Vec<Event>> {
        // Any change to a delegation first pays its rewards.
        let steps = match message {
            Staking::Delegate { validator, amount } => {
                check_stake(&amount)?;
                let rewards = self.pay_rewards(self.delegation(sender, &validator)?)?;
                self.check_funds(sender, std::slice::from_ref(&amount))?;
                vec![rewards, self.module_msg(sender, StakingMsg::Delegate { validator, amount })?]
            }
            Staking::Undelegate { validator, amount } => vec![
                self.prepare_to_unbond(sender, &validator, &amount)?,
                self.module_msg(sender, StakingMsg::Undelegate { validator, amount })?,
            ],
            Staking::Redelegate { from, to, .. } if from == to => {
                return Err(SELF_REDELEGATION.because(from));
            }
            Staking::Redelegate { from: src_validator, to: dst_validator, amount } => vec![
                self.prepare_to_unbond(sender, &src_validator, &amount)?,
                self.pay_rewards(self.delegation(sender, &dst_validator)?)?,
                self.module_msg(
                    sender,
                    StakingMsg::Redelegate { src_validator, dst_validator, amount },
                )?,
            ],
            Staking::WithdrawReward { validator } => {
                vec![self.pay_rewards(Some(self.existing_delegation(sender, &validator)?))?]
            }
            Staking::SetWithdrawAddress(address) => {
                let msg = DistributionMsg::SetWithdrawAddress { address: address.into() };
                vec![self.module_msg(sender, msg)?]
            }
            Staking::FundCommunityPool(coins) => {
                vec![self.transfer(sender, &Payment { to: addr("protocolpool"), coins })?]
            }
        };
        Ok(steps.concat())
    }

    fn prepare_to_unbond(
        &self,
        owner: &Addr,
        validator: &str,
        amount: &Coin,
    ) -> Result<Vec<Event>> {
        check_stake(amount)?;
        let delegation = self.existing_delegation(owner, validator)?;
        if amount.amount > delegation.amount.amount {
            let detail = format!("{amount} is more than the {} delegated", delegation.amount);
            return Err(INVALID_REQUEST.because(detail));
        }
        self.pay_rewards(Some(delegation))
    }

    /// Having nothing to pay is no error in the SDK, though it is in cw-multi-test.
    fn pay_rewards(&self, delegation: Option<FullDelegation>) -> Result<Vec<Event>> {
        match delegation.filter(|delegation| !delegation.accumulated_rewards.is_empty()) {
            Some(FullDelegation { delegator, validator, .. }) => {
                self.module_msg(&delegator, DistributionMsg::WithdrawDelegatorReward { validator })
            }
            None => Ok(Vec::new()),
        }
    }

    fn existing_delegation(&self, owner: &Addr, validator: &str) -> Result<FullDelegation> {
        let missing = || NO_DELEGATION.because(format!("from {owner} to {validator}"));
        self.delegation(owner, validator)?.ok_or_else(missing)
    }

    fn delegation(&self, owner: &Addr, validator: &str) -> Result<Option<FullDelegation>> {
        let found: ValidatorResponse =
            self.ask_module(StakingQuery::Validator { address: validator.into() })?;
        if found.validator.is_none() {
            return Err(NO_VALIDATOR.because(validator));
        }
        let query =
            StakingQuery::Delegation { delegator: owner.into(), validator: validator.into() };
        self.ask_module(query).map(|response: DelegationResponse| response.delegation)
    }
}

fn check_stake(coin: &Coin) -> Result<()> {
    if coin.denom != DENOM || coin.amount.is_zero() {
        return Err(INVALID_REQUEST.because(format!("{coin} is not a positive amount of {DENOM}")));
    }
    Ok(())
}

/// wasmd 0.61 has x/protocolpool, and with it x/distribution takes no gifts.
pub(super) fn external_pool() -> super::failure::Failure {
    super::failure::INVALID_REQUEST.because("external community pool is enabled")
}
