//! The remaining allowance of each key over a scenario's time.

use cosmwasm_std::{Addr, Uint256};
use serde_json::json;
use subkey_api::account::{SubKey, SubKeysResponse};
use subkey_api::{Ceiling, bounds::MAX_PAGE};

use super::describe;
use super::node::Failure;
use super::report::{KeyAllowance, StepReport, Verdict};
use super::runner::Runner;

/// More would not be legible in one picture.
const MAX_SERIES: usize = 8;

/// One asset or one loss limit of one key. An unlimited one has no series.
#[derive(Debug)]
#[non_exhaustive]
pub struct Series {
    pub account: String,
    pub sub_key_number: u64,
    /// Its label, or else who holds it.
    pub key: String,
    pub denom: String,
    pub points: Vec<Point>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Point {
    pub elapsed_seconds: u64,
    /// From this point until the next.
    pub remaining: Uint256,
    pub change: Change,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Change {
    /// The owner added, edited or removed it.
    Grant,
    Spend,
    Refusal,
    Release,
}

#[derive(Default)]
pub(super) struct Timeline {
    pub series: Vec<Series>,
    /// What each series had spent when it was last read, which tells a spend from an edit.
    spent: Vec<Uint256>,
    /// In seconds of the chain's time.
    next_release: Option<u64>,
}

impl Timeline {
    /// Returns the index of the series, unless there is no room for it.
    fn note(&mut self, new: Series, spent: Uint256, mut point: Point) -> Option<usize> {
        let same = |old: &Series| {
            (&old.account, old.sub_key_number, &old.denom)
                == (&new.account, new.sub_key_number, &new.denom)
        };
        let index = self.series.iter().position(same).unwrap_or(self.series.len());
        if index == self.series.len() {
            (index < MAX_SERIES).then_some(())?;
            self.series.push(new);
            self.spent.push(spent);
        }
        point.change = match spent.cmp(&std::mem::replace(&mut self.spent[index], spent)) {
            std::cmp::Ordering::Greater => Change::Spend,
            std::cmp::Ordering::Less => Change::Release,
            std::cmp::Ordering::Equal => Change::Grant,
        };
        self.series[index].push(point);
        Some(index)
    }

    fn note_refusal(&mut self, of: &KeyAllowance, elapsed_seconds: u64) {
        for series in &mut self.series {
            if let Some(&last) = series.points.last()
                && (&series.account, series.sub_key_number) == (&of.account, of.sub_key_number)
            {
                series.points.push(Point { elapsed_seconds, change: Change::Refusal, ..last });
            }
        }
    }
}

impl Series {
    fn push(&mut self, point: Point) {
        if self.points.last().is_none_or(|last| last.remaining != point.remaining) {
            self.points.push(point);
        }
    }
}

impl Runner<'_> {
    pub(super) fn trace_step(&mut self, step: &StepReport) -> Result<(), Failure> {
        self.trace()?;
        if let (Some(timeline), Some(key), Verdict::Refused) =
            (&mut self.timeline, &step.allowance, step.verdict)
        {
            timeline.note_refusal(key, step.elapsed_seconds);
        }
        Ok(())
    }

    /// Stops at every release on the way, if there is a timeline.
    pub(super) fn pass(&mut self, mut seconds: u64) -> Result<(), Failure> {
        while let Some(release) = self.timeline.as_ref().and_then(|timeline| timeline.next_release)
        {
            let until = release.saturating_sub(self.node.now()?.seconds()).max(1);
            let Some(rest) = seconds.checked_sub(until) else { break };
            self.node.wait(until)?;
            self.trace()?;
            seconds = rest;
        }
        self.node.wait(seconds)
    }

    fn trace(&mut self) -> Result<(), Failure> {
        let Some(mut timeline) = self.timeline.take() else { return Ok(()) };
        let elapsed_seconds = self.node.now()?.seconds().saturating_sub(self.start.seconds());
        let point = |remaining| Point { elapsed_seconds, remaining, change: Change::Grant };
        let mut seen = Vec::new();
        timeline.next_release = None;
        for account in self.names.accounts() {
            let keys: SubKeysResponse =
                self.ask(&account, &json!({"sub_keys": {"limit": MAX_PAGE}}))?;
            for key in keys.sub_keys {
                for asset in self.standings(&account, &key)? {
                    let Ceiling::Limited(remaining) = asset.remaining else { continue };
                    let series = self.series(&account, &key, asset.name);
                    seen.extend(timeline.note(series, asset.spent, point(remaining)));
                    let release = asset.next_release.map(|time| time.seconds());
                    timeline.next_release = timeline.next_release.into_iter().chain(release).min();
                }
            }
        }
        for (_, gone) in timeline.series.iter_mut().enumerate().filter(|(at, _)| !seen.contains(at))
        {
            gone.push(point(Uint256::zero()));
        }
        self.timeline = Some(timeline);
        Ok(())
    }

    fn series(&self, account: &Addr, key: &SubKey, denom: String) -> Series {
        let holder = || self.names.abbreviate(&describe::credential(&json!(key.credential)));
        Series {
            account: self.names.abbreviate(account.as_str()),
            sub_key_number: key.sub_key_number,
            key: key.label.clone().unwrap_or_else(holder),
            denom,
            points: Vec::new(),
        }
    }
}
