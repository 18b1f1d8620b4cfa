//! An amount that comes back evenly over a period.
//!
//! What is used is one number: the time at which all of it will have come back.

use std::time::{Duration, SystemTime};

pub const DAY: Duration = Duration::from_secs(86_400);

/// Nanoseconds since 1970, which outlast a restart.
pub type Time = u64;

/// The most that SQLite holds.
const END_OF_TIME: Time = i64::MAX as u64;

pub fn now() -> Time {
    after(0, SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default())
}

pub fn after(time: Time, span: Duration) -> Time {
    time.saturating_add(span.as_nanos().try_into().unwrap_or(Time::MAX)).min(END_OF_TIME)
}

pub fn before(time: Time, span: Duration) -> Time {
    time.saturating_sub(after(0, span))
}

#[derive(Clone, Copy)]
pub struct Budget {
    pub amount: u64,
    pub period: Duration,
}

impl Budget {
    pub fn daily(amount: u64) -> Self {
        Self { amount, period: DAY }
    }

    fn time_for(self, amount: u64) -> Duration {
        let nanos = (self.period.as_nanos().saturating_mul(amount.into()))
            .checked_div(self.amount.into())
            .and_then(|nanos| nanos.try_into().ok());
        Duration::from_nanos(nanos.unwrap_or(Time::MAX))
    }

    /// Counts `amount` whether or not it fits.
    pub fn spend(self, whole_at: Time, amount: u64, now: Time) -> Time {
        after(whole_at.max(now), self.time_for(amount))
    }

    pub fn try_spend(self, whole_at: Time, amount: u64, now: Time) -> Option<Time> {
        Some(self.spend(whole_at, amount, now)).filter(|it| *it <= after(now, self.period))
    }

    /// More than was spent builds no credit.
    pub fn repay(self, whole_at: Time, amount: u64) -> Time {
        before(whole_at, self.time_for(amount))
    }

    /// 1 when it is used up.
    pub fn share_used(self, whole_at: Time, now: Time) -> f64 {
        Duration::from_nanos(whole_at.saturating_sub(now)).div_duration_f64(self.period)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_runs_out_and_comes_back_evenly() {
        let (budget, start) = (Budget::daily(100), now());
        let used = budget.try_spend(0, 100, start).unwrap();
        assert_eq!(budget.try_spend(used, 1, start), None);
        let later = after(start, DAY / 4);
        assert!(budget.try_spend(used, 25, later).is_some());
        assert_eq!(budget.try_spend(used, 26, later), None);
        assert_eq!(budget.try_spend(budget.repay(used, u64::MAX), 101, start), None);
        assert_eq!(Budget::daily(0).try_spend(0, 1, start), None);
        assert_eq!(budget.try_spend(0, u64::MAX, start), None);
    }
}
