//! The node's process.

use std::{
    fs::{self, File},
    os::unix::process::CommandExt,
    process::Child,
};

use anyhow::{Result, bail};

use crate::{Client, client::poll, home::Home};

const LOG: &str = "node.log";
const LOG_LINES_SHOWN: usize = 10;

pub struct Node {
    process: Child,
    pub home: Home,
}

impl Node {
    pub fn start(mut home: Home) -> Result<Self> {
        let mut node = Self { process: spawn(&mut home)?, home };
        node.await_blocks()?;
        Ok(node)
    }

    pub fn restart(&mut self) -> Result<()> {
        self.stop()?;
        self.process = spawn(&mut self.home)?;
        self.await_blocks()
    }

    pub fn check_alive(&mut self) -> Result<()> {
        let Some(status) = self.process.try_wait()? else { return Ok(()) };
        self.home.set_node(None)?;
        let log = fs::read_to_string(self.home.path().join(LOG)).unwrap_or_default();
        let lines: Vec<_> = log.lines().collect();
        let tail = lines[lines.len().saturating_sub(LOG_LINES_SHOWN)..].join("\n");
        bail!("the node stopped ({status}). Its log ends:\n{tail}")
    }

    /// Waits until the node answers and its height has risen.
    fn await_blocks(&mut self) -> Result<()> {
        let client = Client::new(self.home.rpc_url());
        let mut first = None;
        poll("the node to make blocks", || {
            self.check_alive()?;
            let Ok(height) = client.height() else { return Ok(false) };
            Ok(height > *first.get_or_insert(height.max(1)))
        })
    }

    fn stop(&mut self) -> Result<()> {
        self.process.kill()?;
        self.process.wait()?;
        self.home.set_node(None)
    }
}

impl Drop for Node {
    fn drop(&mut self) {
        self.stop().ok();
    }
}

/// In a process group of its own, so that Ctrl-C reaches only its owner, who then stops it.
fn spawn(home: &mut Home) -> Result<Child> {
    let log = File::create(home.path().join(LOG))?;
    let process =
        home.start_command().stdout(log.try_clone()?).stderr(log).process_group(0).spawn()?;
    home.set_node(Some(process.id()))?;
    Ok(process)
}
