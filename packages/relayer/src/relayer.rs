//! What the server and the payers share.

use std::sync::{
    Arc, Mutex, MutexGuard, PoisonError,
    atomic::{AtomicBool, Ordering::Relaxed},
};

use anyhow::{Context, Result, ensure};
use subkey_node::relayer::Status;

use crate::{
    book::{Book, Journal, Report},
    chain::Chain,
    config::Config,
    metrics::Metrics,
    payer::{Payer, Wallet},
    pricing::Prices,
    problem::{Own, Problem},
};

pub struct Relayer {
    pub config: Arc<Config>,
    pub chain: Chain,
    pub prices: Prices,
    pub payers: Vec<Payer>,
    pub metrics: Metrics,
    book: Mutex<Book>,
    stopping: AtomicBool,
}

impl Relayer {
    pub fn new(
        config: Config,
        prices: Prices,
        chain: Chain,
        wallets: Vec<Wallet>,
        journal: Journal,
    ) -> Result<Self> {
        let mut payers: Vec<Payer> = Vec::new();
        for wallet in wallets {
            let payer = Payer::new(wallet, &chain.prefix)?;
            let is_new = payers.iter().all(|other| other.address != payer.address);
            ensure!(is_new, "--secret-file names {} twice", payer.address);
            payers.push(payer);
        }
        for account in &config.gifts.free_account {
            chain.address(account).context("--free-account")?;
        }
        journal.bind_to(&chain.id)?;
        let config = Arc::new(config);
        let book = Book::load(config.clone(), journal)?.into();
        Ok(Self {
            config,
            chain,
            prices,
            payers,
            metrics: Metrics::default(),
            book,
            stopping: false.into(),
        })
    }

    /// Hold it for no call to the node.
    pub fn book(&self) -> MutexGuard<'_, Book> {
        self.book.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn stop(&self) {
        self.stopping.store(true, Relaxed);
    }

    pub fn is_stopping(&self) -> bool {
        self.stopping.load(Relaxed)
    }

    /// The first payer with funds for which less than a batch is waiting, so that batches fill. If all
    /// have one, the least busy. One that is running low comes last.
    pub fn next_payer(&self) -> Result<&Payer, Problem> {
        let book = self.book();
        let batches = |payer: &&Payer| {
            let named = book.pending().filter(|job| job.payer.as_ref() == Some(&payer.address));
            let limits = &self.config.limits;
            (!payer.can_pay(limits.max_request_gas), named.count().checked_div(limits.max_batch))
        };
        let payer = self.payers.iter().filter(|payer| payer.is_ready()).min_by_key(batches);
        payer.ok_or_else(|| Own::Unavailable.because("none of the relayer's payers has funds"))
    }

    pub fn conclude(&self, payer: &str, report: Report) -> Result<()> {
        self.book().conclude(payer, &report)?;
        self.announce(report);
        Ok(())
    }

    /// In the middle of a payer's turn.
    pub fn record(&self, report: Report) -> Result<()> {
        self.book().record(&report, None)?;
        self.announce(report);
        Ok(())
    }

    fn announce(&self, report: Report) {
        for (job, standing) in report.ended {
            let status = name_of(standing.status);
            let (id, account, tx, code) = (&job.id, &job.account, standing.tx, standing.code);
            tracing::info!(id, account, status, tx, code, "a request has ended");
            self.metrics.ended.get_or_create(&[("status", status)]).inc();
        }
    }
}

fn name_of(status: Status) -> String {
    format!("{status:?}").to_lowercase()
}
