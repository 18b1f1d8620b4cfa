//! Secret keys and their files. No message here repeats a file's text, nor the name of a file that
//! is read: someone may have typed the secret in its place.

use std::{
    io::{self, IsTerminal},
    path::Path,
};

use anyhow::{Context, Result, bail, ensure};
use clap::ValueEnum;
use subkey_auth::{Scheme, Signer};

use crate::text;

#[derive(Clone, Copy, PartialEq, ValueEnum)]
#[non_exhaustive]
pub enum Kind {
    Secp256k1,
    Ed25519,
    Ethereum,
}

impl Kind {
    /// The first word of a key file.
    pub fn tag(self) -> &'static str {
        match self {
            Self::Secp256k1 => "secret-secp256k1",
            Self::Ed25519 => "secret-ed25519",
            Self::Ethereum => "secret-ethereum",
        }
    }

    pub fn signer(self, secret: [u8; 32]) -> Signer {
        let scheme = match self {
            Self::Secp256k1 => Scheme::Secp256k1,
            Self::Ed25519 => Scheme::Ed25519,
            Self::Ethereum => Scheme::Ethereum,
        };
        Signer::new(scheme, secret)
    }
}

pub fn read(source: &Path, kind: Option<Kind>) -> Result<Signer> {
    read_text(source).and_then(|text| parse(&text, kind)).context("the secret key")
}

pub fn read_text(source: &Path) -> Result<String> {
    if source == Path::new(text::STDIN) {
        ensure!(!io::stdin().is_terminal(), "a terminal would show it; pipe it in");
        return text::read_text(io::stdin());
    }
    let file = text::open(source)?;
    #[cfg(unix)]
    {
        // Asks the open file, so that it is the one that gets read. A pipe keeps no copy.
        let metadata = file.metadata()?;
        let mode = std::os::unix::fs::MetadataExt::mode(&metadata) & 0o777;
        ensure!(
            !metadata.is_file() || mode & 0o077 == 0,
            "the file is open to others (mode {mode:03o}); run chmod 600 on it"
        );
    }
    text::read_text(file)
}

/// The tag and 64 hex digits, or the digits alone as wallets export them.
fn parse(text: &str, stated: Option<Kind>) -> Result<Signer> {
    const FORMAT: &str = "it is neither what `subkey keygen` writes nor 64 hex digits";
    let (tagged, digits) = match text.split_whitespace().collect::<Vec<_>>()[..] {
        [digits] => (None, digits),
        [tag, digits] => {
            let kind = Kind::value_variants().iter().find(|kind| kind.tag() == tag);
            (Some(*kind.context(FORMAT)?), digits)
        }
        _ => bail!(FORMAT),
    };
    let secret = hex::decode(digits.strip_prefix("0x").unwrap_or(digits))
        .ok()
        .and_then(|bytes| bytes.try_into().ok())
        .context(FORMAT)?;
    let kind =
        tagged.or(stated).context("bare hex does not say what kind of key it is; add --kind")?;
    ensure!(stated.is_none_or(|stated| stated == kind), "it is not of the kind that --kind names");
    Ok(kind.signer(secret))
}
