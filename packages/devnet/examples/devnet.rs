//! `devnet ARTIFACTS PORT`: a devnet in the foreground. `cargo xtask devnet` runs this.

use std::io::{self, Write};
use std::process::ExitCode;
use std::time::Duration;
use std::{env, thread};

use anyhow::{Result, bail};
use subkey_devnet::{Devnet, Info, Options, Wallet, interrupt, shell_quote};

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
    let [artifacts, port] = args.as_slice() else { bail!("usage: devnet ARTIFACTS PORT") };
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
    suggest(&info);
    writeln!(io::stdout(), "{}", serde_json::to_string(&info)?)?;

    while !interrupt::happened() {
        devnet.check_alive()?;
        thread::sleep(CHECK_INTERVAL);
    }
    Ok(())
}

fn suggest(info: &Info) {
    let Info { rpc, registry, .. } = info;
    let binary = shell_quote(&info.binary);
    let [alice, phone, bob] = ["alice", "phone", "bob"].map(|name| Wallet::named(name).address);
    eprintln!(
        r#"==> ready at {rpc}. Paste this into another terminal:

    wasmd() {{ {binary} "$@"; }}
    {TX_FUNCTION}
    REGISTRY={registry}
    ALICE={alice}
    PHONE={phone}
    BOB={bob}
    wasmd query wasm contract-state smart $REGISTRY '{{"params":{{}}}}'

README.md goes on from there. Ctrl-C stops the node and deletes its files."#
    );
}
