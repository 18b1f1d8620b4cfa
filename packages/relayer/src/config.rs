//! The flags, and the TOML file that can hold them.

use std::{
    ffi::OsString,
    net::SocketAddr,
    path::{Path, PathBuf},
};

use anyhow::{Context, Result, bail, ensure};
use axum::http::HeaderValue;
use clap::{Parser, builder::RangedU64ValueParser, value_parser};
use cosmwasm_std::Coins;
use serde::Serialize;
use subkey_files::{secret::Kind, text};
use subkey_node::GasPrice;
use toml::Value;

/// Their values are read from the folder of the file that names them.
const PATH_FLAGS: [&str; 2] = ["secret-file", "data"];
/// A simulation travels as hex, and a node takes a megabyte by default.
pub const MAX_BATCH_BYTES: usize = 256 * 1024;

/// Batches Subkey's signed requests into transactions, and pays their gas.
#[derive(Parser)]
#[command(name = "subkey-relayer", version, args_override_self = true)]
pub struct Config {
    /// A TOML file whose keys are these flags; a flag overrides it, or adds to a list
    #[arg(long, value_name = "FILE")]
    config: Option<PathBuf>,
    /// The node's RPC address
    #[arg(long, value_name = "URL")]
    pub node: String,
    /// A payer's secret key, in an owner-only file; repeat it for more payers
    #[arg(long, value_name = "FILE", required = true)]
    pub secret_file: Vec<PathBuf>,
    /// The kind of a secret that is bare hex; only secp256k1 can pay
    #[arg(long, default_value = "secp256k1")]
    pub kind: Kind,
    /// What the payers pay for gas, as in 0.025uatom
    #[arg(long, value_name = "PRICE")]
    pub gas_price: GasPrice,
    /// Accounts that run this registry's code are served
    #[arg(long, value_name = "ADDRESS")]
    pub registry: String,
    /// Other account code that is served, such as an earlier version; repeatable
    #[arg(long, value_name = "ID")]
    pub code_id: Vec<u64>,
    /// The journal's folder, which no other relayer may use
    #[arg(long, value_name = "DIR")]
    pub data: PathBuf,
    #[arg(long, value_name = "IP:PORT", default_value = "127.0.0.1:8080")]
    pub listen: SocketAddr,
    /// A web page's origin that may call it, as in https://app.example.org; repeatable
    #[arg(long, value_name = "ORIGIN", value_parser = origin)]
    pub origin: Vec<HeaderValue>,
    /// Take a client's address from the last entry of X-Forwarded-For
    #[arg(long)]
    pub behind_proxy: bool,
    /// What a request pays for gas; repeat it for more denoms [default: --gas-price]
    #[arg(long, value_name = "PRICE")]
    pub fee_price: Vec<GasPrice>,
    /// How long a request's final status is kept
    #[arg(long, value_name = "SECONDS", default_value_t = 86_400)]
    pub keep_seconds: u32,
    #[command(flatten)]
    pub gifts: Gifts,
    #[command(flatten)]
    pub limits: Limits,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Paying for others")]
pub struct Gifts {
    /// An account that needs no fee; repeatable
    #[arg(long, value_name = "ADDRESS")]
    pub free_account: Vec<String>,
    /// The daily budget for all such accounts
    #[arg(long, value_name = "GAS", default_value_t = 200_000_000)]
    pub free_gas: u64,
    /// The daily budget for each
    #[arg(long, value_name = "GAS", default_value_t = 50_000_000)]
    pub free_gas_per_account: u64,
    /// Accounts a day that it creates for whoever asks
    #[arg(long, value_name = "COUNT", default_value_t = 0)]
    pub new_accounts: u64,
    /// What it attaches to each: the registry's deposit, and any gift
    #[arg(long, value_name = "COINS", default_value = "", value_parser = coins)]
    pub new_account_funds: Coins,
    /// How long an account that it created needs no fee
    #[arg(long, value_name = "DAYS", default_value_t = 30)]
    pub new_account_days: u16,
}

/// `GET /v1/info` shows these.
#[derive(clap::Args, Clone, Serialize)]
#[command(next_help_heading = "Limits")]
pub struct Limits {
    /// Of one HTTP request's body
    #[arg(long, value_name = "BYTES", default_value_t = 65_536, value_parser = count(MAX_BATCH_BYTES))]
    pub max_body_bytes: usize,
    /// POST requests a minute from one client
    #[arg(long, value_name = "COUNT", default_value_t = 6_000, value_parser = value_parser!(u64).range(1..))]
    pub max_rate: u64,
    /// Pending requests in all
    #[arg(long, value_name = "COUNT", default_value_t = 4_096, value_parser = count(65_536))]
    pub max_queue: usize,
    /// Pending requests of one key
    #[arg(long, value_name = "COUNT", default_value_t = 128, value_parser = count(65_536))]
    pub max_key_pending: usize,
    /// Of one key's pending requests together
    #[arg(long, value_name = "GAS", default_value_t = 40_000_000)]
    pub max_key_gas: u64,
    /// Of one request
    #[arg(long, value_name = "GAS", default_value_t = 2_000_000)]
    pub max_request_gas: u64,
    /// Requests in one transaction
    #[arg(long, value_name = "COUNT", default_value_t = 50, value_parser = count(1_000))]
    pub max_batch: usize,
    /// Of one transaction
    #[arg(long, value_name = "GAS", default_value_t = 10_000_000)]
    pub max_batch_gas: u64,
    /// How long a request waits for company while another transaction is on its way
    #[arg(long, value_name = "MS", default_value_t = 1_000, value_parser = value_parser!(u64).range(..=60_000))]
    pub max_wait_ms: u64,
    /// The daily budget for gas that no fee makes good; past it the relayer pauses
    #[arg(long, value_name = "GAS", default_value_t = 100_000_000, value_parser = value_parser!(u64).range(1..))]
    pub max_loss_gas: u64,
}

fn count(most: usize) -> RangedU64ValueParser<usize> {
    RangedU64ValueParser::new().range(1..=most as u64)
}

fn coins(text: &str) -> Result<Coins> {
    text.parse().ok().context("coins are written as 5uatom,7ustake")
}

/// In the one form in which a browser sends it.
fn origin(text: &str) -> Result<HeaderValue> {
    let text = text.trim().trim_end_matches('/').to_lowercase();
    let host = text.strip_prefix("https://").or(text.strip_prefix("http://")).unwrap_or_default();
    let is_host = !host.is_empty() && !host.contains(['/', '*', ' ', '?', '#', '@']);
    ensure!(is_host, "an origin is a scheme and a host, as in https://app.example.org");
    Ok(text.parse()?)
}

impl Config {
    /// Exits on a bad flag, as clap does.
    pub fn load() -> Result<Self> {
        let mut args: Vec<_> = std::env::args_os().collect();
        if let Some(file) = named_file(&args) {
            let flags = text::open(&file).and_then(text::read_text);
            let flags = flags.and_then(|text| as_flags(&text, file.parent().unwrap_or(&file)));
            args.splice(1..1, flags.with_context(|| file.display().to_string())?);
        }
        let config = Self::parse_from(args);
        let Limits { max_request_gas, max_batch_gas, max_key_gas, .. } = config.limits;
        ensure!(
            max_request_gas <= max_batch_gas.min(max_key_gas),
            "--max-request-gas is more than --max-batch-gas or --max-key-gas"
        );
        Ok(config)
    }
}

fn named_file(args: &[OsString]) -> Option<PathBuf> {
    let apart = args.windows(2).find_map(|pair| pair.get(1).filter(|_| pair[0] == "--config"));
    let joined = || args.iter().find_map(|arg| arg.to_str()?.strip_prefix("--config="));
    apart.map(PathBuf::from).or_else(|| joined().map(PathBuf::from))
}

/// So that a file and the flags have one reader, and one set of checks.
fn as_flags(text: &str, folder: &Path) -> Result<Vec<OsString>> {
    // The error's own text shows the line, and the file may be a secret that was named by mistake.
    let table: toml::Table = text.parse().map_err(|error: toml::de::Error| {
        let before = error.span().and_then(|span| text.get(..span.start)).unwrap_or_default();
        anyhow::anyhow!("line {} is not TOML: {}", before.split('\n').count(), error.message())
    })?;
    let mut flags = Vec::new();
    for (key, value) in table {
        let name = key.replace('_', "-");
        ensure!(name != "config", "one file cannot name another");
        for value in value.as_array().map_or(std::slice::from_ref(&value), Vec::as_slice) {
            let mut flag = OsString::from(format!("--{name}"));
            match value {
                Value::Boolean(false) if name == "behind-proxy" => continue,
                Value::Boolean(true) => {}
                Value::String(path) if PATH_FLAGS.contains(&name.as_str()) => {
                    flag.extend(["=".as_ref(), folder.join(path).as_os_str()]);
                }
                Value::String(text) => flag.push(format!("={text}")),
                Value::Integer(number) => flag.push(format!("={number}")),
                _ => bail!("{key:?} is not text, a whole number or a list of those"),
            }
            flags.push(flag);
        }
    }
    Ok(flags)
}

#[cfg(test)]
pub mod tests {
    use super::*;

