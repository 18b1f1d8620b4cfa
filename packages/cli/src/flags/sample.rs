//! `--sample`, and the flags that loosen what is learned from it.

use std::path::PathBuf;

use anyhow::{Context, Result, ensure};
use cosmwasm_std::CosmosMsg;
use subkey_api::{Condition, Rule};
use subkey_explain::{Loosening, Messages, Offline};

use crate::input;

#[derive(clap::Args)]
#[command(next_help_heading = "Permission from a sample")]
pub struct SampleFlags {
    /// Allow just these messages: what `tx ... --generate-only` or `subkey msg` printed
    #[arg(long, value_name = "FILE", conflicts_with = "preset")]
    sample: Vec<PathBuf>,
    /// Allow anything at a path, as in token_id, routes[].pool_id or msg.@base64.swap.to
    #[arg(long, value_name = "PATH")]
    any: Vec<String>,
    /// Allow this value at a path; repeat for each, the sample's included
    #[arg(long, value_name = "PATH=VALUE", value_parser = pair)]
    one_of: Vec<(String, String)>,
    /// Allow a number within bounds, of which one may be left out
    #[arg(long, value_name = "PATH=MIN..MAX", value_parser = range)]
    range: Vec<Rule>,
    /// Count as spent the coin at PATH, or the amount at PATH=DENOM or PATH=at:PATH_OF_DENOM
    #[arg(long, value_name = "PATH", value_parser = count)]
    count: Vec<Rule>,
    /// Allow only the account's own address at a path
    #[arg(long, value_name = "PATH")]
    sender_at: Vec<String>,
    /// Let the key leave out what is at a path
    #[arg(long, value_name = "PATH")]
    optional: Vec<String>,
}

impl SampleFlags {
    pub fn is_given(&self) -> bool {
        !self.sample.is_empty()
    }

    pub fn read(self, chain: &Offline) -> Result<Option<(Vec<CosmosMsg>, Loosening)>> {
        let mut loosening = Loosening::default();
        let rules = &mut loosening.rules;
        rules.extend(self.sender_at.into_iter().map(|path| Rule::new(path, Condition::Sender {})));
        rules.extend(self.any.into_iter().map(|path| Rule::new(path, Condition::Any {})));
        for (path, _) in &self.one_of {
            let values = self.one_of.iter().filter(|(other, _)| other == path);
            let rule =
                Rule::new(path, Condition::OneOf(values.map(|(_, it)| it.clone()).collect()));
            if !rules.contains(&rule) {
                rules.push(rule);
            }
        }
        rules.extend(self.range.into_iter().chain(self.count));
        loosening.optional = self.optional;

        if self.sample.is_empty() {
            ensure!(loosening == Loosening::default(), "a flag that loosens a path needs --sample");
            return Ok(None);
        }
        let mut messages = Vec::new();
        for source in &self.sample {
            messages.extend(input::load(source, |json| {
                Ok(Messages::read(json)?.encode(chain.types())?)
            })?);
        }
        Ok(Some((messages, loosening)))
    }
}

fn pair(text: &str) -> Result<(String, String)> {
    let (path, value) = text.split_once('=').context("an = has to follow the path")?;
    Ok((path.into(), value.into()))
}

fn range(text: &str) -> Result<Rule> {
    let (path, bounds) = pair(text)?;
    let (min, max) =
        bounds.split_once("..").context("write it as in amount=1..500 or fee=..0.01")?;
    let bound = |text: &str| Some(text.trim().to_owned()).filter(|text| !text.is_empty());
    Ok(Rule::new(path, Condition::Range { min: bound(min), max: bound(max) }))
}

fn count(text: &str) -> Result<Rule> {
    let Some((path, asset)) = text.split_once('=') else {
        return Ok(Rule::new(text, Condition::SpentCoin {}));
    };
    let denom_at = asset.strip_prefix("at:").map(str::to_owned);
    let denom = denom_at.is_none().then(|| asset.to_owned());
    Ok(Rule::new(path, Condition::Spent { denom, denom_at }))
}
