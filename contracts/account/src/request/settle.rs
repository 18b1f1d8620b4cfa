//! The one look at the account after a request's messages have run. An error here undoes them.

use cosmwasm_std::{DepsMut, Env, Event, Response, Storage};
use serde::{Deserialize, Serialize};

use super::{
    authenticate::Caller,
    charge::Spend,
    reserve,
    tally::{Tally, key_changed},
};
use crate::{
    error::Result,
    loss::{appraisal::Loss, measurement::Measurement},
    store::{account::Header, keys::Key, lock},
};

/// Why a request needs that look. `before_tx` stores this, so the fields keep their order, and it
/// is the last field of whatever holds it.
#[derive(Default, Serialize, Deserialize)]
pub struct Settlement {
    /// What was not charged before the messages.
    pub deferred_spends: Vec<Spend>,
    /// The account must still hold all that is set aside for gas keys.
    pub reserve_covered: bool,
    /// This key must not have been deleted while its messages ran.
    pub key_alive: Option<u64>,
    /// What the balances show to be lost must fit each loss limit.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub loss_fits: Option<Measurement>,
}

impl Settlement {
    pub fn is_needed(&self) -> bool {
        let Self { deferred_spends, reserve_covered, key_alive, loss_fits } = self;
        !deferred_spends.is_empty()
            || *reserve_covered
            || key_alive.is_some()
            || loss_fits.is_some()
    }

    /// Comes before any other code can run.
    pub fn begin(&self, storage: &mut dyn Storage, env: &Env) -> Result<()> {
        if self.loss_fits.is_some() { lock::take(storage, env) } else { Ok(()) }
    }
}

pub fn settle(deps: DepsMut, env: &Env, settlement: &Settlement) -> Result<Response> {
    let Settlement { deferred_spends, reserve_covered, key_alive, loss_fits } = settlement;
    let caller = key_alive.map(|number| Caller::by_number(deps.storage, number)).transpose()?;
    let mut late = LateCharges { last: caller.map(|caller| caller.key), events: Vec::new() };
    let mut spends = deferred_spends.clone();
    if let Some(measurement) = loss_fits {
        for Loss { number, slot, amount } in measurement.end(deps.as_ref(), env)? {
            // One write serves all that is due on a queue.
            match spends.iter_mut().find(|it| (it.number, it.slot) == (number, slot)) {
                Some(due) => due.amount = due.amount.saturating_add(amount),
                None => spends.push(Spend { number, slot, amount }),
            }
        }
        lock::release(deps.storage);
    }
    for spend in &spends {
        late.charge(deps.storage, env, spend)?;
    }
    if *reserve_covered {
        reserve::require_covered(deps.as_ref(), env)?;
    }
    Ok(Response::new().add_events(late.events))
}

/// Charges that were not made before the messages. Those may have called back and used an allowance
/// meanwhile, so each cap is checked again.
struct LateCharges {
    /// The key that was read last, which the next charge is most likely for.
    last: Option<Key>,
    events: Vec<Event>,
}

impl LateCharges {
    fn charge(&mut self, storage: &mut dyn Storage, env: &Env, spend: &Spend) -> Result<()> {
        let key = match self.last.take().filter(|key| key.number == spend.number) {
            Some(key) => key,
            None => Key::load(storage, &Header::load(storage)?, spend.number)?,
        };
        let limited = self.last.insert(key).limited().ok_or_else(key_changed)?;
        let mut tally = Tally::new(storage, &env.block, spend.number, limited);
        tally.draw_on_slot(spend.slot, spend.amount)?;
        for charge in tally.into_charges() {
            charge.apply(storage, &env.block)?;
            self.events.extend(charge.loss_event());
        }
        Ok(())
    }
}
