//! The pending requests in the order of their arrival, and which of them go next.
//!
//! A key's requests leave in that order, and only one transaction at a time has any of an account's. So
//! lanes keep their order, and no two payers simulate against the same allowance.

use std::{
    collections::HashSet,
    sync::Arc,
    time::{Duration, Instant},
};

use crate::{
    config::{Limits, MAX_BATCH_BYTES},
    job::Job,
};

/// How long a request waits for company while no transaction is on its way.
const IDLE_WAIT: Duration = Duration::from_millis(50);

pub struct Entry {
    pub job: Arc<Job>,
    pub arrived: Instant,
    /// The largest batch that it may be in. That shrinks while it is suspected of sinking one.
    pub company: usize,
    pub not_before: Option<Instant>,
    /// For the node's index to catch up.
    pub has_waited: bool,
    pub taken_by: Option<String>,
}

#[derive(Default)]
pub struct Queue {
    pub entries: Vec<Entry>,
}

impl Queue {
    pub fn push(&mut self, job: Job, now: Instant) {
        let (job, company) = (Arc::new(job), usize::MAX);
        self.entries.push(Entry {
            job,
            arrived: now,
            company,
            not_before: None,
            has_waited: false,
            taken_by: None,
        });
    }

    pub fn jobs(&self) -> impl Iterator<Item = &Job> {
        self.entries.iter().map(|entry| &*entry.job)
    }

    pub fn entry(&mut self, id: &str) -> Option<&mut Entry> {
        self.entries.iter_mut().find(|entry| entry.job.id == id)
    }

    pub fn remove(&mut self, id: &str) {
        self.entries.retain(|entry| entry.job.id != id);
    }

    pub fn release(&mut self, payer: &str) {
        for entry in &mut self.entries {
            entry.taken_by.take_if(|it| it == payer);
        }
    }

    /// The next batch for `payer`, or nothing if none is due. Its balance pays for `funds` gas.
    pub fn take(
        &mut self,
        payer: &str,
        funds: u64,
        limits: &Limits,
        now: Instant,
        is_held: impl Fn(&Job) -> bool,
    ) -> Vec<Arc<Job>> {
        let taken = self.entries.iter().filter(|entry| entry.taken_by.is_some());
        let busy: HashSet<_> = taken.map(|entry| &entry.job.account).collect();
        let longest = Duration::from_millis(limits.max_wait_ms);
        let wait = if busy.is_empty() { IDLE_WAIT.min(longest) } else { longest };

        let urgent: HashSet<_> =
            self.jobs().filter(|it| it.is_urgent && !is_held(it)).map(key_of).collect();
        let urgent_accounts: HashSet<_> = urgent.iter().map(|(account, _)| *account).collect();
        let mut closed = HashSet::new();
        let (mut places, mut first) = (Vec::new(), None::<&Entry>);
        let (mut gas, mut bytes, mut is_full) = (0u64, 0usize, false);
        for (place, entry) in self.entries.iter().enumerate() {
            let job = &entry.job;
            let key = key_of(job);
            let gives_way = urgent_accounts.contains(key.0) && !urgent.contains(&key);
            if busy.contains(&job.account) || closed.contains(&key) || gives_way {
                continue;
            }
            let may_go = !is_held(job)
                && job.payer.as_ref().is_none_or(|only| only == payer)
                && job.gas <= funds
                && entry.not_before.is_none_or(|time| time <= now)
                && first.is_none_or(|first| first.company == entry.company);
            if !may_go {
                closed.insert(key);
                continue;
            }
            (gas, bytes) = (gas.saturating_add(job.gas), bytes.saturating_add(job.bytes));
            is_full = first.is_some() && (gas > limits.max_batch_gas || bytes > MAX_BATCH_BYTES);
            if !is_full {
                first.get_or_insert(entry);
                places.push(place);
                is_full = places.len() >= entry.company.min(limits.max_batch);
            }
            if is_full {
                break;
            }
        }
        if !first.is_some_and(|first| is_full || now >= first.arrived + wait) {
            return Vec::new();
        }
        let chosen = self.entries.iter_mut().enumerate().filter(|(it, _)| places.contains(it));
        let take = |(_, entry): (usize, &mut Entry)| {
            entry.taken_by = Some(payer.to_owned());
            entry.job.clone()
        };
        chosen.map(take).collect()
    }
}

