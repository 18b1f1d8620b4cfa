//! What is set aside for gas keys must stay in the account.
//!
//! Full-access keys are held to this too. They can withdraw from a gas key first.

use cosmwasm_std::{Coin, Deps, Env, Uint256};
use subkey_api::{Code, Refusal};
use subkey_policy::{Action, amount_of, saturating_add_coins};

use super::fee::{Fee, Stage};
use crate::{assets::held, error::Result, store::prepaid::Reserve};

/// What a batch takes of the reserved denoms.
pub struct Drain {
    pub reserve: Vec<Coin>,
    outflows: Vec<Coin>,
    /// Whether a message may take more than it shows.
    pub is_unsure: bool,
}

impl Drain {
    pub fn of(reserve: Vec<Coin>) -> Self {
        Self { reserve, outflows: Vec::new(), is_unsure: false }
    }

    /// `None` is a message that cannot be read.
    pub fn note(&mut self, action: Option<&Action>) {
        if self.reserve.is_empty() {
            return;
        }
        self.is_unsure |= !action.is_some_and(Action::shows_all_outflows);
        for coin in action.map_or(&[][..], Action::coins_out) {
            if !amount_of(&self.reserve, &coin.denom).is_zero() {
                saturating_add_coins(&mut self.outflows, std::slice::from_ref(coin));
            }
        }
    }

    /// Refuses a batch that says that it takes more than is free after `fee`.
    pub fn require_free(&self, deps: Deps, env: &Env, fee: &Fee, stage: Stage) -> Result<()> {
        for coin in &self.outflows {
            let reserved = amount_of(&self.reserve, &coin.denom);
            let paid = match stage {
                Stage::Nothing => Uint256::zero(),
                Stage::FeePaid | Stage::MessagesRan => amount_of(fee.own(), &coin.denom),
            };
            let before_fee = held(deps, env, &coin.denom)?.saturating_add(paid);
            // A prepaid fee lowers the balance and the reserve alike.
            let due = amount_of(fee.unreserved(), &coin.denom);
            let available = before_fee.saturating_sub(reserved).saturating_sub(due);
            if available < coin.amount {
                let message = format!(
                    "{coin} was asked for, and all but {available} is prepaid for gas keys"
                );
                return Err(Refusal::new(Code::PrepaidReserved, message));
            }
        }
        Ok(())
    }
}

/// Fails unless the account holds all that is set aside.
pub fn require_covered(deps: Deps, env: &Env) -> Result<()> {
    for coin in Reserve::total(deps.storage)? {
        let held = held(deps, env, &coin.denom)?;
        if held < coin.amount {
            let message =
                format!("gas keys would have {coin} prepaid, in an account that holds {held}");
            return Err(Refusal::new(Code::PrepaidReserved, message));
        }
    }
    Ok(())
}
