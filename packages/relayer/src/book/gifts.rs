//! The budgets from which the relayer pays for others.

use anyhow::Result;

use super::journal::Journal;
use crate::{
    budget::{Budget, DAY, Time, after},
    config::Gifts,
    job::{Job, Task},
};

fn welcome_clock(account: &str) -> String {
    format!("welcome/{account}")
}

/// The clocks and their new times, if the budgets have room for `gas` of `account`.
type Grant = Option<Vec<(String, Time)>>;

impl Gifts {
    pub fn is_listed(&self, journal: &Journal, account: &str, now: Time) -> Result<bool> {
        let is_named = self.free_account.iter().any(|it| it.eq_ignore_ascii_case(account));
        Ok(is_named || journal.clock(&welcome_clock(account))? > now)
    }

    /// Lists an account that the relayer has created.
    pub fn welcome(&self, journal: &Journal, account: &str, now: Time) -> Result<()> {
        journal.set_clock(&welcome_clock(account), after(now, DAY * self.new_account_days.into()))
    }

    pub fn grant_gas(
        &self,
        journal: &Journal,
        account: &str,
        gas: u64,
        now: Time,
    ) -> Result<Grant> {
        let own = (format!("free/{account}"), self.free_gas_per_account, gas);
        draw(journal, [own, ("free".to_owned(), self.free_gas, gas)], now)
    }

    pub fn grant(&self, journal: &Journal, job: &Job, now: Time) -> Result<Grant> {
        match job.task {
            Task::Relay(_) => self.grant_gas(journal, &job.account, job.gas, now),
            Task::Create { .. } => {
                let one_more = ("created".to_owned(), self.new_accounts, 1);
                draw(journal, [one_more, ("free".to_owned(), self.free_gas, job.gas)], now)
            }
        }
    }
}

/// Each is a clock, its daily budget, and what to draw on it.
fn draw(journal: &Journal, draws: [(String, u64, u64); 2], now: Time) -> Result<Grant> {
    let mut clocks = Vec::new();
    for (name, daily, amount) in draws {
        let Some(until) = Budget::daily(daily).try_spend(journal.clock(&name)?, amount, now) else {
            return Ok(None);
        };
        clocks.push((name, until));
    }
    Ok(Some(clocks))
}
