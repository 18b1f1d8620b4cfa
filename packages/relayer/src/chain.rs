//! What the relayer asks of its node.

use std::{
    collections::BTreeSet,
    sync::{Mutex, PoisonError, atomic::Ordering::Relaxed},
    time::Duration,
};

use anyhow::{Context, Result, anyhow, bail, ensure};
use cosmrs::{AccountId, Any};
use cosmwasm_std::BlockInfo;
use subkey_api::{Code, Refusal, registry};
use subkey_node::{Error, Estimate, GasPrice, Node, Rejection, Status, draft::execute};

use crate::{
    config::Config,
    job::Job,
    payer::Payer,
    problem::{Own, Problem},
};

/// A request that expires sooner could pass its simulation and then be refused.
const EXPIRY_BLOCKS: u32 = 3;
/// Over how many blocks their time is measured, and what is assumed of a chain that has too few.
const MEASURED_BLOCKS: u64 = 10;
const ASSUMED_BLOCK_TIME: Duration = Duration::from_secs(1);
/// A chain that has stood still would otherwise make every request seem about to expire.
const MAX_BLOCK_TIME: Duration = Duration::from_secs(10);
/// The payer's sequence can move between two simulations.
const SEQUENCE_ATTEMPTS: usize = 4;
/// The node may have come back between a simulation and the harmless call after it.
const BLAME_ATTEMPTS: usize = 2;

/// Why a simulation failed, and at which job if the node says.
pub struct Sunk {
    pub place: Option<usize>,
    pub problem: Problem,
}

pub struct Chain {
    pub node: Node,
    pub id: String,
    pub prefix: String,
    pub registry: String,
    pub gas_price: GasPrice,
    block_time: Duration,
    known_code: Mutex<BTreeSet<u64>>,
    /// `None` while the node is of no use.
    tip: Mutex<Option<Status>>,
}

impl Chain {
    pub fn connect(node: &Node, config: &Config) -> Result<Self> {
        let status = node.status()?;
        let mut chain = Self {
            node: node.clone(),
            id: status.chain_id.clone(),
            prefix: node.prefix()?,
            registry: String::new(),
            gas_price: config.gas_price.clone(),
            block_time: block_time(node, &status),
            known_code: Mutex::new(config.code_id.iter().copied().collect()),
            tip: Mutex::new(Some(status)),
        };
        chain.registry = chain.address(&config.registry).context("--registry")?;
        match chain.learn_code() {
            Err(Error::Rejected(_) | Error::Unreadable(_)) => {
                bail!("{} is not a Subkey registry on {}", chain.registry, chain.id)
            }
            learned => learned?,
        }
        Ok(chain)
    }

    /// In the form that events have.
    pub fn address(&self, text: &str) -> Result<String> {
        let address = text.to_lowercase().parse::<AccountId>().ok();
        let address = address.filter(|it| it.prefix() == self.prefix).map(String::from);
        address.with_context(|| format!("{} is no address on {}", Refusal::quote(text), self.id))
    }

    /// Asks the node, and remembers its answer for [`Self::tip`].
    pub fn refresh(&self) -> Result<Status> {
        let status = self.node.status().map_err(anyhow::Error::from).and_then(|status| {
            ensure!(status.chain_id == self.id, "the node is now on chain {}", status.chain_id);
            ensure!(!status.is_catching_up, "the node is catching up");
            Ok(status)
        });
        *self.tip.lock().unwrap_or_else(PoisonError::into_inner) = status.as_ref().ok().cloned();
        status
    }

    pub fn tip(&self) -> Option<Status> {
        self.tip.lock().unwrap_or_else(PoisonError::into_inner).clone()
    }

    /// Why it is too late for a job, if it is.
    pub fn lateness(&self, job: &Job, tip: &Status) -> Option<Problem> {
        let margin = (self.block_time * EXPIRY_BLOCKS).as_nanos().try_into().unwrap_or_default();
        let soon = BlockInfo {
            height: tip.height.saturating_add(EXPIRY_BLOCKS.into()),
            time: tip.time.plus_nanos(margin),
            chain_id: String::new(),
        };
        job.signed()?.expires.is_expired(&soon).then(|| {
            let why = format!("the request has expired, or will within {EXPIRY_BLOCKS} blocks");
            Refusal::new(Code::RequestExpired, why).into()
        })
    }

