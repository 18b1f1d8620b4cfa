//! The one look at the account after a request's messages have run. An error here undoes them.

use cosmwasm_std::{BlockInfo, DepsMut, Env, Response, Storage};
use serde::{Deserialize, Serialize};
use subkey_api::{Code, Refusal};
use subkey_policy::Use;

use super::{authenticate::Caller, charge::Spend, reserve, tally::Tally};
use crate::{error::Result, store::keys::Key};

/// Why a request needs that look. `before_tx` stores this, so the fields keep their order.
#[derive(Default, Serialize, Deserialize)]
pub struct Settlement {
    /// Spends that count only now that their messages have succeeded. They need `key_alive`.
    pub deferred_spends: Vec<Spend>,
    /// The account must still hold all that is set aside for gas keys.
    pub reserve_covered: bool,
    /// This key must not have been deleted while its messages ran.
    pub key_alive: Option<u64>,
}

impl Settlement {
    pub fn is_needed(&self) -> bool {
        !self.deferred_spends.is_empty() || self.reserve_covered || self.key_alive.is_some()
    }
}

pub fn settle(deps: DepsMut, env: &Env, settlement: &Settlement) -> Result<Response> {
    let Settlement { deferred_spends, reserve_covered, key_alive } = settlement;
    if let Some(number) = key_alive {
        let Caller { header, mut key } = Caller::by_number(deps.storage, *number)?;
        for spend in deferred_spends {
            if spend.number != key.number {
                key = Key::load(deps.storage, &header, spend.number)?;
            }
            charge_deferred(deps.storage, &env.block, &key, spend)?;
        }
    }
    if *reserve_covered {
        reserve::require_covered(deps.as_ref(), env)?;
    }
    Ok(Response::new())
}

/// The messages may have called back and used the allowance meanwhile, so the cap is checked again.
fn charge_deferred(
    storage: &mut dyn Storage,
    block: &BlockInfo,
    key: &Key,
    spend: &Spend,
) -> Result<()> {
    let changed = || Refusal::new(Code::RouteDenied, "the key changed while its transaction ran");
    let limited = key.limited().ok_or_else(changed)?;
    let cap = limited.slots.iter().position(|slot| *slot == spend.slot).ok_or_else(changed)?;
    let mut tally = Tally::new(storage, block, key.number, limited);
    tally.draw(Use { cap, amount: spend.amount })?;
    tally.into_charges().iter().try_for_each(|charge| charge.apply(storage, block))
}
