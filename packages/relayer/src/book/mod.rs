//! All that the relayer has promised and spent. Memory changes only after the journal has.

mod gifts;
mod journal;
mod queue;
#[cfg(test)]
mod tests;

use std::{
    collections::{HashMap, HashSet},
    mem,
    sync::Arc,
    time::{Duration, Instant},
};

use anyhow::{Context, Result, ensure};
use subkey_node::relayer::{Standing, Status};

pub use self::journal::{Flight, Journal};
use self::{
    journal::Strike,
    queue::{Entry, Queue},
};
use crate::{
    budget::{Budget, DAY, after, before, now},
    config::Config,
    job::{Job, Key, Task},
    problem::{Own, Problem},
};

const LOSS_CLOCK: &str = "loss";
/// Each further strike makes a key wait this many times as long, up to a day.
const FIRST_BACK_OFF: Duration = Duration::from_secs(15);
const BACK_OFF_GROWTH: u32 = 4;
/// A key's pending requests sit out a back-off up to this long. A longer one ends them.
const MAX_HOLD: Duration = Duration::from_secs(60);
/// This part of the queue again is kept for urgent requests.
const URGENT_SHARE: usize = 8;

/// What a payer has learned of the requests that it took. Those not ended go back to the queue.
#[derive(Default)]
pub struct Report {
    pub ended: Vec<(Arc<Job>, Standing)>,
    pub offences: Vec<(Key, Offence)>,
    /// Gas that was paid for, beyond what budgets gave, and gas that fees made good.
    pub spent: u64,
    pub earned: u64,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Offence {
    /// It passed its simulation, and then cost a transaction.
    Refused,
    /// The same, because someone else relayed it first. That can happen once by chance.
    RanElsewhere,
}

pub struct Book {
    config: Arc<Config>,
    journal: Journal,
    queue: Queue,
    flights: HashMap<String, Flight>,
    strikes: HashMap<Key, Strike>,
}

impl Book {
    pub fn load(config: Arc<Config>, journal: Journal) -> Result<Self> {
        let mut queue = Queue::default();
        journal.pending()?.into_iter().for_each(|job| queue.push(job, Instant::now()));
        let mut flights = HashMap::new();
        for flight in journal.flights()? {
            for id in &flight.ids {
                queue.entry(id).context("the journal is damaged")?.taken_by =
                    Some(flight.payer.clone());
            }
            flights.insert(flight.payer.clone(), flight);
        }
        let strikes = journal.strikes()?.into_iter().map(|it| (it.key.clone(), it)).collect();
        Ok(Self { config, journal, queue, flights, strikes })
    }

    pub fn pending(&self) -> impl Iterator<Item = &Job> {
        self.queue.jobs()
    }

    pub fn standing(&self, id: &str) -> Result<Option<Standing>> {
        if self.pending().any(|job| job.id == id) {
            return Ok(Some(Standing::default()));
        }
        self.journal.ended(id)
    }

    /// Whether there is nothing more to do for this id. A refused request can be tried again.
    pub fn has(&self, id: &str) -> Result<bool> {
        let is_over = |it: Standing| matches!(it.status, Status::Refused | Status::Expired);
        Ok(!self.standing(id)?.is_none_or(is_over))
    }

    /// The pending request just before this one in its lane.
    pub fn predecessor(&self, job: &Job) -> Option<Job> {
        self.pending().find(|other| job.steps_after(other) == Some(1)).cloned()
    }

    pub fn is_listed(&self, account: &str) -> Result<bool> {
        self.config.gifts.is_listed(&self.journal, account, now())
    }

    pub fn would_pay(&self, account: &str, gas: u64) -> Result<bool> {
        let grant = || self.config.gifts.grant_gas(&self.journal, account, gas, now());
        Ok(self.is_listed(account)? && grant()?.is_some())
    }

    /// Of the budget for losses. From 1 on, nothing is taken or sent.
    pub fn loss_share(&self) -> Result<f64> {
        Ok(self.loss_budget().share_used(self.journal.clock(LOSS_CLOCK)?, now()))
    }

    fn loss_budget(&self) -> Budget {
        Budget::daily(self.config.limits.max_loss_gas)
    }

    pub fn require_not_paused(&self) -> Result<(), Problem> {
        if self.loss_share()? >= 1.0 {
            return Err(Own::Paused.because("the relayer has used up its budget for losses"));
        }
        Ok(())
    }

