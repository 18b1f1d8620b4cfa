//! `subkey-relayer`. docs/guides/relayer.md says how to run it, and docs/internals/relayer.md how it works.

mod admission;
mod book;
mod budget;
mod chain;
mod config;
mod http;
mod job;
mod metrics;
mod payer;
mod pricing;
mod problem;
mod relayer;
mod worker;

use std::{
    collections::BTreeSet,
    io::{self, Write},
    net::TcpListener,
    process::{self, ExitCode},
    sync::Arc,
    thread,
    time::{Duration, Instant},
};

use anyhow::{Context, Result};
use subkey_node::{Error, Node};
use tokio::signal::unix::{SignalKind, signal};

use crate::{
    book::Journal, chain::Chain, config::Config, payer::Wallet, pricing::Prices, relayer::Relayer,
};

const NODE_PATIENCE: Duration = Duration::from_secs(15);
/// A node that starts together with the relayer may need this long.
const START_PATIENCE: Duration = Duration::from_secs(30);
/// For transactions on their way. The journal has any that take longer.
const STOP_PATIENCE: Duration = Duration::from_secs(10);
const POLL_INTERVAL: Duration = Duration::from_millis(100);
const MAX_BLOCKING_THREADS: usize = 16;

const BAD_INPUT: u8 = 2;
const NO_ANSWER: u8 = 3;

fn main() -> ExitCode {
    tracing_subscriber::fmt()
        .json()
        .flatten_event(true)
        .with_target(false)
        .with_writer(io::stderr)
        .init();
    // A thread that died would leave its requests pending for ever. A restart takes them up again.
    std::panic::set_hook(Box::new(|panic| {
        tracing::error!(%panic, "the relayer has a fault");
        process::abort();
    }));
    let Err(error) = start().and_then(|(relayer, listener)| run(relayer.into(), listener)) else {
        return ExitCode::SUCCESS;
    };
    tracing::error!("{error:#}");
    ExitCode::from(if is_the_nodes(&error) { NO_ANSWER } else { BAD_INPUT })
}

fn is_the_nodes(error: &anyhow::Error) -> bool {
    error.downcast_ref().is_some_and(|it| !matches!(it, Error::BadUrl | Error::BadInput(_)))
}

/// What needs no node is checked first.
fn start() -> Result<(Relayer, TcpListener)> {
    let config = Config::load()?;
    let prices = Prices::new(&config)?;
    let node = Node::new(&config.node)?.with_patience(NODE_PATIENCE);
    let read = |(place, file): (usize, _)| {
        Wallet::read(file, config.kind).with_context(|| format!("payer {}", place + 1))
    };
    let wallets = config.secret_file.iter().map(|it| it.as_path()).enumerate().map(read);
    let wallets = wallets.collect::<Result<_>>()?;
    let journal = Journal::open(&config.data)?;
    let listener = TcpListener::bind(config.listen);
    let listener = listener.with_context(|| format!("cannot listen on {}", config.listen))?;

    let chain = patiently(|| Chain::connect(&node, &config))?;
    let relayer = Relayer::new(config, prices, chain, wallets, journal)?;
    patiently(|| worker::watch::look(&relayer))?;
    for payer in relayer.payers.iter().filter(|payer| !payer.is_ready()) {
        let denom = relayer.chain.gas_price.denom();
        tracing::warn!(payer = payer.address, denom, "a payer has no funds yet");
    }
    Ok((relayer, listener))
}

fn patiently<T>(ask: impl Fn() -> Result<T>) -> Result<T> {
    let start = Instant::now();
    loop {
        match ask() {
            Err(error) if is_the_nodes(&error) && start.elapsed() < START_PATIENCE => {
                tracing::warn!(error = format!("{error:#}"), "waiting for the node");
                thread::sleep(10 * POLL_INTERVAL);
            }
            answer => return answer,
        }
    }
}

fn run(relayer: Arc<Relayer>, listener: TcpListener) -> Result<()> {
    let mut addresses = BTreeSet::from_iter(relayer.book().payers_in_flight());
    addresses.extend(relayer.payers.iter().map(|payer| payer.address.clone()));
    let spawn = |address: String| {
        let relayer = relayer.clone();
        thread::spawn(move || worker::run(&relayer, &address))
    };
    let (workers, watched) = (Vec::from_iter(addresses.into_iter().map(spawn)), relayer.clone());
    thread::spawn(move || worker::watch::run(&watched));

    let mut runtime = tokio::runtime::Builder::new_multi_thread();
    let runtime = runtime.enable_all().max_blocking_threads(MAX_BLOCKING_THREADS).build()?;
    runtime.block_on(serve(&relayer, listener))?;
    runtime.shutdown_background();

    let start = Instant::now();
    while start.elapsed() < STOP_PATIENCE && !workers.iter().all(|it| it.is_finished()) {
        thread::sleep(POLL_INTERVAL);
    }
    tracing::info!(pending = relayer.book().pending().count(), "stopped");
    Ok(())
}

async fn serve(relayer: &Arc<Relayer>, listener: TcpListener) -> Result<()> {
    let (mut interrupt, mut terminate) =
        (signal(SignalKind::interrupt())?, signal(SignalKind::terminate())?);
    let stop = async {
        tokio::select! { _ = interrupt.recv() => {}, _ = terminate.recv() => {} }
        tracing::info!("stopping");
        relayer.stop();
    };
    listener.set_nonblocking(true)?;
    let url = format!("http://{}", listener.local_addr()?);
    tracing::info!(
        url,
        chain_id = relayer.chain.id,
        pending = relayer.book().pending().count(),
        "listening"
    );
    // For a program that started it on port 0. Nobody need be reading.
    let _ = writeln!(io::stdout(), "{}", serde_json::json!({"url": url}));
    http::serve(
        listener.try_into()?,
        http::router(relayer.clone()),
        relayer.config.behind_proxy,
        stop,
    )
    .await;
    Ok(())
}
