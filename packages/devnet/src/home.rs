//! A node's folder: keys, genesis and settings.

use std::{
    fs::{self, Permissions},
    io::Write,
    net::{Ipv4Addr, TcpListener},
    os::unix::{fs::PermissionsExt, process::CommandExt},
    path::{Path, PathBuf},
    process::{Child, Command, Stdio},
};

use anyhow::{Context, Result, ensure};
use serde_json::{Value, json};
use tempfile::TempDir;
use toml_edit::DocumentMut;

use crate::{Binaries, CHAIN_ID, STAKING_DENOM, Wallet, registry_address};

pub const VALIDATOR: &str = "validator";
pub const FAUCET: &str = "faucet";
/// Long enough for the vote to follow its proposal on a busy machine.
const VOTING_PERIOD: &str = "4s";

const GENESIS_FUNDS: [(&str, &str); 4] = [
    ("alice", "1000000000ustake,1000000000uatom"),
    ("phone", "1000000ustake,1000000uatom"),
    (VALIDATOR, "2000000000000ustake"),
    (FAUCET, "1000000000000000ustake,1000000000000000uatom,1000000000useed"),
];
pub const SELF_STAKE: &str = "1000000000000ustake";
const GENESIS: &str = "config/genesis.json";
const KEYRING: [&str; 4] = ["alice", "phone", "bob", VALIDATOR];

/// Reads the node's process id from this process, and cleans up when the pipe closes. That also
/// happens when this process is killed or exits without dropping anything.
const JANITOR: &str = r#"while read -r line; do node=$line; done
[ -z "$node" ] || { kill -9 "$node"; sleep 1; }
rm -rf "$0""#;

pub struct Home {
    folder: TempDir,
    janitor: Child,
    rpc_port: u16,
    pub p2p_port: u16,
    pub binaries: Binaries,
    /// Whether the node runs the Subkey module.
    pub module: bool,
}

impl Home {
    /// It still needs a genesis, by [`Self::write_genesis`] or [`Self::join`].
    pub fn create(binaries: Binaries, module: bool, rpc_port: Option<u16>) -> Result<Self> {
        let rpc_port = free_port(rpc_port.unwrap_or(0))?;
        let folder = tempfile::Builder::new().prefix("subkey-devnet-").tempdir()?;
        let janitor = Command::new("sh")
            .args(["-c", JANITOR])
            .arg(folder.path())
            .stdin(Stdio::piped())
            .stdout(Stdio::null())
            .stderr(Stdio::null())
            .process_group(0)
            .spawn()?;
        let home = Self { folder, janitor, rpc_port, p2p_port: free_port(0)?, binaries, module };
        home.write_launcher()?;
        home.run(&["init", "devnet", "--chain-id", CHAIN_ID, "--default-denom", STAKING_DENOM])?;
        home.configure()?;
        Ok(home)
    }

    pub fn path(&self) -> PathBuf {
        self.folder.path().join(".wasmd")
    }

    /// A script that runs wasmd against this node.
    pub fn launcher(&self) -> PathBuf {
        self.folder.path().join("wasmd")
    }

    pub fn rpc_url(&self) -> String {
        format!("http://127.0.0.1:{}", self.rpc_port)
    }

    pub fn start_command(&self) -> Command {
        let mut start =
            Command::new(if self.module { &self.binaries.subkeyd } else { &self.binaries.wasmd });
        start
            .env("HOME", self.folder.path())
            .env("TMPDIR", self.folder.path())
            .stdin(Stdio::null());
        start.arg("--home").arg(self.path()).arg("start");
        if self.module {
            start.args(["--subkey.registry", &registry_address()]);
        }
        start
    }

    /// Through `sh`: executing a file just written fails if another thread forked meanwhile.
    fn wasmd(&self) -> Command {
        let mut command = Command::new("sh");
        command.arg(self.launcher()).stdin(Stdio::null());
        command
    }

    /// wasmd takes its client settings from `$HOME/.wasmd` whatever `--home` says, and creates that
    /// folder. So it gets a `HOME` of its own, which also leaves the user's alone.
    fn write_launcher(&self) -> Result<()> {
        let (folder, wasmd) = (shell_quote(self.folder.path()), shell_quote(&self.binaries.wasmd));
        let script = format!(
            "#!/bin/sh
HOME={folder} TMPDIR={folder} exec {wasmd} \"$@\"
"
        );
        fs::write(self.launcher(), script)?;
        Ok(fs::set_permissions(self.launcher(), Permissions::from_mode(0o700))?)
    }

    /// Tells the janitor which process to stop, if any.
    pub fn set_node(&mut self, id: Option<u32>) -> Result<()> {
        let pipe = self.janitor.stdin.as_mut().context("the janitor has no pipe")?;
        Ok(writeln!(pipe, "{}", id.map(|id| id.to_string()).unwrap_or_default())?)
    }