fn key_of(job: &Job) -> (&str, Option<u64>) {
    (&job.account, job.signed().map(|it| it.key))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{config::tests::with, job::tests::job};

    const FUNDS: u64 = 1_000_000;

    fn queue(jobs: impl IntoIterator<Item = Job>) -> (Queue, Instant) {
        let (mut queue, start) = (Queue::default(), Instant::now());
        jobs.into_iter().for_each(|job| queue.push(job, start));
        (queue, start)
    }

    /// Key 1 is held.
    fn take(queue: &mut Queue, payer: &str, flags: &[&str], now: Instant) -> String {
        let batch =
            queue.take(payer, FUNDS, &with(flags).limits, now, |job| job.key().1 == Some(1));
        Vec::from_iter(batch.iter().map(|job| job.id.as_str())).join(" ")
    }

    #[test]
    fn a_batch_waits_briefly_when_idle_longer_when_busy_and_not_at_all_when_full() {
        let (mut queue, start) = queue([job("a", 0, 0)]);
        assert_eq!(take(&mut queue, "p", &[], start), "");
        assert_eq!(take(&mut queue, "p", &[], start + IDLE_WAIT), "a0");
        ["b", "c", "d", "e"].into_iter().for_each(|account| queue.push(job(account, 0, 0), start));
        assert_eq!(take(&mut queue, "q", &[], start + IDLE_WAIT), "");
        assert_eq!(take(&mut queue, "q", &["--max-batch=2"], start), "b0 c0");
        assert_eq!(take(&mut queue, "r", &["--max-batch-gas=399999"], start), "d0");
        assert_eq!(take(&mut queue, "s", &[], start + Duration::from_secs(1)), "e0");
    }

    #[test]
    fn a_key_keeps_its_order_and_an_account_is_in_one_transaction_at_a_time() {
        let named = Job { payer: Some("q".into()), ..job("a", 0, 1) };
        let (mut queue, start) = queue([job("a", 0, 0), named, job("a", 0, 2), job("b", 0, 0)]);
        let later = start + Duration::from_secs(9);
        assert_eq!(take(&mut queue, "p", &[], later), "a0 b0");
        assert_eq!(take(&mut queue, "q", &[], later), "");
        queue.remove("a0");
        assert_eq!(take(&mut queue, "r", &[], later), "");
        assert_eq!(take(&mut queue, "q", &[], later), "a1 a2");
    }

    #[test]
    fn a_payer_leaves_what_it_cannot_pay_for() {
        let dear = Job { gas: FUNDS + 1, ..job("a", 0, 0) };
        let (mut queue, start) = queue([dear, job("a", 0, 1), job("b", 0, 0)]);
        assert_eq!(take(&mut queue, "p", &[], start + IDLE_WAIT), "b0");
    }

    #[test]
    fn an_owners_revocation_goes_before_all_that_a_thief_has_queued() {
        let revocation = Job { is_urgent: true, ..job("a", 0, 1) };
        let (mut queue, start) =
            queue([job("a", 2, 0), job("a", 0, 0), revocation, job("b", 2, 0)]);
        assert_eq!(take(&mut queue, "p", &[], start + IDLE_WAIT), "a0 a1 b0''");
    }

    #[test]
    fn suspects_go_apart_and_a_held_key_does_not_hold_up_its_owner() {
        let (mut queue, start) =
            queue([job("a", 1, 0), job("b", 0, 0), job("a", 0, 0), job("c", 0, 0)]);
        queue.entry("b0").unwrap().company = 1;
        let later = start + Duration::from_secs(9);
        assert_eq!(take(&mut queue, "p", &[], later), "b0");
        assert_eq!(take(&mut queue, "q", &[], later), "a0 c0");
    }
}
