//! Turns a request to stop into an error, so that everything is dropped in order.

use std::os::unix::process::parent_id;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, OnceLock};

use anyhow::{Result, ensure};
use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM};

struct Watch {
    signalled: Arc<AtomicBool>,
    parent: u32,
}

static WATCH: OnceLock<Watch> = OnceLock::new();

/// From now on, Ctrl-C, SIGTERM, a hang-up or the death of the parent process fails every wait.
pub fn watch() -> Result<()> {
    let watch = WATCH.get_or_init(|| Watch { signalled: Arc::default(), parent: parent_id() });
    for signal in [SIGINT, SIGTERM, SIGHUP] {
        signal_hook::flag::register(signal, Arc::clone(&watch.signalled))?;
    }
    Ok(())
}

pub fn happened() -> bool {
    WATCH
        .get()
        .is_some_and(|watch| watch.signalled.load(Ordering::Relaxed) || watch.parent != parent_id())
}

pub(crate) fn check() -> Result<()> {
    ensure!(!happened(), "interrupted");
    Ok(())
}
