//! Scenarios: stories of accounts and keys, written in JSON, with the results that they expect.
//!
//! A [`Scenario`] runs on any [`Node`] and gives a [`Report`]. docs/reference/scenarios.md has the format.

mod contracts;
mod describe;
mod format;
mod keys;
mod names;
mod node;
mod pattern;
mod report;
mod runner;
mod signed;
mod standing;
mod timeline;
mod values;

pub use format::Scenario;
pub use node::{Executed, Failure, Node};
pub use report::{AssetLeft, KeyAllowance, Report, StepReport, Verdict};
pub use timeline::{Change, Point, Series};
pub use values::{parse_coins, parse_duration};

/// Why a scenario cannot be run. An expectation that does not hold is in the [`Report`] instead.
#[derive(Debug, thiserror::Error)]
#[error("{}{message}", step.map(|step| format!("step {step}: ")).unwrap_or_default())]
pub struct ScenarioError {
    /// Counted from 1.
    pub step: Option<usize>,
    pub message: String,
}

impl ScenarioError {
    fn new(message: impl ToString) -> Self {
        Self { step: None, message: message.to_string() }
    }

    fn in_step(step: usize, message: impl ToString) -> Self {
        Self { step: Some(step), message: message.to_string() }
    }
}
