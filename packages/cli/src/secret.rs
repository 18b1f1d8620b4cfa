//! `subkey keygen` and `subkey credential`. No message here repeats a secret.

use std::fs::File;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow, bail, ensure};
use subkey_explain::Offline;
pub use subkey_files::secret::{Kind, read, read_text};

use crate::flags::CredentialFlags;
use crate::{input, terminal};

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
