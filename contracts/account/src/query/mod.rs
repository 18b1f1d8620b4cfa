//! Answers to queries.

pub mod answer;

mod keys;
mod spendable;
