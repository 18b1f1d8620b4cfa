//! Where the names of protobuf fields come from.

use std::path::PathBuf;

use anyhow::{Context, Result};
use subkey_explain::{Offline, Types};

use crate::input;

#[derive(clap::Args)]
pub struct TypeFlags {
    /// The chain's protobuf types, as `buf build -o FILE` writes them
    #[arg(long, value_name = "FILE", global = true, help_heading = "Protobuf")]
    descriptors: Option<PathBuf>,
}

impl TypeFlags {
    pub fn chain(&self) -> Result<Offline> {
        let Some(path) = &self.descriptors else { return Ok(Offline::default()) };
        let read = || Ok(Types::with_descriptors(&input::read_bytes(input::open(path)?)?)?);
        let types: Result<Types> = read();
        Ok(Offline::with_types(types.with_context(|| path.display().to_string())?))
    }
}
