//! `subkey explain`.

use std::path::PathBuf;

use anyhow::Result;
use subkey_explain::{Document, Explanation, Offline};

use crate::{flags::now, input, terminal};

#[derive(clap::Args)]
pub struct Args {
    /// JSON, a file, or - for stdin
    #[arg(default_value = input::STDIN)]
    source: PathBuf,
}

pub fn run(args: &Args) -> Result<()> {
    let explanation = input::load(&args.source, |json| {
        Ok(Explanation::of_document(&Document::read(json)?, &Offline::default(), now())?)
    })?;
    terminal::print_lines(explanation.statements())
}