    const FILE: &str = r#"
        node = "http://127.0.0.1:1"
        secret_file = ["a.key", "/b.key"]
        gas-price = "0.025uatom"
        registry = "wasm1"
        data = "data"
        max_queue = 7
        behind_proxy = false"#;

    pub fn with(flags: &[&str]) -> Config {
        let file = as_flags(FILE, Path::new("/etc")).unwrap();
        Config::try_parse_from(
            ["relayer".into()].into_iter().chain(file).chain(flags.iter().map(OsString::from)),
        )
        .unwrap()
    }

    #[test]
    fn flags_override_the_file_and_add_to_its_lists() {
        assert_eq!(with(&[]).limits.max_queue, 7);
        let config = with(&["--max-queue", "9", "--secret-file", "c.key"]);
        assert_eq!((config.limits.max_queue, config.behind_proxy), (9, false));
        assert_eq!(config.secret_file, ["/etc/a.key", "/b.key", "c.key"].map(PathBuf::from));
        assert!(config.listen.ip().is_loopback());
    }

    #[test]
    fn a_secret_named_as_the_file_is_not_repeated() {
        let error = as_flags("secret-secp256k1 abcdef", Path::new("")).unwrap_err();
        assert!(!error.to_string().contains("abcdef"), "{error}");
    }

    #[test]
    fn only_named_origins_are_taken() {
        assert_eq!(origin("https://App.example.org/").unwrap(), "https://app.example.org");
        for bad in ["*", "https://*.example.org", "app.example.org", "https://a.org/page", "null"] {
            assert!(origin(bad).is_err(), "{bad}");
        }
    }
}