    pub fn require_room(&self, job: &Job) -> Result<(), Problem> {
        self.require_not_paused()?;
        let most = self.config.limits.max_queue;
        let spare = if job.is_urgent { most.div_ceil(URGENT_SHARE) } else { 0 };
        if self.queue.entries.len() >= most.saturating_add(spare) {
            return Err(Own::QueueFull.because(format!("{most} requests are pending")));
        }
        if let Some(left) = back_off(&self.strikes, job) {
            return Err(backed_off(left));
        }
        let own: Vec<_> = self.pending().filter(|other| other.has_key_of(job)).collect();
        if own.iter().any(|other| job.steps_after(other) == Some(0)) {
            return Err(Own::NoncePending.because("another request with this nonce is pending"));
        }
        let (most, most_gas) = (self.config.limits.max_key_pending, self.config.limits.max_key_gas);
        if own.len() >= most
            || own.iter().fold(job.gas, |sum, it| sum.saturating_add(it.gas)) > most_gas
        {
            let why = format!("a key can have {most} requests pending, with {most_gas} gas in all");
            return Err(Own::TooManyPending.because(why));
        }
        Ok(())
    }

    /// Returns whether it is new.
    pub fn accept(&mut self, job: Job) -> Result<bool, Problem> {
        if self.has(&job.id)? {
            return Ok(false);
        }
        self.require_room(&job)?;
        let journal = &self.journal;
        let clocks = if job.is_free {
            self.config.gifts.grant(journal, &job, now())?
        } else {
            Some(Vec::new())
        };
        let used = || Own::BudgetUsed.because("the relayer has given all that it gives for now");
        let clocks = clocks.ok_or_else(used)?;
        journal.atomically(|| {
            clocks.iter().try_for_each(|(name, until)| journal.set_clock(name, *until))?;
            journal.add(&job)
        })?;
        self.queue.push(job, Instant::now());
        Ok(true)
    }

    /// The caller owes a [`Self::conclude`] for a batch that is not empty.
    pub fn take(&mut self, payer: &str, funds: u64) -> Result<Vec<Arc<Job>>> {
        if self.queue.entries.is_empty() || self.loss_share()? >= 1.0 {
            return Ok(Vec::new());
        }
        let is_held = |job: &Job| back_off(&self.strikes, job).is_some();
        Ok(self.queue.take(payer, funds, &self.config.limits, Instant::now(), is_held))
    }

    /// Takes, as `taker`, requests that are waiting in vain. `is_hopeless` also gets a request's age.
    pub fn take_hopeless(
        &mut self,
        taker: &str,
        is_hopeless: impl Fn(&Job, Duration) -> Option<Problem>,
    ) -> Vec<(Arc<Job>, Problem)> {
        let (strikes, now) = (&self.strikes, Instant::now());
        // Not from an account that a payer has, which may be about to send what is behind them.
        let taken = self.queue.entries.iter().filter(|it| it.taken_by.is_some());
        let busy: HashSet<_> = taken.map(|it| it.job.account.clone()).collect();
        let is_due = |it: &&mut Entry| {
            !busy.contains(&it.job.account) && it.not_before.is_none_or(|time| time <= now)
        };
        let take = |entry: &mut Entry| {
            let held =
                back_off(strikes, &entry.job).filter(|left| *left > MAX_HOLD).map(backed_off);
            let problem = held.or_else(|| is_hopeless(&entry.job, entry.arrived.elapsed()))?;
            entry.taken_by = Some(taker.to_owned());
            Some((entry.job.clone(), problem))
        };
        self.queue
            .entries
            .iter_mut()
            .filter(is_due)
            .filter_map(take)
            .take(self.config.limits.max_batch)
            .collect()
    }

    /// The requests behind this one in its lane, which cannot run if it does not.
    pub fn successors(&self, job: &Job) -> Vec<Arc<Job>> {
        let is_behind = |it: &&Entry| it.job.steps_after(job).is_some_and(|steps| steps > 0);
        self.queue.entries.iter().filter(is_behind).map(|entry| entry.job.clone()).collect()
    }

    /// From now on these requests go in batches of this size at most.
    pub fn set_apart(&mut self, jobs: &[Arc<Job>], company: usize) {
        for job in jobs {
            if let Some(entry) = self.queue.entry(&job.id) {
                entry.company = company.min(entry.company);
            }
        }
    }

    pub fn halve(&mut self, jobs: &[Arc<Job>]) {
        self.set_apart(jobs, jobs.len().div_ceil(2));
    }

    /// The request that sank a batch, with its place: the one that the node `named`, or the only one.
    /// Where there is none, the batch is halved, so that a later try shows it.
    pub fn blame(&mut self, jobs: &[Arc<Job>], named: Option<usize>) -> Option<(usize, Arc<Job>)> {
        let place = named.or((jobs.len() == 1).then_some(0));
        let culprit = place.and_then(|place| Some((place, jobs.get(place)?.clone())));
        if culprit.is_none() {
            self.halve(jobs);
        }
        culprit
    }

    pub fn put_off(&mut self, job: &Job, by: Duration) {
        if let Some(entry) = self.queue.entry(&job.id) {
            entry.not_before = Some(Instant::now() + by);
        }
    }

