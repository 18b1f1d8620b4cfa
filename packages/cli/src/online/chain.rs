//! Which chain, account and signer a command is for: its flags first, and then its profile.

use std::{path::PathBuf, time::Duration};

use anyhow::{Context, Result, bail, ensure};
use serde::{Serialize, de::DeserializeOwned};
use serde_json::Value;
use subkey_api::account::{AccountResponse, QueryMsg, SubKey};
use subkey_api::{CW20_PREFIX, Code, Credential};
use subkey_auth::Signer;
use subkey_explain::{Offline, Types, Unit};
use subkey_node::{Error, GasPrice, Node, Status, relayer::Relayer};

use super::{
    outcome::Unusable,
    saved::{profile::Profile, wallet},
    screen,
};
use crate::{
    flags::{Coins, bank_coins, now, seconds},
    secret, terminal,
};

/// A node whose last block is older shows a state that may have changed.
const STALE_SECONDS: u64 = 10 * 60;

#[derive(clap::Args)]
#[command(next_help_heading = "Chain and signer")]
pub struct Flags {
    /// A saved profile [default: the one that `subkey profile use` chose]
    #[arg(long, global = true, value_name = "NAME")]
    profile: Option<String>,
    /// The node's RPC address
    #[arg(long, global = true, value_name = "URL")]
    node: Option<String>,
    /// As in 0.025uatom [default: the profile's, or the node's minimum]
    #[arg(long, global = true, value_name = "PRICE")]
    gas_price: Option<GasPrice>,
    /// The account to act on
    #[arg(long, global = true, value_name = "ADDRESS")]
    account: Option<String>,
    /// The registry that makes accounts
    #[arg(long, global = true, value_name = "ADDRESS")]
    registry: Option<String>,
    /// Sign with a saved wallet
    #[arg(long, global = true, value_name = "NAME", conflicts_with = "secret_file")]
    wallet: Option<String>,
    /// Sign with a secret key: an owner-only file, or - for stdin
    #[arg(long, global = true, value_name = "FILE")]
    secret_file: Option<PathBuf>,
    /// The kind of a secret that is bare hex
    #[arg(long, global = true)]
    kind: Option<secret::Kind>,
    /// A saved wallet that relays for a key with no funds, and pays its gas
    #[arg(long, global = true, value_name = "NAME", conflicts_with = "payer_file")]
    payer: Option<String>,
    /// The same, as a secret key's file
    #[arg(long, global = true, value_name = "FILE")]
    payer_file: Option<PathBuf>,
    /// A relayer that sends for a key with no funds, for a fee from the account
    #[arg(long, global = true, value_name = "URL", conflicts_with_all = ["payer", "payer_file", "generate_only"])]
    pub relayer: Option<String>,
    /// The most that a relayer may ask
    #[arg(long, global = true, value_name = "COINS", value_parser = bank_coins)]
    pub max_fee: Option<Coins>,
    /// The wallets' passphrase, in an owner-only file [default: ask]
    #[arg(long, global = true, value_name = "FILE")]
    passphrase_file: Option<PathBuf>,
    /// Print the unsigned transaction, for the chain's own program to sign
    #[arg(long, global = true)]
    pub generate_only: bool,
    /// With --generate-only: the address that will sign, such as a Ledger's or a multisig's
    #[arg(long, global = true, value_name = "ADDRESS")]
    pub from: Option<String>,
    /// How long to wait for an answer, and for a block
    #[arg(long, global = true, value_name = "TIME", value_parser = seconds, default_value = "60s")]
    timeout: u64,
    /// Do not ask before sending
    #[arg(long, short, global = true)]
    pub yes: bool,
    /// Print the result as JSON
    #[arg(long, global = true)]
    pub json: bool,
}

pub struct Chain {
    pub flags: Flags,
    pub node: Node,
    /// As of the start of the command.
    pub status: Status,
    pub prefix: String,
    profile: Option<Profile>,
}

