//! The `subkey` binary, run as a user runs it.

mod address;
mod chart;
mod difference;
mod docs;
mod explain;
mod files;
mod flags;
mod grants;
mod jobs;
mod limits;
mod messages;
mod pages;
mod presets;
mod samples;
mod saved;
mod sdk_json;
mod session;
mod signing;
mod simulate;
mod support;
