//! A shell in a folder of its own, beside a simulated chain with one account.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::{SystemTime, UNIX_EPOCH};
use std::{env, fs};

use cosmwasm_std::{Addr, BlockInfo, Coin, Timestamp, Uint128, Uint256};
use serde_json::Value;
use subkey_sim::{Backend, Chain, Receipt, addr};
use tempfile::TempDir;

use crate::support::Run;

/// The shell knows $ALICE, who owns $ACCOUNT, and $PHONE, $BOB, $REGISTRY, $TOKEN and $VALIDATOR.
pub struct Session {
    pub chain: Chain,
    pub account: Addr,
    pub token: Addr,
    folder: TempDir,
}

impl Session {
    /// The account holds 1,000 each of uatom, ustake and the token.
    pub fn new() -> Self {
        let mut chain = Chain::new(&Backend::Native).unwrap();
        // `--expires 30d` counts from the real time.
        let now = SystemTime::now().duration_since(UNIX_EPOCH).unwrap().as_secs();
        chain.set_block(BlockInfo { time: Timestamp::from_seconds(now), ..chain.block() });
        let funds = [Coin::new(1_000u32, "uatom"), Coin::new(1_001_000u32, "ustake")];
        chain.mint(&addr("alice"), &funds).unwrap();
        let account = chain.create_account(&addr("alice"), None, &funds).unwrap();
        let token = chain.token(&[(account.clone(), Uint128::new(1_000))]).unwrap();
        Self { chain, account, token, folder: tempfile::tempdir().unwrap() }
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn shell(&self, script: &str) -> Command {
        let binaries = Path::new(env!("CARGO_BIN_EXE_subkey")).parent().unwrap();
        let mut shell = Command::new("sh");
        shell.args(["-e", "-u", "-c", script]).current_dir(&self.folder).stdin(Stdio::null());
        shell.env("PATH", format!("{}:{}", binaries.display(), env::var("PATH").unwrap()));
        for name in ["alice", "phone", "bob"] {
            shell.env(name.to_uppercase(), addr(name).as_str());
        }
        shell.env("ACCOUNT", self.account.as_str()).env("TOKEN", self.token.as_str());
        shell.env("REGISTRY", self.chain.registry().as_str());
        shell.env("VALIDATOR", self.chain.validator(0));
        shell
    }

    pub fn run(&self, script: &str) -> Run {
        self.shell(script).output().unwrap().into()
    }

    #[track_caller]
    pub fn text(&self, script: &str) -> String {
        let run = self.run(script);
        assert_eq!(run.code, 0, "{script}\n{}", run.stderr);
        run.stdout
    }

    #[track_caller]
    pub fn json(&self, script: &str) -> Value {
        serde_json::from_str(&self.text(script)).unwrap()
    }

    /// Sends what `script` prints to the account, and gives `"ok"` or the refusal's code.
    #[track_caller]
    pub fn verdict(&mut self, by: &str, script: &str) -> String {
        let msg = self.json(script);
        match self.chain.execute(&addr(by), &self.account, &msg, &[]) {
            Ok(receipt) => receipt.request_failure().unwrap_or("ok").to_owned(),
            Err(error) => error.code().map_or_else(|| error.to_string(), str::to_owned),
        }
    }

    #[track_caller]
    pub fn send(&mut self, by: &str, script: &str) {
        assert_eq!(self.verdict(by, script), "ok", "{script}");
    }

    #[track_caller]
    pub fn send_to(&mut self, contract: &Addr, by: &str, script: &str) -> Receipt {
        let msg = self.json(script);
        self.chain.execute(&addr(by), contract, &msg, &[]).unwrap()
    }

    #[track_caller]
    pub fn ask(&self, contract: &Addr, query: &str) -> Value {
        self.chain.query(contract, &self.json(&format!("subkey query {query}"))).unwrap()
    }

    #[track_caller]
    pub fn query(&self, query: &str) -> Value {
        self.ask(&self.account, query)
    }

    #[track_caller]
    pub fn assert_holds(&self, name: &str, uatom: u32) {
        assert_eq!(self.chain.balance(&addr(name), "uatom"), Uint256::from(uatom), "{name}");
    }
}
