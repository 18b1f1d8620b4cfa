//! `subkey profile`: a chain's node and defaults, by name.

use std::{fs, path::PathBuf, time::Duration};

use anyhow::{Context, Result, ensure};
use serde::{Deserialize, Serialize};
use serde_json::json;
use subkey_explain::Offline;
use subkey_node::{GasPrice, Node, relayer::Relayer};

use super::{VERSION, chain_file::ChainFile, file, home, names, read, write};
use crate::online::screen;
use crate::{input, terminal};

const FOLDER: &str = "profiles";
/// Holds the name of the profile in use.
const IN_USE: &str = "profile";

#[derive(Clone)]
pub struct Profile {
    pub name: String,
    pub settings: Settings,
}

#[derive(Clone, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Settings {
    version: u64,
    pub chain_id: String,
    pub node: String,
    pub gas_price: Option<String>,
    pub registry: Option<String>,
    pub account: Option<String>,
    pub wallet: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub relayer: Option<String>,
}

#[derive(clap::Subcommand)]
pub enum Command {
    /// Save a chain, from its node or from the chain registry's chain.json; the first becomes the default
    #[command(
        after_help = "Examples:\n  subkey profile add local --node http://127.0.0.1:26657\n  \
                            subkey profile add juno --chain-file chain.json"
    )]
    Add {
        name: String,
        #[arg(long, value_name = "FILE", required_unless_present = "node")]
        chain_file: Option<PathBuf>,
        #[command(flatten)]
        changes: Changes,
    },
    /// Change what is named
    Set {
        name: String,
        #[command(flatten)]
        changes: Changes,
    },
    /// Make one the default
    Use { name: String },
    /// Show them all
    List {
        #[arg(long)]
        json: bool,
    },
    /// Forget one
    Remove { name: String },
}

#[derive(clap::Args)]
pub struct Changes {
    /// The node's RPC address
    #[arg(long, value_name = "URL")]
    node: Option<String>,
    /// As in 0.025uatom
    #[arg(long, value_name = "PRICE")]
    gas_price: Option<String>,
    #[arg(long, value_name = "ADDRESS")]
    registry: Option<String>,
    #[arg(long, value_name = "ADDRESS")]
    account: Option<String>,
    /// The wallet that signs
    #[arg(long, value_name = "NAME")]
    wallet: Option<String>,
    /// A relayer, for keys that have no other way to pay for gas
    #[arg(long, value_name = "URL")]
    relayer: Option<String>,
}

impl Profile {
    /// The one that is named, or else the one in use, if any.
    pub fn chosen(name: Option<&str>) -> Result<Option<Self>> {
        let name = name.map(str::to_owned).map_or_else(in_use, |name| Ok(Some(name)))?;
        name.map(Self::load).transpose()
    }

    fn load(name: String) -> Result<Self> {
        let path = file(FOLDER, &name, "json")?;
        ensure!(path.exists(), "there is no profile {name}; `subkey profile list` shows them");
        let settings: Settings = read(&path)?;
        settings.check().with_context(|| path.display().to_string())?;
        Ok(Self { name, settings })
    }

    pub fn save(&self) -> Result<()> {
        self.settings.check()?;
        write(
            &file(FOLDER, &self.name, "json")?,
            &serde_json::to_string_pretty(&self.settings)?,
            true,
        )
    }

    fn change(mut self, changes: Changes) -> Result<()> {
        let (Changes { node, gas_price, registry, account, wallet, relayer }, own) =
            (changes, &mut self.settings);
        own.node = node.unwrap_or(own.node.clone());
        own.gas_price = gas_price.or(own.gas_price.take());
        own.registry = registry.or(own.registry.take());
        own.account = account.or(own.account.take());
        own.wallet = wallet.or(own.wallet.take());
        own.relayer = relayer.or(own.relayer.take());
        self.save()?;
        let Settings { chain_id, node, gas_price, .. } = &self.settings;
        let (node, price) =
            (Node::new(node)?.name(), gas_price.as_deref().unwrap_or("the node's minimum"));
        screen::print([format!(
            "Profile {} is for {chain_id}, through {node}, with gas at {price}.",
            self.name
        )])
    }
}

