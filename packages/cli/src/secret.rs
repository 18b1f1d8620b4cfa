//! Secret keys and their files. No message here repeats a file's text, nor the name of a file that
//! is read: someone may have typed the secret in its place.

use std::fs::File;
use std::io::{self, IsTerminal, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow, bail, ensure};
use clap::ValueEnum;
use subkey_auth::{Scheme, Signer};
use subkey_explain::Offline;

use crate::flags::{CredentialFlags, hex_bytes};
use crate::{input, terminal};

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum Kind {
    Secp256k1,
    Ed25519,
    Ethereum,
}

impl Kind {
    /// The first word of a key file.
    fn tag(self) -> &'static str {
        match self {
            Self::Secp256k1 => "secret-secp256k1",
            Self::Ed25519 => "secret-ed25519",
            Self::Ethereum => "secret-ethereum",
        }
    }

    fn signer(self, secret: [u8; 32]) -> Signer {
        let scheme = match self {
            Self::Secp256k1 => Scheme::Secp256k1,
            Self::Ed25519 => Scheme::Ed25519,
            Self::Ethereum => Scheme::Ethereum,
        };
        Signer::new(scheme, secret)
    }
}

#[derive(clap::Args)]
pub struct KeygenArgs {
    /// A file that does not exist yet; only its owner will be able to read it
    file: PathBuf,
    #[arg(long, default_value = "secp256k1")]
    kind: Kind,
}

#[derive(clap::Args)]
pub struct CredentialArgs {
    /// A secret key whose credential to print: an owner-only file, or - for stdin
    #[arg(long, value_name = "FILE")]
    secret_file: Option<PathBuf>,
    /// The kind of a secret that is bare hex
    #[arg(long, requires = "secret_file")]
    kind: Option<Kind>,
    #[command(flatten)]
    flags: CredentialFlags,
}

pub fn keygen(KeygenArgs { file, kind }: &KeygenArgs) -> Result<()> {
    ensure!(file != Path::new(input::STDIN), "a secret key is never printed; name a file");
    let mut secret = [0; 32];
    getrandom::fill(&mut secret).map_err(|error| anyhow!("no source of randomness: {error}"))?;
    let credential = kind.signer(secret).credential()?;
    let line = format!("{} {}\n", kind.tag(), hex::encode(secret));
    write_new(file, &line).with_context(|| file.display().to_string())?;
    terminal::print_notes([format!("The secret key is in {}.", file.display())]);
    terminal::print_message(&credential)
}

fn write_new(path: &Path, text: &str) -> Result<()> {
    let mut options = File::options();
    #[cfg(unix)]
    std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o600);
    let mut file = match options.write(true).create_new(true).open(path) {
        Err(error) if error.kind() == io::ErrorKind::AlreadyExists => {
            bail!("the file exists, and keygen never overwrites one")
        }
        opened => opened.context("cannot create the file")?,
    };
    // The key must be on disk before anyone can fund its credential.
    file.write_all(text.as_bytes()).and_then(|()| file.sync_all()).context("cannot write the file")
}

pub fn credential(args: CredentialArgs) -> Result<()> {
    let chain = &Offline::default();
    let credential = match args.secret_file {
        None => args.flags.required(chain)?,
        Some(file) => {
            ensure!(
                args.flags.optional(chain)?.is_none(),
                "--secret-file takes no other credential"
            );
            read(&file, args.kind)?.credential()?
        }
    };
    terminal::print_message(&credential)
}

pub fn read(source: &Path, kind: Option<Kind>) -> Result<Signer> {
    read_text(source).and_then(|text| parse(&text, kind)).context("the secret key")
}

pub fn read_text(source: &Path) -> Result<String> {
    if source == Path::new(input::STDIN) {
        ensure!(!io::stdin().is_terminal(), "a terminal would show it; pipe it in");
        return input::read_text(io::stdin());
    }
    let file = input::open(source)?;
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
    input::read_text(file)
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
    let secret = hex_bytes(digits).and_then(|bytes| bytes.try_into().ok()).context(FORMAT)?;
    let kind =
        tagged.or(stated).context("bare hex does not say what kind of key it is; add --kind")?;
    ensure!(stated.is_none_or(|stated| stated == kind), "it is not of the kind that --kind names");
    Ok(kind.signer(secret))
}
