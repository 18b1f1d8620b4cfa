//! `subkey` on a node.

mod commands;
mod faults;
mod relayer;

use std::{
    fs,
    os::unix::fs::PermissionsExt,
    process::{Command, Stdio},
};

use serde_json::Value;
use subkey_devnet::{Wallet, shell_quote};
use tempfile::TempDir;

use crate::{
    devnet_command::root,
    support::{programs::SUBKEY, *},
};

/// A folder with the funded keys `alice.key` and `phone.key`, and no profile yet.
struct Shell {
    folder: TempDir,
    test: &'static str,
}

struct Ran {
    code: i32,
    stdout: String,
    stderr: String,
}

impl Shell {
    fn new(test: &'static str) -> Self {
        let shell = Self { folder: TempDir::new().unwrap(), test };
        for name in ["alice", "phone"] {
            let (wallet, path) =
                (shell.wallet(name), shell.folder.path().join(format!("{name}.key")));
            devnet().client.fund(&[(&wallet.address, "90000000ustake,90000000uatom")]).unwrap();
            fs::write(&path, format!("secret-secp256k1 {}", cosmwasm_std::to_hex(wallet.secret)))
                .unwrap();
            fs::set_permissions(path, fs::Permissions::from_mode(0o600)).unwrap();
        }
        shell
    }

    /// With a profile, and an account of alice's in it.
    fn with_account(test: &'static str) -> Self {
        let shell = Self::new(test);
        shell.text(
            "subkey profile add dev --node $NODE --registry $REGISTRY --gas-price 0.01ustake",
        );
        shell.json("subkey account create --funds 5ATOM,900000ustake $AS_ALICE");
        shell
    }

    fn wallet(&self, name: &str) -> Wallet {
        Wallet::named(&format!("{}/{name}", self.test))
    }

    fn command(&self, script: &str) -> Command {
        let mut shell = Command::new("sh");
        let (subkey, wasmd) = (shell_quote(&SUBKEY), shell_quote(&devnet().info().binary));
        let script =
            format!("subkey() {{ {subkey} \"$@\"; }}\nwasmd() {{ sh {wasmd} \"$@\"; }}\n{script}");
        shell.args(["-e", "-c", &script]).current_dir(&self.folder).stdin(Stdio::null());
        shell.env("SUBKEY_HOME", self.folder.path().join("home")).env("SUBKEY", &*SUBKEY);
        shell.env("NODE", devnet().info().rpc).env("REGISTRY", &devnet().registry);
        shell.env("ARTIFACTS", artifacts());
        for name in ["alice", "phone", "bob"] {
            shell.env(name.to_uppercase(), self.wallet(name).address);
            shell.env(format!("AS_{}", name.to_uppercase()), format!("--secret-file {name}.key"));
        }
        shell
    }

    fn run(&self, script: &str) -> Ran {
        let output = self.command(script).output().unwrap();
        let [stdout, stderr] =
            [output.stdout, output.stderr].map(|it| String::from_utf8(it).unwrap());
        assert!(
            !(stdout.clone() + &stderr).contains('\u{1b}'),
            "a control code in a pipe: {script}"
        );
        Ran { code: output.status.code().unwrap(), stdout, stderr }
    }

    #[track_caller]
    fn text(&self, script: &str) -> String {
        let Ran { code, stdout, stderr } = self.run(script);
        assert_eq!(code, 0, "{script}\n{stdout}\n{stderr}");
        stdout
    }

    /// Adds `--yes --json` to one command, which must succeed.
    #[track_caller]
    fn json(&self, command: &str) -> Value {
        serde_json::from_str(&self.text(&format!("{command} --yes --json"))).unwrap()
    }

    /// Returns stdout.
    #[track_caller]
    fn fails(&self, script: &str, code: i32, cause: &str) -> String {
        let ran = self.run(script);
        assert!(
            ran.code == code && ran.stderr.contains(cause),
            "{script}: {}\n{}",
            ran.code,
            ran.stderr
        );
        ran.stdout
    }

    fn paid_to_bob(&self) -> u128 {
        devnet().client.balance(&self.wallet("bob").address, "uatom").unwrap()
    }
}

#[test]
fn the_deployment_guide_runs() {
    let shell = Shell::new("cli guide");
    let guide = fs::read_to_string(root().join("docs/guides/deploying.md")).unwrap();
    let commands: String =
        crate::pages::shell_blocks(&guide).map(|(commands, _)| commands).collect();
    // What a person would type at the prompts, and get from a faucet.
    let answers = r#"
        ln -s "$ARTIFACTS" artifacts; umask 077; echo 'a long passphrase' > phrase
        wasmd keys import-hex cli-guide $(cut -d ' ' -f 2 alice.key)
        subkey() {
          case $1 in
            wallet) if [ $2 != new ]; then "$SUBKEY" "$@"; return; fi
              "$SUBKEY" "$@" --passphrase-file phrase
              wasmd tx bank send cli-guide $("$SUBKEY" wallet address $3) 20000000ustake,9000000uatom --yes |
                wasmd query wait-tx > /dev/null ;;
            deploy|account|key|send|submit) "$SUBKEY" "$@" --passphrase-file phrase --yes ;;
            *) "$SUBKEY" "$@" ;;
          esac
        }
    "#;
    let printed = shell.text(&format!("{answers}\n{commands}"));
    assert_eq!(shell.paid_to_bob(), 1_700_000, "{printed}");
    assert_eq!(shell.json("subkey key list")["keys"].as_array().unwrap().len(), 1);
}
