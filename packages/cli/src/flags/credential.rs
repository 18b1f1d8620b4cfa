use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use cosmwasm_std::Binary;
use subkey_api::Credential;
use subkey_explain::Offline;

use super::hex_bytes;
use crate::input;

#[derive(clap::Args)]
#[command(next_help_heading = "Credential (one of)")]
pub struct CredentialFlags {
    /// A wallet, multisig or DAO, which calls the account directly
    #[arg(long)]
    address: Option<String>,
    /// A public key, in hex or base64
    #[arg(long, value_name = "KEY")]
    secp256k1: Option<String>,
    /// A public key, in hex or base64
    #[arg(long, value_name = "KEY")]
    ed25519: Option<String>,
    /// An Ethereum address
    #[arg(long, value_name = "0x...")]
    ethereum: Option<String>,
    /// A P-256 public key, and the domain that the passkey belongs to
    #[arg(long, value_name = "KEY@DOMAIN")]
    passkey: Option<String>,
    /// A contract that the account asks about each request
    #[arg(long, value_name = "ADDRESS")]
    auth_contract: Option<String>,
    /// A credential as `subkey keygen` or `subkey credential` prints it
    #[arg(long, value_name = "FILE")]
    credential: Option<PathBuf>,
    /// Any N of the members
    #[arg(long, value_name = "N", requires = "member")]
    threshold: Option<u32>,
    /// With --threshold: a credential's file, or KIND:VALUE as in ethereum:0x...
    #[arg(long, requires = "threshold")]
    member: Vec<String>,
}

type Reader = fn(&str) -> Result<Credential>;

/// In the order of the flags.
const KINDS: [(&str, Reader); 6] = [
    ("address", |text| Ok(Credential::Address(text.into()))),
    ("secp256k1", |text| public_key(text).map(Credential::Secp256k1)),
    ("ed25519", |text| public_key(text).map(Credential::Ed25519)),
    ("ethereum", |text| Ok(Credential::Ethereum(text.into()))),
    ("passkey", passkey),
    ("auth-contract", |text| Ok(Credential::Contract(text.into()))),
];

impl CredentialFlags {
    pub fn required(self, chain: &Offline) -> Result<Credential> {
        self.optional(chain)?.context("name a credential, as with --address or --credential")
    }

    /// The credential, checked and in its normal form.
    pub fn optional(self, chain: &Offline) -> Result<Option<Credential>> {
        let Self { address, secp256k1, ed25519, ethereum, passkey, auth_contract, .. } = self;
        let values = [address, secp256k1, ed25519, ethereum, passkey, auth_contract];
        let mut given = Vec::new();
        for ((kind, read), value) in KINDS.into_iter().zip(values) {
            if let Some(value) = value {
                given.push(read(value.trim()).with_context(|| format!("--{kind}"))?);
            }
        }
        if let Some(file) = &self.credential {
            given.push(input::load(file, input::typed)?);
        }
        if let Some(threshold) = self.threshold {
            let members = self.member.iter().map(|text| member(text)).collect::<Result<_>>()?;
            given.push(Credential::Threshold { threshold, members });
        }
        ensure!(given.len() <= 1, "a key has one credential; for several, use --threshold");
        Ok(given.first().map(|credential| chain.credential(credential)).transpose()?)
    }
}

fn member(text: &str) -> Result<Credential> {
    for (kind, read) in KINDS {
        if let Some(value) = text.strip_prefix(kind).and_then(|rest| rest.strip_prefix(':')) {
            return read(value.trim()).with_context(|| format!("--member {kind}"));
        }
    }
    input::load(Path::new(text), input::typed)
}

fn passkey(text: &str) -> Result<Credential> {
    let (key, rp_id) = text.split_once('@').context("a passkey is KEY@DOMAIN")?;
    Ok(Credential::Passkey { public_key: public_key(key)?, rp_id: rp_id.into() })
}

/// The error leaves the text out, in case it is the secret key.
fn public_key(text: &str) -> Result<Binary> {
    let key = hex_bytes(text).map(Binary::from).or_else(|| Binary::from_base64(text).ok());
    key.context("a public key is in hex or base64")
}