impl Chain {
    pub fn connect(flags: Flags) -> Result<Self> {
        ensure!(flags.from.is_none() || flags.generate_only, "--from is for --generate-only");
        let mut profile = Profile::chosen(flags.profile.as_deref())?;
        let url = flags.node.as_ref().or(profile.as_ref().map(|it| &it.settings.node));
        let url = url.context("name a node with --node, or save one with `subkey profile add`")?;
        let node = Node::new(url)?.with_patience(Duration::from_secs(flags.timeout));
        let status = screen::waiting("asking the node", || node.status())?;

        if let Some(Profile { name, settings }) = &profile
            && settings.chain_id != status.chain_id
        {
            let (found, wanted) = (&status.chain_id, &settings.chain_id);
            if flags.node.is_none() || flags.profile.is_some() {
                let why =
                    format!("the node is on chain {found}, and profile {name} is for {wanted}");
                bail!(Unusable(why));
            }
            screen::tell([format!("Profile {name} is not used, since this node is on {found}.")]);
            profile = None;
        }
        if status.is_catching_up {
            bail!(Unusable(format!("the node is still catching up, at block {}", status.height)));
        }
        if status.time.plus_seconds(STALE_SECONDS) < now() {
            let last = screen::time(status.time);
            screen::tell([format!("warning: the node's last block is from {last}.")]);
        }
        Ok(Self { prefix: node.prefix()?, flags, node, status, profile })
    }

    pub fn units(&self) -> Result<Vec<Unit>> {
        let unit = |it: subkey_node::Unit| Unit::new(it.name, it.denom, it.decimals);
        match self.node.units() {
            // Then amounts are only in denoms.
            Err(Error::Rejected(_) | Error::Unreadable(_)) => Ok(Vec::new()),
            units => Ok(units?.into_iter().map(unit).collect()),
        }
    }

    /// Each is what was typed, and the denom that it was taken for.
    pub fn check_denoms(&self, typed: &[(String, String)]) -> Result<()> {
        for (name, denom) in typed.iter().filter(|(name, denom)| name != denom) {
            let is_denom = self.node.supply(name).is_ok_and(|supply| !supply.is_zero());
            ensure!(
                !is_denom,
                "{name} is a denom, and also a unit of {denom}; use `subkey submit`"
            );
        }
        let denoms = typed.iter().map(|(_, denom)| denom);
        let is_unknown = |denom: &&String| match denom.strip_prefix(CW20_PREFIX) {
            Some(token) => matches!(self.node.contract_info(token), Err(Error::Rejected(_))),
            None => self.node.supply(denom).is_ok_and(|supply| supply.is_zero()),
        };
        let unknown = std::collections::BTreeSet::from_iter(denoms).into_iter().filter(is_unknown);
        screen::tell(unknown.map(|denom| format!("warning: the chain knows no {denom}.")));
        Ok(())
    }

    /// Takes only this chain's addresses.
    pub fn offline(&self) -> Result<Offline> {
        self.on_this_chain(Offline::default())
    }

    /// The same, with the protobuf types that the node describes. They take megabytes to fetch.
    pub fn offline_with_types(&self) -> Result<Offline> {
        let set = screen::waiting("reading the chain's types", || self.node.descriptors());
        match set
            .map_err(anyhow::Error::from)
            .and_then(|set| Ok(Types::with_usable_descriptors(&set)?))
        {
            Ok(types) => self.on_this_chain(Offline::with_types(types)),
            Err(error) => {
                screen::tell([format!("The node's protobuf types cannot be used: {error}")]);
                self.offline()
            }
        }
    }

    fn on_this_chain(&self, offline: Offline) -> Result<Offline> {
        let any = cosmrs::AccountId::new(&self.prefix, &[0; 20]).ok();
        offline.address(any.context("the chain's address prefix is not valid")?.as_ref())?;
        Ok(offline)
    }

    pub fn gas_price(&self) -> Result<GasPrice> {
        let saved = self.profile.as_ref().and_then(|it| it.settings.gas_price.as_ref());
        match (&self.flags.gas_price, saved) {
            (Some(price), _) => Ok(price.clone()),
            (None, Some(saved)) => Ok(saved.parse()?),
            (None, None) => {
                let minimum = self.node.minimum_gas_price().ok();
                let minimum =
                    minimum.context("the node names no gas price, so give --gas-price")?;
                if minimum.is_empty() {
                    return Ok(GasPrice::default());
                }
                let first = minimum.split(',').next().unwrap_or_default();
                first.parse().ok().context("the node names no gas price, so give --gas-price")
            }
        }
    }

