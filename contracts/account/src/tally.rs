//! Adds up what one request draws on one key's caps, and holds it against the spent queues.

use cosmwasm_std::{BlockInfo, Coin, Storage, Uint256};
use serde::{Deserialize, Serialize};
use subkey_api::{Code, Meter, Refusal};
use subkey_policy::{Action, Effect, Use};

use crate::{
    Result,
    store::{
        account::Header,
        corrupt,
        keys::{Key, Limited},
        queue::{self, Queue},
    },
};

/// An amount that fits one cap, and the queue that it goes on.
pub struct Charge {
    pub number: u64,
    pub meter: Meter,
    pub amount: Uint256,
    /// The part of `amount` that is the fee, which stays charged if the messages fail.
    fee: Uint256,
    queue: Queue,
}

/// The part of a charge that is for the messages, and so counts only if they succeed.
#[derive(Serialize, Deserialize)]
pub struct Spend {
    number: u64,
    slot: u8,
    amount: Uint256,
}

impl Spend {
    /// For a spend that was charged before its messages failed.
    pub fn refund(&self, storage: &mut dyn Storage) -> Result<()> {
        queue::refund(storage, self.number, self.slot, self.amount)
    }

    /// For a spend that waited for its messages to succeed. They may have called back and used the
    /// allowance meanwhile, so the cap is checked again.
    pub fn charge(
        &self,
        storage: &mut dyn Storage,
        header: &Header,
        block: &BlockInfo,
    ) -> Result<()> {
        let key = Key::load(storage, header, self.number)?;
        let changed =
            || Refusal::new(Code::RouteDenied, "the key changed while its transaction ran");
        let limited = key.limited().ok_or_else(changed)?;
        let cap = limited.slots.iter().position(|slot| *slot == self.slot).ok_or_else(changed)?;
        let mut tally = Tally::new(storage, block, self.number, limited);
        tally.draw(Use { cap, amount: self.amount })?;
        tally.into_charges().iter().try_for_each(|charge| charge.apply(storage, block))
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
}

pub struct Tally<'a> {
    storage: &'a dyn Storage,
    block: &'a BlockInfo,
    number: u64,
    key: &'a Limited,
    /// One place for each cap. A queue is read when the request first draws on it.
    charges: Vec<Option<Charge>>,
}

impl<'a> Tally<'a> {
    pub fn new(
        storage: &'a dyn Storage,
        block: &'a BlockInfo,
        number: u64,
        key: &'a Limited,
    ) -> Self {
        let charges = key.slots.iter().map(|_| None).collect();
        Self { storage, block, number, key, charges }
    }

    /// Comes first, so that only a fee that does not fit by itself is `fee_exceeded`.
    pub fn pay_fee(&mut self, fee: &[Coin]) -> Result<()> {
        for used in self.key.rules.fee_uses(self.number, fee)? {
            self.draw(used).map_err(|refusal| Refusal { code: Code::FeeExceeded, ..refusal })?;
        }
        self.charges.iter_mut().flatten().for_each(|charge| charge.fee = charge.amount);
        Ok(())
    }

    /// Lets `action` through if a route allows it and it fits on top of the actions before it.
    pub fn admit(&mut self, action: &Action) -> Result<Effect> {
        let effect = self.key.rules.admit(self.number, action)?;
        for used in self.key.rules.uses(self.number, &effect)? {
            self.draw(used)?;
        }
        Ok(effect)
    }

    pub fn into_charges(self) -> Vec<Charge> {
        self.charges.into_iter().flatten().filter(|charge| !charge.amount.is_zero()).collect()
    }

    fn draw(&mut self, Use { cap: index, amount }: Use) -> Result<()> {
        let (Some(cap), Some(&slot), Some(place)) = (
            self.key.rules.caps().get(index),
            self.key.slots.get(index),
            self.charges.get_mut(index),
        ) else {
            return Err(corrupt());
        };
        let charge = match place {
            Some(charge) => charge,
            None => place.insert(Charge {
                number: self.number,
                meter: cap.meter.clone(),
                amount: Uint256::zero(),
                fee: Uint256::zero(),
                queue: Queue::read(self.storage, self.number, slot, self.block)?,
            }),
        };
        charge.amount = (charge.amount.checked_add(amount))
            .map_err(|_| Refusal::invalid("the amounts in the request overflow"))?;
        cap.check(self.number, charge.amount, charge.queue.used(), charge.queue.next_release())
    }
}
