//! `--preset`, and the flags that fill one in.

use std::mem::take;

use anyhow::{Context, Result, bail, ensure};
use cosmwasm_std::Coin;
use subkey_explain::Preset;

use super::one_asset;

#[derive(Clone, Copy, clap::ValueEnum)]
enum Job {
    /// Pay each --recipient the coins and tokens of --daily
    Pay,
    /// Claim rewards and commission from each --validator, and delegate --daily to them
    Compound,
    /// Vote on proposals
    Vote,
    /// Transfer each --token-id of --contract to a --recipient
    Nft,
    /// Mint up to --cap, to the account, a --recipient or --to-anyone
    Mint,
    /// Swap --daily in each --pool, for each denom to --buy
    OsmosisSwap,
    /// Swap --daily with each --pair, within --max-spread
    AstroportSwap,
    /// Call each --method of a dApp's --contract
    Session,
    /// Trade --daily by each --method of each --contract, or in each --pool, within a --limit on loss
    Trade,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Permission from a preset")]
pub struct PresetFlags {
    /// A key for one job, which expires, and pays no fees beyond --fee-allowance
    #[arg(long, value_name = "JOB")]
    preset: Option<Job>,
    /// Who may receive; repeat for more
    #[arg(long, value_name = "ADDRESS")]
    recipient: Vec<String>,
    /// Let a minting key mint to anyone
    #[arg(long)]
    to_anyone: bool,
    /// A validator to claim from and delegate to; repeat for more
    #[arg(long, value_name = "ADDRESS")]
    validator: Vec<String>,
    /// The contract of the NFTs, the dApp or an exchange
    #[arg(long, value_name = "ADDRESS")]
    contract: Vec<String>,
    /// An NFT that may move; repeat for more
    #[arg(long, value_name = "ID")]
    token_id: Vec<String>,
    /// The most to mint over the key's life, as in 500cw20:ADDRESS or 500factory/ADDRESS/gold
    #[arg(long, value_name = "COIN", value_parser = one_asset)]
    cap: Option<Coin>,
    /// An Osmosis pool; repeat for more
    #[arg(long, value_name = "ID")]
    pool: Vec<u64>,
    /// A denom that a swap or one of its hops may give; repeat for more
    #[arg(long, value_name = "DENOM")]
    buy: Vec<String>,
    /// An Astroport pair; repeat for more
    #[arg(long, value_name = "ADDRESS")]
    pair: Vec<String>,
    /// The most that a swap may name as its max_spread [default: 0.005]
    #[arg(long, value_name = "FRACTION")]
    max_spread: Option<String>,
    /// A method of the dApp or exchange; repeat for more
    #[arg(long, value_name = "NAME")]
    method: Vec<String>,
    /// Tell the dApp which key made each call
    #[arg(long)]
    attest: bool,
}

impl PresetFlags {
    pub fn read(mut self) -> Result<Option<Preset>> {
        let preset = self.preset.map(|job| self.take_for(job)).transpose()?;
        let unused = [
            ("recipient", !self.recipient.is_empty()),
            ("to-anyone", self.to_anyone),
            ("validator", !self.validator.is_empty()),
            ("contract", !self.contract.is_empty()),
            ("token-id", !self.token_id.is_empty()),
            ("cap", self.cap.is_some()),
            ("pool", !self.pool.is_empty()),
            ("buy", !self.buy.is_empty()),
            ("pair", !self.pair.is_empty()),
            ("max-spread", self.max_spread.is_some()),
            ("method", !self.method.is_empty()),
            ("attest", self.attest),
        ];
        // It would look like a restriction, and be none.
        match (unused.iter().find(|(_, is_given)| *is_given), &preset) {
            (Some((flag, _)), Some(_)) => bail!("this preset takes no --{flag}"),
            (Some((flag, _)), None) => bail!("--{flag} needs --preset"),
            (None, _) => Ok(preset),
        }
    }

    fn take_for(&mut self, job: Job) -> Result<Preset> {
        let mut contract = || {
            ensure!(self.contract.len() <= 1, "this preset takes one --contract");
            self.contract.pop().context("this preset needs --contract")
        };
        Ok(match job {
            Job::Pay => Preset::Pay { recipients: take(&mut self.recipient) },
            Job::Compound => Preset::Compound { validators: take(&mut self.validator) },
            Job::Vote => Preset::Vote {},
            Job::Nft => Preset::Nft {
                contract: contract()?,
                token_ids: take(&mut self.token_id),
                recipients: take(&mut self.recipient),
            },
            Job::Mint => Preset::Mint {
                cap: self.cap.take().context("this preset needs --cap")?,
                recipients: take(&mut self.recipient),
                to_anyone: take(&mut self.to_anyone),
            },
            Job::OsmosisSwap => Preset::OsmosisSwap {
                pools: self.pool.drain(..).map(Into::into).collect(),
                buy: take(&mut self.buy),
            },
            Job::AstroportSwap => Preset::AstroportSwap {
                pairs: take(&mut self.pair),
                max_spread: self.max_spread.take(),
            },
            Job::Session => Preset::Session {
                contract: contract()?,
                methods: take(&mut self.method),
                attest: take(&mut self.attest),
            },
            Job::Trade => Preset::Trade {
                contracts: take(&mut self.contract),
                methods: take(&mut self.method),
                pools: self.pool.drain(..).map(Into::into).collect(),
            },
        })
    }
}
