//! `subkey address`.

use anyhow::{Context, Result, anyhow};
use cosmwasm_std::{Api, Binary};
use subkey_api::{
    Credential,
    registry::{account_address, instantiate2_salt},
};
use subkey_explain::Offline;

use crate::flags::{self, CredentialFlags};
use crate::terminal;

#[derive(clap::Args)]
pub struct Args {
    /// The registry that will create the account
    #[arg(long, value_name = "ADDRESS")]
    registry: String,
    /// The SHA-256 of the account code that the registry uses now
    #[arg(long, value_name = "HEX", value_parser = checksum)]
    checksum: [u8; 32],
    #[command(flatten)]
    origin: Origin,
}

/// What a creation contributes to an account's address.
#[derive(clap::Args)]
pub struct Origin {
    /// Who sends `subkey msg create`; also key 0, unless a credential is named
    #[arg(long, value_name = "ADDRESS")]
    creator: String,
    /// As in `subkey msg create`
    #[arg(long)]
    salt: Option<String>,
    #[command(flatten)]
    master: CredentialFlags,
}

impl Origin {
    /// The creator, key 0 and the salt.
    pub fn read(self, chain: &Offline) -> Result<(String, Credential, Option<Binary>)> {
        let creator = chain.address(&self.creator)?;
        let master = self.master.optional(chain)?;
        let master = master.unwrap_or_else(|| Credential::Address(creator.clone()));
        Ok((creator, master, flags::salt(self.salt)))
    }
}

fn checksum(text: &str) -> Result<[u8; 32]> {
    let bytes = flags::hex_bytes(text).and_then(|bytes| bytes.try_into().ok());
    bytes.context("a checksum is 64 hex digits")
}

pub fn run(args: Args) -> Result<()> {
    let chain = &Offline::default();
    let registry = chain.address(&args.registry)?;
    let (creator, master, salt) = args.origin.read(chain)?;
    let salt = chain.judge(instantiate2_salt(&creator, &master, &salt.unwrap_or_default()))?;
    let address = chain
        .addr_canonicalize(&registry)
        .and_then(|registry| Ok(account_address(&args.checksum, &registry, &salt)?))
        .and_then(|address| chain.addr_humanize(&address))
        .map_err(|error| anyhow!("cannot derive the address: {error}"))?;
    terminal::print_lines([address])
}
