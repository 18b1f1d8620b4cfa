//! Writes what a request draws on a cap to that cap's spent queue.

use cosmwasm_std::{BlockInfo, Event, Storage, Uint256, to_json_string};
use serde::{Deserialize, Serialize};
use subkey_api::{Ceiling, Meter};

use crate::{
    error::Result,
    store::queue::{self, Queue},
};

/// An amount that fits one cap, and the queue that it goes on.
pub struct Charge {
    pub number: u64,
    pub meter: Meter,
    pub amount: Uint256,
    /// Of the cap, before this charge.
    pub(super) left: Ceiling,
    /// The part of `amount` that is the fee, which stays charged if the messages fail.
    pub(super) fee: Uint256,
    pub(super) queue: Queue,
}

/// A part of a charge that is made or given back once the messages have run.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub struct Spend {
    pub(super) number: u64,
    pub(super) slot: u8,
    pub(super) amount: Uint256,
}

impl Spend {
    /// For a spend that was charged before its messages failed.
    pub fn refund(&self, storage: &mut dyn Storage) -> Result<()> {
        queue::refund(storage, self.number, self.slot, self.amount)
    }
}

impl Charge {
    /// Must come before any other write to the queue, which was read when the charge was made.
    pub fn apply(&self, storage: &mut dyn Storage, block: &BlockInfo) -> Result<()> {
        if self.amount.is_zero() {
            return Ok(());
        }
        self.queue.push(storage, self.meter.window(), block, self.amount)
    }

    /// For a charge on a loss limit: how much, and what is left after it.
    pub fn loss_event(&self) -> Option<Event> {
        let Meter::Loss { window } = &self.meter else { return None };
        let left = self.left.less(self.amount);
        let event = Event::new("loss")
            .add_attribute("sub_key_number", self.number.to_string())
            .add_attribute("window", to_json_string(window).ok()?)
            .add_attribute("lost", self.amount.to_string())
            .add_attribute("remaining", left.to_string());
        (!self.amount.is_zero()).then_some(event)
    }

    pub fn spend(&self) -> Option<Spend> {
        let amount = self.amount.saturating_sub(self.fee);
        (!amount.is_zero()).then_some(Spend { number: self.number, slot: self.queue.slot, amount })
    }

    /// Takes the spend out of the charge, which leaves the fee.
    pub fn defer_spend(&mut self) -> Option<Spend> {
        let spend = self.spend();
        self.amount = self.fee;
        spend
    }

    /// Empties a charge on a loss limit, if it is for the fee alone.
    pub fn defer_lost_fee(&mut self) -> Option<Spend> {
        if !matches!(self.meter, Meter::Loss { .. }) || self.amount != self.fee {
            return None;
        }
        self.fee = Uint256::zero();
        self.defer_spend()
    }
}
