//! The `subkey` binary, run as a user runs it.

mod chart;
mod files;
mod simulate;
mod support;
