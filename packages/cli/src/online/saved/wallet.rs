//! `subkey wallet`: secp256k1 keys by name, encrypted under a passphrase.
//!
//! No error here repeats a mnemonic, a passphrase or a key.

use std::{
    fs,
    io::{self, IsTerminal},
    path::{Path, PathBuf},
};

use anyhow::{Context, Result, anyhow, ensure};
use argon2::{Algorithm, Argon2, Params, Version};
use bip39::Mnemonic;
use chacha20poly1305::{
    KeyInit, XChaCha20Poly1305,
    aead::{Aead, Payload},
};
use cosmrs::bip32::{DerivationPath, XPrv};
use cosmwasm_std::Binary;
use serde::{Deserialize, Serialize};
use serde_json::json;
use subkey_api::Credential;
use subkey_auth::{Scheme, Signer};
use subkey_node::draft::address_of;

use super::{VERSION, file, names, profile::Profile, read, write};
use crate::online::screen;
use crate::{input, secret, terminal};

const FOLDER: &str = "wallets";
const COSMOS_PATH: &str = "m/44'/118'/0'/0/0";
const MIN_PASSPHRASE_CHARS: usize = 8;
/// Argon2id as RFC 9106 advises for little memory: KiB, passes and lanes. The version fixes them.
const COST: (u32, u32, u32) = (64 * 1024, 3, 4);

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Sealed {
    version: u64,
    /// In the clear, and authenticated with the secret.
    public_key: Binary,
    salt: Binary,
    nonce: Binary,
    secret: Binary,
}

#[derive(clap::Subcommand)]
pub enum Command {
    /// Make a wallet, and show its 24 words once
    New(Saving),
    /// Save a wallet from its mnemonic, which is asked for or piped in
    Import(Saving),
    /// Show them all
    List {
        #[command(flatten)]
        prefix: Prefix,
        #[arg(long)]
        json: bool,
    },
    /// Print a wallet's address
    Address {
        name: String,
        #[command(flatten)]
        prefix: Prefix,
    },
    /// Delete a wallet's file
    Remove {
        name: String,
        /// Do not ask
        #[arg(long, short)]
        yes: bool,
    },
}

#[derive(clap::Args)]
pub struct Saving {
    name: String,
    /// Which of the mnemonic's keys
    #[arg(long, value_name = "PATH", default_value = COSMOS_PATH)]
    hd_path: String,
    /// The passphrase, in an owner-only file [default: ask]
    #[arg(long, value_name = "FILE")]
    passphrase_file: Option<PathBuf>,
}

#[derive(clap::Args)]
pub struct Prefix {
    /// Of addresses, as in cosmos [default: that of the profile's chain]
    #[arg(long)]
    prefix: Option<String>,
}

impl Prefix {
    fn read(self) -> Result<String> {
        if let Some(prefix) = self.prefix {
            return Ok(prefix);
        }
        let profile = Profile::chosen(None)?.context("there is no profile, so give --prefix")?;
        Ok(subkey_node::Node::new(&profile.settings.node)?.prefix()?)
    }
}

pub fn run(command: Command) -> Result<()> {
    match command {
        Command::New(saving) => {
            let mnemonic = Mnemonic::from_entropy(&random::<32>()?)?;
            saving.save(|| Ok(mnemonic.clone()))?;
            screen::tell(["Write these words down. They are the wallet, and are not shown again."]);
            terminal::print_lines([mnemonic])
        }
        Command::Import(saving) => saving.save(ask_mnemonic),
        Command::List { prefix, json } => {
            let (prefix, mut rows) = (prefix.read()?, Vec::new());
            for name in names(FOLDER)? {
                rows.push([name.clone(), address(&name, &prefix)?.unwrap_or_default()]);
            }
            if json {
                let wallets =
                    rows.iter().map(|[name, address]| json!({"name": name, "address": address}));
                return terminal::print_message(&json!({"wallets": Vec::from_iter(wallets)}));
            }
            screen::table(["wallet", "address"], rows)
        }
        Command::Address { name, prefix } => {
            terminal::print_lines([
                address(&name, &prefix.read()?)?.context("this kind of key has no address")?
            ])
        }
        Command::Remove { name, yes } => {
            let path = find(&name)?;
            screen::confirm(&format!("Only its mnemonic can bring {name} back. Delete it?"), yes)?;
            Ok(fs::remove_file(path)?)
        }
    }
}

