//! A `subkey-relayer` beside the node, with funded payers of its own.

use std::{
    fs::{self, File, Permissions},
    io::{BufRead, BufReader},
    os::unix::{fs::PermissionsExt, process::CommandExt},
    path::{Path, PathBuf},
    process::{Child, Command, Stdio},
};

use anyhow::{Context, Result, bail};
use serde_json::Value;

use crate::{Devnet, Wallet};

const LOG: &str = "relayer.log";
const PAYER_FUNDS: &str = "100000000000uatom,100000000000ustake";
/// Kills the relayer when the pipe closes, which also happens when this process is killed.
const JANITOR: &str = r#"read -r _ || kill -9 "$0""#;

/// Dropping it kills the relayer. Its files go with the devnet's.
pub struct Relayer {
    pub url: String,
    pub payers: Vec<Wallet>,
    binary: PathBuf,
    folder: PathBuf,
    args: Vec<String>,
    /// The relayer, and its janitor.
    running: Option<(Child, Child)>,
}

impl Relayer {
    /// About 25uatom for a send.
    pub const GAS_PRICE: &str = "0.0001uatom";
    /// Each with the registry's deposit and 5 ATOM.
    pub const NEW_ACCOUNTS: [&str; 2] =
        ["--new-accounts=1000", "--new-account-funds=1000000ustake,5000000uatom"];

    /// `name` keeps its payers and files apart from another's. `flags` override the defaults.
    pub fn start(
        devnet: &Devnet,
        binary: &Path,
        name: &str,
        payers: usize,
        flags: &[&str],
    ) -> Result<Self> {
        let (info, wallet) =
            (devnet.info(), |place| Wallet::named(&format!("{name}/payer {place}")));
        let (folder, payers) = (info.home.join(name), Vec::from_iter((0..payers).map(wallet)));
        fs::create_dir_all(&folder)?;
        devnet.client.fund(&Vec::from_iter(payers.iter().map(|it| (&*it.address, PAYER_FUNDS))))?;
        let mut args = vec![
            format!("--node={}", info.rpc),
            format!("--registry={}", info.registry),
            format!("--gas-price={}", Self::GAS_PRICE),
            format!("--data={}", folder.display()),
            "--listen=127.0.0.1:0".to_owned(),
        ];
        for (place, payer) in payers.iter().enumerate() {
            let file = folder.join(format!("payer-{place}.key"));
            fs::write(&file, hex::encode(payer.secret))?;
            fs::set_permissions(&file, Permissions::from_mode(0o600))?;
            args.push(format!("--secret-file={}", file.display()));
        }
        args.extend(flags.iter().map(|flag| (*flag).to_owned()));
        let mut relayer =
            Self { url: String::new(), payers, binary: binary.into(), folder, args, running: None };
        relayer.restart()?;
        Ok(relayer)
    }

    /// Kills it if it runs, and starts it from its journal, at the same address.
    pub fn restart(&mut self) -> Result<()> {
        self.kill()?;
        let log = File::options().create(true).append(true).open(self.folder.join(LOG))?;
        let mut command = Command::new(&self.binary);
        command
            .args(&self.args)
            .args(self.url.strip_prefix("http://").map(|it| format!("--listen={it}")));
        let process = command
            .stdin(Stdio::null())
            .stdout(Stdio::piped())
            .stderr(log)
            .process_group(0)
            .spawn();
        let mut process =
            process.with_context(|| format!("cannot start {}", self.binary.display()))?;
        let mut janitor = Command::new("sh");
        janitor.args(["-c", JANITOR, &process.id().to_string()]).stdin(Stdio::piped());
        let janitor =
            janitor.stdout(Stdio::null()).stderr(Stdio::null()).process_group(0).spawn()?;
        let (stdout, mut line) = (process.stdout.take(), String::new());
        self.running = Some((process, janitor));
        BufReader::new(stdout.context("the relayer has no pipe")?).read_line(&mut line)?;
        let said: Value = serde_json::from_str(&line).unwrap_or_default();
        let Some(url) = said["url"].as_str() else {
            bail!("the relayer did not start: {}", self.last_words())
        };
        self.url = url.to_owned();
        Ok(())
    }

    /// As `kill -9` does.
    pub fn kill(&mut self) -> Result<()> {
        let Some((process, janitor)) = self.running.take() else { return Ok(()) };
        for mut child in [janitor, process] {
            child.kill()?;
            child.wait()?;
        }
        Ok(())
    }

    pub fn process(&mut self) -> Option<&mut Child> {
        self.running.as_mut().map(|(process, _)| process)
    }

    pub fn check_alive(&mut self) -> Result<()> {
        match self.process().context("the relayer was killed")?.try_wait()? {
            Some(status) => bail!("the relayer stopped ({status}): {}", self.last_words()),
            None => Ok(()),
        }
    }

    pub fn log(&self) -> String {
        fs::read_to_string(self.folder.join(LOG)).unwrap_or_default()
    }

    fn last_words(&self) -> String {
        self.log().lines().last().unwrap_or_default().to_owned()
    }
}

impl Drop for Relayer {
    fn drop(&mut self) {
        self.kill().ok();
    }
}
