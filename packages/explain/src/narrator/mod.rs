//! Walks through a document, and gathers what there is to say of it.

mod batch;
mod difference;
mod document;
mod message;
mod permission;
mod route;

use cosmwasm_std::Timestamp;
use subkey_api::Credential;

use crate::{Error, Offline, Result, Statement, escape, words};

/// Levels of messages within messages. Each takes two at most, and real use has a handful.
const MAX_DEPTH: usize = 16;

pub struct Narrator<'a> {
    chain: &'a Offline,
    now: Timestamp,
    /// The account that acts, where a request names it.
    account: String,
    depth: usize,
    statements: Vec<Statement>,
    /// Held back, so that they come after the sentences.
    warnings: Vec<String>,
}

impl<'a> Narrator<'a> {
    pub fn new(chain: &'a Offline, now: Timestamp) -> Self {
        Self { chain, now, account: String::new(), depth: 0, statements: vec![], warnings: vec![] }
    }

    pub fn finish(mut self) -> Vec<Statement> {
        self.give_warnings();
        self.statements
    }

    fn say(&mut self, sentence: impl AsRef<str>) {
        let text = escape(sentence.as_ref());
        self.statements.push(Statement { text, depth: self.depth, is_warning: false });
    }

    fn warn(&mut self, warning: impl AsRef<str>) {
        self.warnings.push(escape(warning.as_ref()));
    }

    fn give_warnings(&mut self) {
        let warning = |text| Statement { text, depth: self.depth, is_warning: true };
        self.statements.extend(self.warnings.drain(..).map(warning));
    }

    /// Says `sentence`, and indents what `details` says.
    fn under(
        &mut self,
        sentence: impl AsRef<str>,
        details: impl FnOnce(&mut Self) -> Result<()>,
    ) -> Result<()> {
        if self.depth >= MAX_DEPTH {
            return Err(Error::TooDeep);
        }
        self.say(sentence);
        self.depth += 1;
        details(self)?;
        self.depth -= 1;
        Ok(())
    }

    fn holder(&self, credential: &Credential) -> Result<String> {
        Ok(words::credential(&self.chain.credential(credential)?))
    }
}
