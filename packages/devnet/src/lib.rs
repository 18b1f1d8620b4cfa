//! A real chain for tests and trials: one wasmd validator on loopback, with both contracts stored
//! and the registry instantiated. Its keys come from their names, so they guard nothing.

mod binaries;
mod client;
mod home;
pub mod interrupt;
mod node;
mod pages;
mod peer;
mod relayer;
mod wallet;

use std::path::PathBuf;

use anyhow::{Result, ensure};
pub use binaries::{Binaries, GO_HELP, build_chain, has_go};
pub use client::{Client, Rejected, Tx};
pub use home::shell_quote;
pub use pages::{Pages, Served};
pub use peer::Peer;
pub use relayer::Relayer;
use serde::Serialize;
use serde_json::json;
use sha2::{Digest, Sha256};
pub use wallet::Wallet;

use crate::{home::Home, node::Node};

pub const CHAIN_ID: &str = "subkey-devnet";
pub const PREFIX: &str = "wasm";
pub const STAKING_DENOM: &str = "ustake";

/// The module has to know it before the chain starts. wasmd derives it from code id 2 and from its
/// being the chain's first contract.
fn registry_address() -> String {
    let name = [&Sha256::digest("module")[..], b"wasm\0", &2u64.to_be_bytes(), &1u64.to_be_bytes()];
    cosmrs::AccountId::new(PREFIX, &Sha256::digest(name.concat()))
        .expect("32 bytes are an address")
        .into()
}

pub struct Options {
    /// The folder with `subkey_account.wasm` and `subkey_registry.wasm`.
    pub artifacts: PathBuf,
    /// A free port by default.
    pub rpc_port: Option<u16>,
    /// Whether to pin both contracts, which takes a proposal and a few seconds.
    pub pin: bool,
    /// Whether the node has the Subkey module, or is stock wasmd.
    pub module: bool,
}

/// What a program needs in order to use the devnet.
#[derive(Clone, Debug, Serialize)]
pub struct Info {
    pub rpc: String,
    pub chain_id: String,
    /// Takes wasmd's `tx`, `query` and `keys` commands, and needs no flag to find the node.
    pub binary: PathBuf,
    pub home: PathBuf,
    pub registry: String,
}

/// Dropping it stops the node and deletes its files. So does the end of this process.
pub struct Devnet {
    node: Node,
    pub client: Client,
    pub account_code_id: u64,
    pub registry_code_id: u64,
    pub registry: String,
}

impl Devnet {
    /// If `SUBKEY_STOCK_WASMD` has the path of a wasmd, that one runs, whatever `options.module` says.
    pub fn start(options: &Options) -> Result<Self> {
        let (binaries, module) = binaries::choose(options.module)?;
        let home = Home::create(binaries, module, options.rpc_port)?;
        home.write_genesis()?;
        let node = Node::start(home)?;
        let client = Client::new(node.home.rpc_url());
        let store = |name: &str| client.store(&options.artifacts.join(name));
        let account_code_id = store("subkey_account.wasm")?;
        let registry_code_id = store("subkey_registry.wasm")?;
        if options.pin {
            client.pin(&[account_code_id, registry_code_id])?;
        }
        let msg = json!({"account_code_id": account_code_id});
        let registry = client.instantiate(&Wallet::named("alice"), registry_code_id, &msg)?;
        ensure!(registry == registry_address(), "the registry is not where the module expects it");
        Ok(Self { node, client, account_code_id, registry_code_id, registry })
    }

    /// Starts a second validator with as much stake as the first, so that every block needs both.
    pub fn add_validator(&self) -> Result<Peer> {
        Peer::join(&self.node.home, &self.client)
    }

    pub fn info(&self) -> Info {
        let home = &self.node.home;
        Info {
            rpc: home.rpc_url(),
            chain_id: CHAIN_ID.to_owned(),
            binary: home.launcher(),
            home: home.path(),
            registry: self.registry.clone(),
        }
    }

    /// Fails with the end of the node's log if the node has stopped.
    pub fn check_alive(&mut self) -> Result<()> {
        self.node.check_alive()
    }

    /// Kills the node and starts it again from its files.
    pub fn restart(&mut self) -> Result<()> {
        self.node.restart()
    }
}