    /// Puts a request off, unless this has been done for it before. Returns whether it did.
    pub fn put_off_once(&mut self, job: &Job, by: Duration) -> bool {
        let is_first =
            self.queue.entry(&job.id).is_some_and(|it| !mem::replace(&mut it.has_waited, true));
        if is_first {
            self.put_off(job, by);
        }
        is_first
    }

    pub fn is_taken_by(&mut self, job: &Job, taker: &str) -> bool {
        self.queue.entry(&job.id).is_some_and(|entry| entry.taken_by.as_deref() == Some(taker))
    }

    /// Comes before the transaction is offered to anyone.
    pub fn launch(&mut self, flight: Flight) -> Result<()> {
        self.journal.launch(&flight)?;
        self.flights.insert(flight.payer.clone(), flight);
        Ok(())
    }

    pub fn payers_in_flight(&self) -> Vec<String> {
        self.flights.keys().cloned().collect()
    }

    pub fn flight(&mut self, payer: &str) -> Option<(Flight, Vec<Arc<Job>>)> {
        let flight = self.flights.get(payer)?.clone();
        let jobs = flight.ids.iter().map(|id| Some(self.queue.entry(id)?.job.clone()));
        let jobs = jobs.collect::<Option<_>>()?;
        Some((flight, jobs))
    }

    /// Gives a payer's requests back after an error, unless they may be on their way.
    pub fn release(&mut self, payer: &str) {
        if !self.flights.contains_key(payer) {
            self.queue.release(payer);
        }
    }

    /// Ends a payer's turn, and its flight if it has one.
    pub fn conclude(&mut self, payer: &str, report: &Report) -> Result<()> {
        self.record(report, Some(payer))?;
        self.flights.remove(payer);
        self.queue.release(payer);
        Ok(())
    }

    /// `lands` is the payer whose flight is over.
    pub fn record(&mut self, report: &Report, lands: Option<&str>) -> Result<()> {
        let &Report { ref ended, ref offences, spent, earned } = report;
        let mut flying =
            self.flights.values().filter(|it| Some(&*it.payer) != lands).flat_map(|it| &it.ids);
        let is_ended = |id: &String| ended.iter().any(|(job, _)| job.id == *id);
        ensure!(!flying.any(is_ended), "a request on its way cannot be ended");
        let (journal, now) = (&self.journal, now());
        let strikes: Vec<_> =
            offences.iter().map(|(key, it)| self.strike(key.clone(), *it)).collect();
        journal.atomically(|| {
            for (job, standing) in ended {
                journal.end(&job.id, standing, now)?;
                if matches!(job.task, Task::Create { .. }) && standing.status == Status::Done {
                    self.config.gifts.welcome(journal, &job.account, now)?;
                }
            }
            strikes.iter().try_for_each(|strike| journal.strike(strike))?;
            let budget = self.loss_budget();
            let whole_at =
                budget.spend(journal.clock(LOSS_CLOCK)?, spent.saturating_sub(earned), now);
            journal.set_clock(LOSS_CLOCK, budget.repay(whole_at, earned.saturating_sub(spent)))?;
            lands.map_or(Ok(()), |payer| journal.land(payer))
        })?;
        self.strikes.extend(strikes.into_iter().map(|it| (it.key.clone(), it)));
        ended.iter().for_each(|(job, _)| self.queue.remove(&job.id));
        Ok(())
    }

    fn strike(&self, key: Key, offence: Offence) -> Strike {
        let earlier = self.strikes.get(&key).map_or(0, |it| it.count);
        let wait = match (offence, earlier) {
            (Offence::RanElsewhere, 0) => Duration::ZERO,
            (Offence::RanElsewhere | Offence::Refused, _) => {
                FIRST_BACK_OFF.saturating_mul(BACK_OFF_GROWTH.saturating_pow(earlier)).min(DAY)
            }
        };
        let spares_named = offence == Offence::RanElsewhere;
        Strike { key, count: earlier.saturating_add(1), until: after(now(), wait), spares_named }
    }

    /// Drops old statuses, and strikes that are a day past.
    pub fn forget(&mut self) -> Result<()> {
        let now = now();
        let (keep, yesterday) =
            (Duration::from_secs(self.config.keep_seconds.into()), before(now, DAY));
        self.journal.atomically(|| self.journal.forget(now, before(now, keep), yesterday))?;
        self.strikes.retain(|_, strike| strike.until >= yesterday);
        Ok(())
    }
}

/// How much longer nothing is sent for this job's key.
fn back_off(strikes: &HashMap<Key, Strike>, job: &Job) -> Option<Duration> {
    let strike = strikes.get(&job.key()).filter(|it| !(it.spares_named && job.payer.is_some()))?;
    strike.until.checked_sub(now()).map(Duration::from_nanos)
}

fn backed_off(left: Duration) -> Problem {
    let why = "this key's requests passed their simulation and were then refused on the chain";
    Own::BackedOff.because(format!("{why}; try in {} seconds", left.as_secs().saturating_add(1)))
}
