//! Adds up what one request draws on its keys' caps, and holds it against the spent queues.

use std::iter;

use cosmwasm_std::{BlockInfo, Coin, Storage, Uint256};
use subkey_api::{Ceiling, Code, Refusal, account::KeyStatus};
use subkey_policy::{Effect, Judgement, Reading, Rules, Use};

use super::charge::Charge;
use crate::{
    error::{Result, corrupt},
    loss::appraisal::Loss,
    store::{
        keys::{Key, Limited},
        queue::Queue,
    },
};

/// A tally for the acting key and for each ancestor, up to the root. It is empty unless the key is
/// limited.
pub struct Line<'a>(Vec<Tally<'a>>);

impl<'a> Line<'a> {
    pub fn new(
        storage: &'a dyn Storage,
        block: &'a BlockInfo,
        key: &'a Key,
        ancestors: &'a [Key],
    ) -> Self {
        let tally = |key: &'a Key| Some(Tally::new(storage, block, key.number, key.limited()?));
        Self(iter::once(key).chain(ancestors).filter_map(tally).collect())
    }

    pub fn require_active(&self) -> Result<()> {
        self.0.iter().try_for_each(|it| it.key.rules.require_active(it.number, it.block))
    }

    pub fn has_expired(&self) -> bool {
        self.0.iter().any(|it| it.key.rules.status(it.block) == KeyStatus::Expired)
    }

    /// Counts a fee against every key but `gas_key`.
    pub fn pay_fee(&mut self, fee: &[Coin], gas_key: Option<u64>) -> Result<()> {
        let mut counted = self.0.iter_mut().filter(|tally| Some(tally.number) != gas_key);
        counted.try_for_each(|tally| tally.pay_fee(fee, gas_key.is_some()))
    }

    /// What has been drawn so far is the fee, which stays charged if the messages fail.
    pub fn close_fee(&mut self) {
        let charges = self.0.iter_mut().flat_map(|tally| tally.charges.iter_mut().flatten());
        charges.for_each(|charge| charge.fee = charge.amount);
    }

    pub fn members(&self) -> impl Iterator<Item = (u64, &'a Limited)> + '_ {
        self.0.iter().map(|tally| (tally.number, tally.key))
    }

    pub fn lose(&mut self, losses: Vec<Loss>) -> Result<()> {
        for Loss { number, slot, amount } in losses {
            let tally = self.0.iter_mut().find(|tally| tally.number == number);
            tally.ok_or_else(corrupt)?.draw_on_slot(slot, amount)?;
        }
        Ok(())
    }

    /// Returns the effect by the root's rules, which the owner wrote. So a child can neither add nor
    /// drop an attestation.
    pub fn admit(&mut self, reading: &Reading) -> Result<Effect> {
        let mut effect = None;
        for tally in &mut self.0 {
            effect = Some(tally.admit(reading)?);
        }
        effect.ok_or_else(corrupt)
    }

    /// What matching the messages against rules has taken.
    pub fn work(&self) -> u64 {
        self.0.iter().fold(0, |sum, tally| sum.saturating_add(tally.work))
    }

    pub fn into_charges(self) -> Vec<Charge> {
        self.0.into_iter().flat_map(Tally::into_charges).collect()
    }
}

pub fn key_changed() -> Refusal {
    Refusal::new(Code::RouteDenied, "the key changed while its transaction ran")
}

/// What a request draws on one key's caps.
pub struct Tally<'a> {
    storage: &'a dyn Storage,
    block: &'a BlockInfo,
    number: u64,
    key: &'a Limited,
    /// One place for each cap. A queue is read when the request first draws on it.
    charges: Vec<Option<Charge>>,
    work: u64,
}

impl<'a> Tally<'a> {
    pub fn new(
        storage: &'a dyn Storage,
        block: &'a BlockInfo,
        number: u64,
        key: &'a Limited,
    ) -> Self {
        let charges = key.slots.iter().map(|_| None).collect();
        Self { storage, block, number, key, charges, work: 0 }
    }

    fn pay_fee(&mut self, fee: &[Coin], is_prepaid: bool) -> Result<()> {
        let uses = if is_prepaid { Rules::prepaid_fee_uses } else { Rules::fee_uses };
        uses(&self.key.rules, self.number, fee)?.into_iter().try_for_each(|used| self.draw(used))
    }

    /// Lets a message through if a route allows it and it fits on top of those before it.
    fn admit(&mut self, reading: &Reading) -> Result<Effect> {
        let Judgement { effect, uses, work, .. } = self.key.rules.judge(self.number, reading)?;
        self.work = self.work.saturating_add(work);
        for used in uses {
            self.draw(used)?;
        }
        Ok(effect)
    }

    pub fn into_charges(self) -> Vec<Charge> {
        self.charges.into_iter().flatten().filter(|charge| !charge.amount.is_zero()).collect()
    }

    /// For an amount that was worked out earlier, when the key may have been another.
    pub fn draw_on_slot(&mut self, slot: u8, amount: Uint256) -> Result<()> {
        let cap = self.key.slots.iter().position(|it| *it == slot).ok_or_else(key_changed)?;
        self.draw(Use { cap, amount })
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
            None => {
                let queue = Queue::read(self.storage, self.number, slot, self.block)?;
                place.insert(Charge {
                    number: self.number,
                    meter: cap.meter.clone(),
                    left: cap.ceiling.less(queue.used()),
                    amount: Uint256::zero(),
                    fee: Uint256::zero(),
                    queue,
                })
            }
        };
        let Ceiling::Limited(left) = &charge.left else {
            // It never refuses, so its count stops at the most that a window can hold.
            let room = Uint256::MAX.saturating_sub(charge.queue.used());
            charge.amount = charge.amount.saturating_add(amount).min(room);
            return Ok(());
        };
        charge.amount = (charge.amount.checked_add(amount))
            .map_err(|_| Refusal::invalid("the amounts in the request overflow"))?;
        if charge.amount <= *left {
            return Ok(());
        }
        cap.check(self.number, charge.amount, charge.queue.used(), charge.queue.next_release())
    }
}
