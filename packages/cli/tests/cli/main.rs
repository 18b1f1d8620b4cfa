//! The `subkey` binary, run as a user runs it.

mod chart;
mod difference;
mod docs;
mod explain;
mod files;
mod flags;
mod grants;
mod limits;
mod messages;
mod pages;
mod session;
mod signing;
mod simulate;
mod support;
