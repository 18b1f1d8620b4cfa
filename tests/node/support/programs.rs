//! The project's own programs, built and started for a test.

use std::{path::PathBuf, process::Command, sync::LazyLock};

use serde_json::Value;
use subkey_devnet::{Devnet, Relayer, Wallet};

use super::artifacts;

const ROOT: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/..");

pub static SUBKEY: LazyLock<PathBuf> = LazyLock::new(|| build("subkey"));
pub static RELAYER: LazyLock<PathBuf> = LazyLock::new(|| build("subkey-relayer"));

/// Asking for an example too builds it with the features that are compiled already.
fn build(name: &str) -> PathBuf {
    let mut cargo = Command::new(env!("CARGO"));
    cargo.args([
        "build",
        "--locked",
        "--workspace",
        "--all-features",
        "--example",
        "devnet",
        "--bin",
        name,
    ]);
    let output = cargo.arg("--message-format=json").current_dir(ROOT).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    (serde_json::Deserializer::from_slice(&output.stdout).into_iter::<Value>())
        .map(Result::unwrap)
        .filter(|message| message["target"]["name"] == name)
        .find_map(|message| message["executable"].as_str().map(PathBuf::from))
        .unwrap()
}

pub fn relayer(devnet: &Devnet, test: &str, payers: usize, flags: &[&str]) -> Relayer {
    Relayer::start(devnet, &RELAYER, test, payers, flags).unwrap()
}

pub fn package(name: &str) -> PathBuf {
    [ROOT, "packages", name].iter().collect()
}

/// A script of the TypeScript client.
pub fn npm_run_with(script: &str, devnet: &Devnet, settings: &[(&str, &str)]) -> String {
    npm_run_in("client", script, devnet, settings)
}

/// A script of an npm package, with a funded wallet. Returns its stdout.
pub fn npm_run_in(name: &str, script: &str, devnet: &Devnet, settings: &[(&str, &str)]) -> String {
    let payer = Wallet::named("client/payer");
    devnet.client.fund(&[(&payer.address, "100000000ustake,1000000uatom")]).unwrap();
    let output = Command::new("npm")
        .args(["run", script])
        .current_dir(package(name))
        .env("SUBKEY_RPC", devnet.info().rpc)
        .env("SUBKEY_REGISTRY", &devnet.registry)
        .env("SUBKEY_VALIDATOR", devnet.client.validator())
        .env("SUBKEY_SECRET", cosmwasm_std::to_hex(payer.secret))
        .env("SUBKEY_WASM", artifacts())
        .envs(settings.iter().copied())
        .output()
        .expect("npm is on PATH");
    let [stdout, stderr] = [&output.stdout, &output.stderr].map(|out| String::from_utf8_lossy(out));
    assert!(
        output.status.success(),
        "`npm run {script}` failed ({})\n{stdout}{stderr}",
        output.status
    );
    stdout.into_owned()
}