    pub fn registry(&self) -> Result<Option<String>> {
        let saved = self.profile.as_ref().and_then(|it| it.settings.registry.clone());
        Ok(self.offline()?.optional_address(self.flags.registry.clone().or(saved))?)
    }

    pub fn required_registry(&self) -> Result<String> {
        self.registry()?.context("name a registry with --registry")
    }

    /// The account's address and settings. `given` is from an argument that is not a flag.
    pub fn account(&self, given: Option<String>) -> Result<(String, AccountResponse)> {
        let flag = self.flags.account.clone();
        ensure!(given.is_none() || flag.is_none(), "name the account only once");
        let saved = self.profile.as_ref().and_then(|it| it.settings.account.clone());
        let address = given.or(flag).or(saved).context("name an account with --account")?;
        let address = self.offline()?.address(&address)?;
        match self.node.query_contract(&address, &QueryMsg::Account {}) {
            Err(Error::Rejected(_) | Error::Unreadable(_)) => {
                bail!("{address} is not a Subkey account on {}", self.status.chain_id)
            }
            state => Ok((address, state?)),
        }
    }

    pub fn ask<R: DeserializeOwned>(&self, contract: &str, msg: &impl Serialize) -> Result<R> {
        Ok(self.node.query_contract(contract, msg)?)
    }

    pub fn key_of(&self, account: &str, credential: Credential) -> Result<Option<SubKey>> {
        match self.node.query_contract(account, &QueryMsg::SubKeyByCredential { credential }) {
            Err(Error::Rejected(no))
                if no.refusal().is_some_and(|it| it.code == Code::UnknownKey) =>
            {
                Ok(None)
            }
            key => Ok(Some(key?)),
        }
    }

    /// This may ask for a passphrase, or read stdin, so call it once.
    pub fn signer(&self) -> Result<Signer> {
        if let Some(file) = &self.flags.secret_file {
            return secret::read(file, self.flags.kind);
        }
        let saved = self.profile.as_ref().and_then(|it| it.settings.wallet.as_ref());
        let name = self.flags.wallet.as_ref().or(saved);
        let name = name.context("name a signer with --wallet or --secret-file")?;
        wallet::unlock(name, self.flags.passphrase_file.as_deref())
    }

    pub fn payer(&self) -> Result<Option<Signer>> {
        let Flags { payer, payer_file, passphrase_file, .. } = &self.flags;
        let saved = payer.as_ref().map(|name| wallet::unlock(name, passphrase_file.as_deref()));
        let in_file =
            || payer_file.as_ref().map(|it| secret::read(it, Some(secret::Kind::Secp256k1)));
        saved.or_else(in_file).transpose()
    }

    /// The one that `--relayer` names.
    pub fn named_relayer(&self) -> Result<Option<Relayer>> {
        Ok(self.flags.relayer.as_ref().map(|url| Relayer::new(url, self.patience())).transpose()?)
    }

    /// The profile's, for a key that has no other way to pay.
    pub fn saved_relayer(&self) -> Result<Option<Relayer>> {
        let url = self.profile.as_ref().and_then(|it| it.settings.relayer.as_ref());
        let url = url.filter(|_| !self.flags.generate_only);
        Ok(url.map(|url| Relayer::new(url, self.patience())).transpose()?)
    }

    pub fn patience(&self) -> Duration {
        Duration::from_secs(self.flags.timeout)
    }

    /// Makes a new account or registry the profile's, unless it has one. A failure here is only told,
    /// since the transaction has been made.
    pub fn remember(&self, what: &str, address: &str) {
        let Some(mut profile) = self.profile.clone() else { return };
        let settings = &mut profile.settings;
        let place = if what == "registry" { &mut settings.registry } else { &mut settings.account };
        let note = if place.is_some() {
            format!("Profile {} keeps its {what}; `subkey profile set` changes that.", profile.name)
        } else {
            *place = Some(address.to_owned());
            match profile.save() {
                Ok(()) => format!("It is now the {what} of profile {}.", profile.name),
                Err(error) => format!("warning: the profile could not be saved: {error:#}"),
            }
        };
        screen::tell([note]);
    }

    /// Prints one or the other.
    pub fn report(&self, json: &Value, words: impl IntoIterator<Item = String>) -> Result<()> {
        if self.flags.json { terminal::print_message(json) } else { screen::print(words) }
    }
}
