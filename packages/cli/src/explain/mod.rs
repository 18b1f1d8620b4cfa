//! `subkey explain`, and the warnings that `msg` and `sign` print.
//!
//! A credential or permission is checked before it is described, so one that the account would
//! refuse is an error here too.

mod batch;
mod message;
mod permission;
mod risks;
mod words;

use std::path::PathBuf;

use anyhow::{Result, ensure};
use subkey_api::account::{KeyStatus, SubKey};
use subkey_api::{Credential, registry};

use crate::{document::Document, input, offline::Offline, terminal};

/// Levels of messages within messages. Each takes two at most, and real use has a handful.
const MAX_DEPTH: usize = 16;

#[derive(clap::Args)]
pub struct Args {
    /// JSON, a file, or - for stdin
    #[arg(default_value = input::STDIN)]
    source: PathBuf,
}

pub fn run(args: &Args) -> Result<()> {
    let chain = Offline::default();
    let mut explanation = Explanation::new(&chain);
    input::load(&args.source, |json| explanation.document(&Document::read(json)?))?;
    terminal::print_lines(explanation.lines())
}

pub struct Explanation<'a> {
    chain: &'a Offline,
    /// The account that acts, where a request names it.
    account: String,
    depth: usize,
    sentences: Vec<String>,
    warnings: Vec<String>,
}

impl<'a> Explanation<'a> {
    pub fn new(chain: &'a Offline) -> Self {
        Self { chain, account: String::new(), depth: 0, sentences: vec![], warnings: vec![] }
    }

    pub fn lines(&self) -> impl Iterator<Item = &String> {
        self.sentences.iter().chain(&self.warnings)
    }

    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    fn say(&mut self, sentence: impl AsRef<str>) {
        self.sentences.push("  ".repeat(self.depth) + sentence.as_ref());
    }

    fn warn(&mut self, warning: impl AsRef<str>) {
        self.warnings.push(format!("warning: {}", warning.as_ref()));
    }

    /// Says `sentence`, and indents what `details` says.
    fn under(
        &mut self,
        sentence: impl AsRef<str>,
        details: impl FnOnce(&mut Self) -> Result<()>,
    ) -> Result<()> {
        ensure!(self.depth < MAX_DEPTH, "the messages are nested too deeply to explain");
        self.say(sentence);
        self.depth += 1;
        details(self)?;
        self.depth -= 1;
        Ok(())
    }

    fn holder(&self, credential: &Credential) -> Result<String> {
        Ok(words::credential(&self.chain.credential(credential)?))
    }

    fn document(&mut self, document: &Document) -> Result<()> {
        match document {
            Document::Permission(permission) => self.permission(permission, false),
            Document::Keys(keys) => self.keys(keys),
            Document::Creation(creation) => {
                let holder = match creation {
                    registry::ExecuteMsg::CreateSubKeyAccountWithoutPrivateKey {
                        master, ..
                    } => {
                        self.warn(
                            "the sender pays the deposit, and keeps no right in the account.",
                        );
                        self.holder(master)?
                    }
                    _ => "the sender".into(),
                };
                self.say(format!("Creates an account, and gives full access to {holder}."));
                Ok(())
            }
            Document::Message(message) => self.message(message),
            Document::Request(request) => self.request(request),
            Document::Relay(relay) => self.signed(&relay.request, &relay.proof),
        }
    }

    /// Each key's warnings stand under it, so that it is clear whose they are.
    fn keys(&mut self, keys: &[SubKey]) -> Result<()> {
        if keys.is_empty() {
            self.say("There are no keys.");
        }
        for key in keys {
            let status = match key.status {
                KeyStatus::Active => "is active",
                KeyStatus::Pending => "has not started",
                KeyStatus::Expired => "has expired",
            };
            let (label, holder) =
                (words::label(key.label.as_deref()), self.holder(&key.credential)?);
            self.under(
                format!("Key {}{label}, for {holder}, {status}.", key.sub_key_number),
                |it| {
                    if let Some(parent) = key.parent {
                        it.say(format!(
                            "It can do only what its parent, key {parent}, can do too."
                        ));
                    }
                    it.permission(&key.permission, key.prepaid.is_some())?;
                    for warning in std::mem::take(&mut it.warnings) {
                        it.say(warning);
                    }
                    Ok(())
                },
            )?;
        }
        Ok(())
    }
}
