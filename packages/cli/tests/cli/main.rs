//! The `subkey` binary, run as a user runs it.

mod files;
mod simulate;
mod support;