impl Settings {
    fn check(&self) -> Result<()> {
        ensure!(!self.chain_id.trim().is_empty(), "the chain id is empty");
        Node::new(&self.node)?;
        self.relayer.as_ref().map(|url| Relayer::new(url, Duration::ZERO)).transpose()?;
        self.gas_price.as_deref().map(str::parse::<GasPrice>).transpose()?;
        self.wallet.as_ref().map(|name| file(FOLDER, name, "json")).transpose()?;
        let offline = Offline::default();
        for address in [&self.registry, &self.account] {
            offline.optional_address(address.clone())?;
        }
        Ok(())
    }
}

fn in_use() -> Result<Option<String>> {
    let Some(path) = home().ok().map(|it| it.join(IN_USE)).filter(|it| it.exists()) else {
        return Ok(None);
    };
    let name = input::open(&path).and_then(input::read_text);
    Ok(Some(name.with_context(|| path.display().to_string())?.trim().to_owned()))
}

fn set_in_use(name: &str) -> Result<()> {
    write(&home()?.join(IN_USE), name, true)
}

pub fn run(command: Command) -> Result<()> {
    match command {
        Command::Add { name, chain_file, changes } => {
            ensure!(
                !file(FOLDER, &name, "json")?.exists(),
                "profile {name} exists; `subkey profile set` changes it"
            );
            let settings =
                describe(chain_file.as_deref().map(ChainFile::read).transpose()?, &changes)?;
            Profile { name: name.clone(), settings }.change(changes)?;
            if in_use()?.is_none() { set_in_use(&name) } else { Ok(()) }
        }
        Command::Set { name, changes } => Profile::load(name)?.change(changes),
        Command::Use { name } => set_in_use(&Profile::load(name)?.name),
        Command::List { json } => list(json),
        Command::Remove { name } => {
            fs::remove_file(file(FOLDER, &name, "json")?)
                .with_context(|| format!("cannot remove profile {name}"))?;
            if in_use()? == Some(name) {
                fs::remove_file(home()?.join(IN_USE))?;
            }
            Ok(())
        }
    }
}

/// With a file, no node is asked: each later command checks the chain id.
fn describe(chain: Option<ChainFile>, changes: &Changes) -> Result<Settings> {
    let node = changes.node.clone().or_else(|| chain.as_ref()?.node());
    let node = node.context("the file lists no RPC address, so give --node")?;
    if chain.as_ref().is_some_and(|it| it.key_algos.iter().any(|algo| algo != "secp256k1")) {
        screen::tell([
            "warning: wallets here are secp256k1, so a mnemonic gets another address than in this chain's own wallets.",
        ]);
    }
    let (gas_price, chain_id) = match chain {
        Some(chain) => (chain.gas_price(), chain.chain_id),
        None => (None, Node::new(&node)?.status()?.chain_id),
    };
    Ok(Settings {
        version: VERSION,
        chain_id,
        node,
        gas_price,
        registry: None,
        account: None,
        wallet: None,
        relayer: None,
    })
}

fn list(as_json: bool) -> Result<()> {
    let profiles = names(FOLDER)?.into_iter().map(Profile::load).collect::<Result<Vec<_>>>()?;
    let in_use = in_use()?;
    if as_json {
        let all: serde_json::Map<_, _> =
            profiles.into_iter().map(|it| (it.name, json!(it.settings))).collect();
        return terminal::print_message(&json!({"default": in_use, "profiles": all}));
    }
    let mut rows = Vec::new();
    for Profile { name, settings: it } in profiles {
        let mark = if in_use.as_ref() == Some(&name) { "*" } else { "" };
        let [price, wallet, account] =
            [it.gas_price, it.wallet, it.account].map(Option::unwrap_or_default);
        rows.push([
            format!("{name}{mark}"),
            it.chain_id,
            Node::new(&it.node)?.name(),
            price,
            wallet,
            account,
        ]);
    }
    screen::table(["profile", "chain", "node", "gas price", "wallet", "account"], rows)
}
