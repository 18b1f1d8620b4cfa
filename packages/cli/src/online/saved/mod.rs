//! What `subkey` keeps between commands: profiles and wallets, one file each.

mod chain_file;
pub mod profile;
pub mod wallet;

use std::{
    env, fs,
    io::Write,
    path::{Path, PathBuf},
};

use anyhow::{Context, Result, ensure};
use serde::de::DeserializeOwned;

use crate::input;

/// Of both kinds of file. A later release reads every earlier one.
const VERSION: u64 = 1;
const MAX_NAME_BYTES: usize = 64;

fn home() -> Result<PathBuf> {
    let set = |name| env::var_os(name).filter(|it| !it.is_empty()).map(PathBuf::from);
    let config = || set("XDG_CONFIG_HOME").or_else(|| Some(env::home_dir()?.join(".config")));
    set("SUBKEY_HOME")
        .or_else(|| Some(config()?.join("subkey")))
        .context("set SUBKEY_HOME to a folder")
}

/// The error leaves the name out, in case a secret was typed in its place.
fn file(folder: &str, name: &str, extension: &str) -> Result<PathBuf> {
    let is_plain = name.chars().all(|c| c.is_ascii_alphanumeric() || "-_".contains(c));
    ensure!(
        is_plain && (1..MAX_NAME_BYTES).contains(&name.len()),
        "a name has fewer than {MAX_NAME_BYTES} letters, digits, - or _"
    );
    Ok(home()?.join(folder).join(format!("{name}.{extension}")))
}

fn names(folder: &str) -> Result<Vec<String>> {
    let files =
        fs::read_dir(home()?.join(folder)).into_iter().flatten().flatten().map(|it| it.path());
    let files = files.filter(|path| path.extension().is_some_and(|it| it == "json" || it == "key"));
    let mut names: Vec<_> =
        files.filter_map(|it| Some(it.file_stem()?.to_str()?.to_owned())).collect();
    names.sort();
    names.dedup();
    Ok(names)
}

fn read<T: DeserializeOwned>(path: &Path) -> Result<T> {
    let read = || {
        let json = input::read_json(path)?;
        let version = json["version"].as_u64().context("it has no version")?;
        ensure!(version == VERSION, "it has version {version}, which this `subkey` cannot read");
        input::typed(json)
    };
    read().with_context(|| path.display().to_string())
}

/// Whole or not at all, and readable only by its owner.
fn write(path: &Path, text: &str, overwrite: bool) -> Result<()> {
    let write = || -> Result<()> {
        let folder = path.parent().context("it has no folder")?;
        fs::create_dir_all(folder)?;
        let mut file = tempfile::NamedTempFile::new_in(folder)?;
        writeln!(file, "{text}")?;
        file.as_file().sync_all()?;
        if overwrite { file.persist(path) } else { file.persist_noclobber(path) }?;
        Ok(())
    };
    write().with_context(|| format!("cannot write {}", path.display()))
}
