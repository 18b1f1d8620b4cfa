//! `devnet ARTIFACTS PORT RELAYER [CONSOLE]`: a devnet in the foreground. `cargo xtask devnet` runs this.

use std::io::{self, Write};
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::time::Duration;
use std::{env, fs, thread};

use anyhow::{Result, bail};
use serde_json::json;
use subkey_devnet::{
    CHAIN_ID, Devnet, Info, Options, Pages, Relayer, STAKING_DENOM, Wallet, interrupt, shell_quote,
};

const CHECK_INTERVAL: Duration = Duration::from_millis(100);

/// Sends a transaction, waits for its block and prints its result code.
const TX_FUNCTION: &str = r#"tx() { sent=$(wasmd tx "$@" --gas auto --gas-adjustment 1.5 --yes) &&
      printf '%s\n' "$sent" | wasmd query wait-tx | grep -o '"code":[0-9]*'; }"#;

fn main() -> ExitCode {
    match serve() {
        Err(error) if !interrupt::happened() => {
            eprintln!("error: {error:#}");
            ExitCode::FAILURE
        }
        _ => ExitCode::SUCCESS,
    }
}

fn serve() -> Result<()> {
    let args: Vec<_> = env::args().skip(1).collect();
    let (artifacts, port, relayer, console) = match args.as_slice() {
        [artifacts, port, relayer] => (artifacts, port, relayer, None),
        [artifacts, port, relayer, console] => (artifacts, port, relayer, Some(Path::new(console))),
        _ => bail!("usage: devnet ARTIFACTS PORT RELAYER [CONSOLE]"),
    };
    let options = Options {
        artifacts: artifacts.into(),
        rpc_port: Some(port.parse()?),
        pin: true,
        module: true,
    };

    interrupt::watch()?;
    eprintln!("==> starting the node and deploying the contracts: about 20 seconds once built");
    let mut devnet = Devnet::start(&options)?;
    let info = devnet.info();
    let pages = console.map(Pages::bind).transpose()?;
    let origins = pages.as_ref().map(Pages::relayer_flags).unwrap_or_default();
    let flags = Vec::from_iter(origins.iter().map(String::as_str).chain(Relayer::NEW_ACCOUNTS));
    let mut relayer = Relayer::start(&devnet, relayer.as_ref(), "relayer", 2, &flags)?;
    let served = pages.map(|it| it.serve(&devnet, &options.artifacts, &relayer)).transpose()?;

    let mut line = serde_json::to_value(&info)?;
    line["relayer"] = json!(relayer.url);
    if let Some(pages) = &served {
        eprintln!("==> the console is at {}, and an example game at {}", pages.console, pages.game);
        line["console"] = json!(pages.console);
    }
    suggest(&info, &relayer.url, &write_profile(&info, &relayer.url)?);
    writeln!(io::stdout(), "{line}")?;

    while !interrupt::happened() {
        devnet.check_alive()?;
        relayer.check_alive()?;
        thread::sleep(CHECK_INTERVAL);
    }
    Ok(())
}

/// A `SUBKEY_HOME` that goes with the devnet, and leaves the user's own alone.
fn write_profile(info: &Info, relayer: &str) -> Result<PathBuf> {
    let home = info.home.join("subkey");
    fs::create_dir_all(home.join("profiles"))?;
    fs::create_dir_all(home.join("wallets"))?;
    let profile = json!({"version": 1, "chain_id": CHAIN_ID, "node": info.rpc,
        "gas_price": format!("0{STAKING_DENOM}"), "registry": info.registry, "wallet": "alice",
        "relayer": relayer});
    fs::write(home.join("profiles/devnet.json"), profile.to_string())?;
    fs::write(home.join("profile"), "devnet")?;
    for name in ["alice", "phone", "bob"] {
        let path = home.join(format!("wallets/{name}.key"));
        fs::write(&path, format!("secret-secp256k1 {}", hex::encode(Wallet::named(name).secret)))?;
        fs::set_permissions(path, fs::Permissions::from_mode(0o600))?;
    }
    Ok(home)
}

fn suggest(info: &Info, relayer: &str, subkey_home: &Path) {
    let manifest = shell_quote(&Path::new(env!("CARGO_MANIFEST_DIR")).join("../../Cargo.toml"));
    let subkey_home = shell_quote(subkey_home);
    let Info { rpc, registry, .. } = info;
    let binary = shell_quote(&info.binary);
    let [alice, phone, bob] = ["alice", "phone", "bob"].map(|name| Wallet::named(name).address);
    eprintln!(
        r#"==> ready at {rpc}. Paste this into another terminal:

    subkey() {{ cargo run --quiet --manifest-path {manifest} -- "$@"; }}
    export SUBKEY_HOME={subkey_home} NODE={rpc} RELAYER={relayer}
    wasmd() {{ {binary} "$@"; }}
    {TX_FUNCTION}
    REGISTRY={registry}
    ALICE={alice}
    PHONE={phone}
    BOB={bob}

README.md goes on from there. Ctrl-C stops the node and deletes its files."#
    );
}
