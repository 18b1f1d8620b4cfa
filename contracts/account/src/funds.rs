//! The only look at balances: the fee must be covered, and prepaid balances must stay covered.
//!
//! Full-access keys are held to this too. They can withdraw from a gas key first.

use cosmwasm_std::{Coin, CosmosMsg, Deps, Env, Uint256};
use subkey_api::{Code, Refusal};
use subkey_policy::{add_coins, amount_of, classify};

use crate::{
    Result,
    authorize::{Ask, Stage},
    store::prepaid::Reserve,
};

/// Whether the request needs another look once its messages have run.
#[derive(Clone, Copy, Default, PartialEq)]
pub enum Guard {
    #[default]
    Unneeded,
    /// A message may take more than it shows, or other code may change the account meanwhile.
    Afterwards,
}

/// What the account holds of `denom` beyond `reserve`.
pub fn free(deps: Deps, env: &Env, reserve: &[Coin], denom: &str) -> Result<Uint256> {
    Ok(held(deps, env, denom)?.saturating_sub(amount_of(reserve, denom)))
}

fn held(deps: Deps, env: &Env, denom: &str) -> Result<Uint256> {
    Ok(deps.querier.query_balance(&env.contract.address, denom)?.amount)
}

/// `prepaid` says that the fee comes from a gas key's balance.
pub fn check(deps: Deps, env: &Env, msgs: &[CosmosMsg], ask: Ask, prepaid: bool) -> Result<Guard> {
    if ask.stage == Stage::MessagesRan {
        return require_reserve_covered(deps, env).map(|()| Guard::Unneeded);
    }
    let reserve = Reserve::total(deps.storage)?;
    let (fee, paid) = (ask.fee, ask.stage == Stage::FeePaid);
    // As it was before the fee.
    let free = |reserve: &[Coin], denom: &str| -> Result<Uint256> {
        let gone = amount_of(if paid { fee } else { &[] }, denom);
        Ok(held(deps, env, denom)?.saturating_add(gone).saturating_sub(amount_of(reserve, denom)))
    };
    for coin in fee {
        let protected = if prepaid { &[] } else { &reserve[..] };
        if paid && protected.is_empty() {
            continue;
        }
        let available = free(protected, &coin.denom)?;
        if available < coin.amount {
            let message = format!("the account has {available} for a fee of {coin}");
            return Err(Refusal::new(Code::FeeExceeded, message));
        }
    }
    if reserve.is_empty() {
        return Ok(Guard::Unneeded);
    }

    let (mut outflows, mut guard) = (Vec::new(), Guard::Unneeded);
    for msg in msgs {
        let action = classify(msg, env.contract.address.as_str()).ok();
        if !action.as_ref().is_some_and(|action| action.shows_all_outflows()) {
            guard = Guard::Afterwards;
        }
        add_coins(&mut outflows, action.as_ref().map_or(&[], |action| action.coins_out()))?;
    }
    for coin in outflows.iter().filter(|coin| !amount_of(&reserve, &coin.denom).is_zero()) {
        // A prepaid fee lowers the balance and the reserve alike.
        let own_fee = amount_of(if prepaid { &[] } else { fee }, &coin.denom);
        let available = free(&reserve, &coin.denom)?.saturating_sub(own_fee);
        if available < coin.amount {
            let message =
                format!("{coin} was asked for, and all but {available} is prepaid for gas keys");
            return Err(Refusal::new(Code::PrepaidReserved, message));
        }
    }
    Ok(guard)
}

/// Fails unless the account holds all that is set aside.
pub fn require_reserve_covered(deps: Deps, env: &Env) -> Result<()> {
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