    /// An account can migrate at any time, so this is asked for each request.
    pub fn require_known_code(&self, account: &str) -> Result<(), Problem> {
        let unknown = |why: &str| Own::UnknownAccount.because(format!("{account} {why}"));
        let code_id = match self.node.contract_info(account) {
            Err(Error::Rejected(_)) => return Err(unknown("is no contract")),
            info => info?.code_id,
        };
        if !self.knows(code_id) {
            self.learn_code()?;
        }
        let why = format!("runs code {code_id}, which this relayer does not serve");
        self.knows(code_id).then_some(()).ok_or_else(|| unknown(&why))
    }

    fn knows(&self, code_id: u64) -> bool {
        self.known_code.lock().unwrap_or_else(PoisonError::into_inner).contains(&code_id)
    }

    fn learn_code(&self) -> Result<(), Error> {
        let params: registry::Params =
            self.node.query_contract(&self.registry, &registry::QueryMsg::Params {})?;
        let mut known = self.known_code.lock().unwrap_or_else(PoisonError::into_inner);
        known.insert(params.account_code_id);
        Ok(())
    }

    /// The inner error is the fault of one of the jobs, and the outer that of the node or the payer.
    pub fn simulate<'a>(
        &self,
        payer: &Payer,
        jobs: impl IntoIterator<Item = &'a Job>,
    ) -> Result<Result<Estimate, Sunk>> {
        let messages = jobs.into_iter().map(|job| job.message(&payer.address));
        let messages: Vec<_> = messages.collect::<Result<_>>()?;
        let mut problem =
            Refusal::new(Code::ChainError, "the node cannot simulate the request").into();
        for _ in 0..BLAME_ATTEMPTS {
            match self.simulate_messages(payer, messages.clone()) {
                Ok(Ok(estimate)) => return Ok(Ok(estimate)),
                Ok(Err(no)) if no.message_index().is_some() => {
                    return Ok(Err(Sunk { place: no.message_index(), problem: (&no).into() }));
                }
                Ok(Err(no)) => problem = (&no).into(),
                Err(error) => tracing::warn!(error = format!("{error:#}"), "a simulation failed"),
            }
            // It ran out of gas or of time, say. The jobs are to blame only if a harmless call passes.
            let prune = registry::ExecuteMsg::Prune { accounts: Some(0) };
            let harmless = execute(&payer.address, &self.registry, &prune, &[])?;
            (self.simulate_messages(payer, vec![harmless])?)
                .map_err(|no| anyhow!("{} cannot send: {}", payer.address, no.log))?;
        }
        Ok(Err(Sunk { place: None, problem }))
    }

    fn simulate_messages(
        &self,
        payer: &Payer,
        messages: Vec<Any>,
    ) -> Result<Result<Estimate, Rejection>> {
        let mut tx = payer.draft(messages, payer.likely_sequence.load(Relaxed));
        // Paying a fee costs gas too.
        tx.fee = self.gas_price.fee(1)?;
        for _ in 0..SEQUENCE_ATTEMPTS {
            let no = match self.node.simulate(&tx.with_signature(Vec::new())) {
                Err(Error::Rejected(no)) => no,
                estimate => return Ok(Ok(estimate?)),
            };
            let Some(expected) = no.expected_sequence() else { return Ok(Err(no)) };
            payer.likely_sequence.store(expected, Relaxed);
            tx.sequence = expected;
        }
        bail!("the sequence of {} keeps moving; is its key in use elsewhere?", payer.address)
    }
}

fn block_time(node: &Node, tip: &Status) -> Duration {
    // The first block has the time of the genesis file, which can be any.
    let first =
        tip.height.saturating_sub(MEASURED_BLOCKS).max(tip.earliest_height.saturating_add(1));
    let measured = node.block_time(first).ok().and_then(|then| {
        tip.time.nanos().checked_sub(then.nanos())?.checked_div(tip.height.checked_sub(first)?)
    });
    measured.map_or(ASSUMED_BLOCK_TIME, Duration::from_nanos).min(MAX_BLOCK_TIME)
}