    fn run(&self, args: &[&str]) -> Result<()> {
        let output = self.wasmd().args(args).output()?;
        let stderr = String::from_utf8_lossy(&output.stderr);
        ensure!(output.status.success(), "`wasmd {}` failed: {stderr}", args.join(" "));
        Ok(())
    }

    fn configure(&self) -> Result<()> {
        let rpc = format!("tcp://127.0.0.1:{}", self.rpc_port);
        self.edit("config.toml", |config| {
            config["log_level"] = "error".into();
            config["rpc"]["laddr"] = rpc.as_str().into();
            // The console calls it from a page.
            config["rpc"]["cors_allowed_origins"] =
                toml_edit::value(toml_edit::Array::from_iter(["*"]));
            config["rpc"]["pprof_laddr"] = "".into();
            config["rpc"]["max_body_bytes"] = 4_000_000.into();
            config["rpc"]["timeout_broadcast_tx_commit"] = "60s".into();
            // By default this port listens on every interface.
            config["p2p"]["laddr"] = format!("tcp://127.0.0.1:{}", self.p2p_port).into();
            config["p2p"]["allow_duplicate_ip"] = true.into();
            config["p2p"]["pex"] = false.into();
            config["consensus"]["timeout_commit"] = "300ms".into();
        })?;
        self.edit("app.toml", |app| {
            app["minimum-gas-prices"] = format!("0{STAKING_DENOM}").into();
            app["api"]["enable"] = false.into();
            app["grpc-web"]["enable"] = false.into();
            // Without a gRPC server the node cannot estimate gas, not even over RPC.
            app["grpc"]["address"] = "127.0.0.1:0".into();
            // Else a contract that loops would keep a simulation running for ever.
            app["wasm"]["simulation_gas_limit"] = 100_000_000.into();
        })?;
        self.edit("client.toml", |client| {
            client["chain-id"] = CHAIN_ID.into();
            client["keyring-backend"] = "test".into();
            client["node"] = rpc.as_str().into();
            client["output"] = "json".into();
        })
    }

    fn edit(&self, name: &str, change: impl FnOnce(&mut DocumentMut)) -> Result<()> {
        let path = self.path().join("config").join(name);
        let mut document = fs::read_to_string(&path)?.parse()?;
        change(&mut document);
        Ok(fs::write(path, document.to_string())?)
    }

    /// Takes `first`'s genesis, and has the node dial it. `id` is that node's.
    pub fn join(&self, first: &Self, id: &str) -> Result<()> {
        fs::copy(first.path().join(GENESIS), self.path().join(GENESIS))?;
        let peer = format!("{id}@127.0.0.1:{}", first.p2p_port);
        self.edit("config.toml", |config| config["p2p"]["persistent_peers"] = peer.into())
    }

    pub fn write_genesis(&self) -> Result<()> {
        for name in KEYRING {
            self.run(&["keys", "import-hex", name, &hex::encode(Wallet::named(name).secret)])?;
        }
        for (name, funds) in GENESIS_FUNDS {
            self.run(&["genesis", "add-genesis-account", &Wallet::named(name).address, funds])?;
        }
        self.run(&["genesis", "gentx", VALIDATOR, SELF_STAKE, "--ip", "127.0.0.1"])?;
        self.run(&["genesis", "collect-gentxs"])?;

        let path = self.path().join(GENESIS);
        let mut genesis: Value = serde_json::from_slice(&fs::read(&path)?)?;
        let units = json!([{"denom": "uatom", "exponent": 0}, {"denom": "atom", "exponent": 6}]);
        genesis["app_state"]["bank"]["denom_metadata"] = json!([
            {"base": "uatom", "display": "atom", "name": "Atom", "symbol": "ATOM", "denom_units": units}
        ]);
        let gov = &mut genesis["app_state"]["gov"]["params"];
        gov["voting_period"] = json!(VOTING_PERIOD);
        gov["expedited_voting_period"] = json!("1s");
        gov["min_deposit_ratio"] = json!("0");
        Ok(fs::write(path, genesis.to_string())?)
    }
}

impl Drop for Home {
    fn drop(&mut self) {
        // `wait` closes the pipe first.
        self.janitor.wait().ok();
    }
}

/// `port` if nothing listens on it, or any free port if it is 0.
fn free_port(port: u16) -> Result<u16> {
    let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, port))
        .with_context(|| format!("port {port} is taken"))?;
    Ok(listener.local_addr()?.port())
}

/// `path` as one word of a shell command.
pub fn shell_quote(path: &Path) -> String {
    format!("'{}'", path.to_string_lossy().replace('\'', r"'\''"))
}