impl Saving {
    fn save(self, mnemonic: impl FnOnce() -> Result<Mnemonic>) -> Result<()> {
        let path = file(FOLDER, &self.name, "json")?;
        ensure!(find(&self.name).is_err(), "wallet {} exists, and is never overwritten", self.name);
        let hd_path: DerivationPath =
            self.hd_path.parse().ok().with_context(|| format!("a path is as in {COSMOS_PATH}"))?;
        let secret = XPrv::derive_from_path(mnemonic()?.to_seed(""), &hd_path).ok();
        let secret = secret.context("no key is at that path")?;
        let public_key = Binary::from(secret.public_key().to_bytes());

        let passphrase = passphrase("New passphrase: ", self.passphrase_file.as_deref())?;
        ensure!(
            passphrase.chars().count() >= MIN_PASSPHRASE_CHARS,
            "a passphrase has {MIN_PASSPHRASE_CHARS} characters at least"
        );
        if self.passphrase_file.is_none() {
            ensure!(self::passphrase("The same again: ", None)? == passphrase, "the two differ");
        }
        let (salt, nonce) = (random::<16>()?, random::<24>()?);
        let payload = Payload { msg: &secret.to_bytes(), aad: &public_key };
        let secret = cipher(&passphrase, &salt)?.encrypt(&nonce.into(), payload).ok();
        let secret = secret.context("cannot encrypt the key")?.into();
        let sealed =
            Sealed { version: VERSION, public_key, salt: salt.into(), nonce: nonce.into(), secret };
        write(&path, &serde_json::to_string_pretty(&sealed)?, false)?;
        screen::tell([format!("Wallet {} is in {}.", self.name, path.display())]);
        Ok(())
    }
}

fn ask_mnemonic() -> Result<Mnemonic> {
    let words = if io::stdin().is_terminal() {
        rpassword::prompt_password("Mnemonic (not shown): ")?
    } else {
        input::read_text(io::stdin())?
    };
    // Its errors give a word's place, and never the word.
    Mnemonic::parse(words.to_lowercase()).map_err(|error| anyhow!("the mnemonic is wrong: {error}"))
}

/// A wallet's file, or one that `subkey keygen` wrote there.
fn find(name: &str) -> Result<PathBuf> {
    let found = [file(FOLDER, name, "json")?, file(FOLDER, name, "key")?]
        .into_iter()
        .find(|it| it.exists());
    found.with_context(|| format!("there is no wallet {name}; `subkey wallet list` shows them"))
}

fn is_plain(path: &Path) -> bool {
    path.extension().is_some_and(|it| it == "key")
}

fn address(name: &str, prefix: &str) -> Result<Option<String>> {
    let path = find(name)?;
    let credential = if is_plain(&path) {
        secret::read(&path, None)?.credential()?
    } else {
        Credential::Secp256k1(read::<Sealed>(&path)?.public_key)
    };
    Ok(address_of(&credential, prefix)?)
}

pub fn unlock(name: &str, passphrase_file: Option<&Path>) -> Result<Signer> {
    let path = find(name)?;
    if is_plain(&path) {
        return secret::read(&path, None);
    }
    let sealed: Sealed = read(&path)?;
    let cipher =
        cipher(&passphrase(&format!("Passphrase of {name}: "), passphrase_file)?, &sealed.salt)?;
    let secret = sealed.nonce.to_array::<24>().ok().and_then(|nonce| {
        let payload = Payload { msg: &sealed.secret, aad: &sealed.public_key };
        cipher.decrypt(&nonce.into(), payload).ok()?.try_into().ok()
    });
    let secret = secret
        .with_context(|| format!("the passphrase of {name} is wrong, or its file is damaged"))?;
    Ok(Signer::new(Scheme::Secp256k1, secret))
}

fn passphrase(prompt: &str, file: Option<&Path>) -> Result<String> {
    match file {
        Some(file) => {
            let text = secret::read_text(file).context("the passphrase's file")?;
            Ok(text.trim_end_matches(['\r', '\n']).to_owned())
        }
        None => rpassword::prompt_password(prompt)
            .context("there is no terminal to ask on; give --passphrase-file"),
    }
}

fn cipher(passphrase: &str, salt: &[u8]) -> Result<XChaCha20Poly1305> {
    let (mut key, (memory, passes, lanes)) = ([0; 32], COST);
    Params::new(memory, passes, lanes, None)
        .map(|params| Argon2::new(Algorithm::Argon2id, Version::V0x13, params))
        .and_then(|argon| argon.hash_password_into(passphrase.as_bytes(), salt, &mut key))
        .map_err(|error| anyhow!("cannot derive the wallet's key: {error}"))?;
    Ok(XChaCha20Poly1305::new(&key.into()))
}

fn random<const N: usize>() -> Result<[u8; N]> {
    let mut bytes = [0; N];
    getrandom::fill(&mut bytes).map_err(|error| anyhow!("no source of randomness: {error}"))?;
    Ok(bytes)
}
