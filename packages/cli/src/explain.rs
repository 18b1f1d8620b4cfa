//! `subkey explain`.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use subkey_api::{Permission, account::ExecuteMsg};
use subkey_explain::{Difference, Document, Explanation, Offline};

use crate::flags::{TypeFlags, now};
use crate::{input, terminal};

#[derive(clap::Args)]
pub struct Args {
    /// JSON, a file, or - for stdin
    #[arg(default_value = input::STDIN)]
    source: PathBuf,
    /// Say what changes from this permission, key, or add or edit message, and whether that widens
    #[arg(long, value_name = "OLD")]
    from: Option<PathBuf>,
    #[command(flatten)]
    types: TypeFlags,
}

/// A permission in a document.
pub struct Held {
    pub permission: Permission,
    /// A bare permission and an edit do not tell.
    gas_key: Option<bool>,
}

pub fn run(args: &Args) -> Result<()> {
    let chain = args.types.chain()?;
    if let Some(old) = &args.from {
        return terminal::print_lines(difference(old, &args.source, &chain)?.statements());
    }
    let explanation = input::load(&args.source, |json| {
        Ok(Explanation::of_document(&Document::read(json)?, &chain, now())?)
    })?;
    terminal::print_lines(explanation.statements())
}

fn difference(old: &Path, new: &Path, chain: &Offline) -> Result<Difference> {
    ensure!([old, new] != [Path::new(input::STDIN); 2], "only one of the two can be stdin");
    let load = |source| {
        input::load(source, |json| {
            let one = <[Held; 1]>::try_from(permissions(Document::read(json)?, chain)?);
            let [held] = one.ok().context("a difference needs exactly one key")?;
            // Checked here, so that a refusal names its file.
            Explanation::of_permission(&held.permission, false, chain, now())?;
            Ok(held)
        })
    };
    let (old, new) = (load(old)?, load(new)?);
    ensure!(
        old.gas_key.zip(new.gas_key).is_none_or(|(old, new)| old == new),
        "only one of the two is a gas key, which no edit can change"
    );
    let gas_key = old.gas_key.or(new.gas_key).unwrap_or(false);
    Ok(Difference::between(&old.permission, &new.permission, gas_key, chain, now())?)
}

/// With their protobuf paths as numbers.
pub fn permissions(document: Document, chain: &Offline) -> Result<Vec<Held>> {
    let numbered = |held: Held| {
        Ok(Held { permission: chain.types().permission_in_numbers(held.permission)?, ..held })
    };
    as_written(document)?.into_iter().map(numbered).collect()
}

fn as_written(document: Document) -> Result<Vec<Held>> {
    Ok(match document {
        Document::Permission(permission)
        | Document::Message(ExecuteMsg::EditSubKeyPermission { permission, .. }) => {
            vec![Held { permission, gas_key: None }]
        }
        Document::Message(ExecuteMsg::AddSubKey(key)) => {
            vec![Held { permission: key.permission, gas_key: Some(key.gas_key) }]
        }
        Document::Keys(keys) => (keys.into_iter())
            .map(|key| Held { permission: key.permission, gas_key: Some(key.prepaid.is_some()) })
            .collect(),
        _ => bail!("this holds no permission"),
    })
}
