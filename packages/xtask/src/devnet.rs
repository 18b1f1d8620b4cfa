//! `cargo xtask devnet`: builds what the devnet needs, then runs packages/devnet's example. That
//! is a program of its own so that the other tasks do not wait for a chain client to compile.

use std::io;
use std::net::{Ipv4Addr, TcpListener};
use std::os::unix::process::CommandExt;
use std::process::{Child, Command, ExitStatus, Stdio};
use std::time::Duration;
use std::{env, thread};

use anyhow::{Context, Result, anyhow, ensure};
use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM};
use signal_hook::iterator::Signals;

use crate::process::{Run, announce, cargo_build_logged, command, example_path};
use crate::workspace::Workspace;
use crate::{console, go, npm, wasm};

const EXAMPLE: &str = "devnet";
const RELAYER: &str = "subkey-relayer";
const POLL_INTERVAL: Duration = Duration::from_millis(50);
const GRACE_POLLS: u32 = 60;

pub fn run(workspace: &Workspace, port: u16) -> Result<()> {
    // Both are found again later, but only after minutes of building.
    ensure!(go::is_installed(), "the devnet needs Go, but {}", go::MISSING);
    TcpListener::bind((Ipv4Addr::LOCALHOST, port)).map_err(|error| {
        let cause = if error.kind() == io::ErrorKind::AddrInUse { "taken" } else { "unusable" };
        anyhow!("port {port} is {cause}: {error}; choose another with --port")
    })?;

    let mut steps = Steps { signals: Signals::new([SIGINT, SIGTERM, SIGHUP])?, stopping: false };
    let result = build_and_serve(workspace, port, &mut steps);
    // A step that was told to stop has not failed.
    if steps.must_stop() { Ok(()) } else { result }
}

fn build_and_serve(workspace: &Workspace, port: u16, steps: &mut Steps) -> Result<()> {
    announce(
        "building the contracts, the devnet and wasmd: about 12 minutes on two cores the first \
         time, seconds after that",
    );
    // Not a step: an install may ask for a password, and should not be cut short.
    wasm::Toolchain::obtain()?;
    steps.run("the wasm build", command(env::current_exe()?).arg("wasm").stdout(io::stderr()))?;

    let with_console = npm::is_installed();
    if with_console {
        steps.run(
            "the console's build",
            command(env::current_exe()?).arg("console").stdout(io::stderr()),
        )?;
    } else {
        announce(&format!("leaving out the console. {}", npm::MISSING));
    }

    let (reader, writer) = io::pipe()?;
    let log = thread::spawn(move || io::read_to_string(reader));
    steps.run(
        "the devnet's build",
        cargo_build_logged().args(["--example", EXAMPLE, "--bin", RELAYER]).stdout(writer),
    )?;
    let log = log.join().ok().context("cannot read cargo's output")??;

    let mut devnet = command(example_path(&log, EXAMPLE)?);
    devnet.arg(workspace.artifacts()).arg(port.to_string()).arg(example_path(&log, RELAYER)?);
    devnet.args(with_console.then(|| console::PACKAGE.path()));
    steps.run("the devnet", &mut devnet)
}

/// Runs each program in a process group of its own. A signal to this process alone can then be
/// passed on to everything that the program started.
struct Steps {
    signals: Signals,
    stopping: bool,
}

impl Steps {
    fn must_stop(&mut self) -> bool {
        self.stopping |= self.signals.pending().next().is_some();
        self.stopping
    }

    fn run(&mut self, what: &str, program: &mut Command) -> Result<()> {
        ensure!(!self.must_stop(), "interrupted");
        let status = self.supervise(program).with_context(|| format!("cannot run {what}"))?;
        ensure!(status.success(), "{what} failed ({status})");
        Ok(())
    }

    fn supervise(&mut self, program: &mut Command) -> io::Result<ExitStatus> {
        let mut child = program.stdin(Stdio::null()).process_group(0).spawn()?;
        while !self.must_stop() {
            if let Some(status) = child.try_wait()? {
                return Ok(status);
            }
            thread::sleep(POLL_INTERVAL);
        }
        // SIGINT, because `go build` deletes its temporary files on that signal only.
        signal_group(&child, "INT");
        let status = child.wait();
        // What it started, such as a compiler, may take a moment longer.
        for _ in 0..GRACE_POLLS {
            if !signal_group(&child, "0") {
                return status;
            }
            thread::sleep(POLL_INTERVAL);
        }
        signal_group(&child, "KILL");
        status
    }
}

/// Whether the group still has a process. Signal `0` only asks.
fn signal_group(leader: &Child, signal: &str) -> bool {
    command("sh").args(["-c", &format!("kill -s {signal} -- -{}", leader.id())]).succeeds()
}
