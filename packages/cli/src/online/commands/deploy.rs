//! `subkey deploy`.

use std::{
    io::Write,
    path::{Path, PathBuf},
};

use anyhow::{Context, Result, ensure};
use cosmrs::Any;
use cosmrs::proto::cosmwasm::wasm::v1 as wasm;
use flate2::{Compression, write::GzEncoder};
use serde_json::json;
use subkey_api::registry::InstantiateMsg;
use subkey_node::draft::any;

use super::{Task, done};
use crate::online::{
    chain::Chain,
    screen,
    transaction::{Draft, Sender},
};
use crate::{input, msg::ParamFlags};

#[derive(clap::Args)]
pub struct Deploy {
    /// The folder that `cargo xtask wasm` wrote
    #[arg(long, value_name = "DIR", default_value = "artifacts")]
    wasm: PathBuf,
    /// The account's code, if it is stored already
    #[arg(long, value_name = "ID")]
    account_code_id: Option<u64>,
    /// The registry's code, if it is stored already
    #[arg(long, value_name = "ID")]
    registry_code_id: Option<u64>,
    /// Who may change the registry's parameters [default: the sender]
    #[arg(long, value_name = "ADDRESS")]
    owner: Option<String>,
    #[command(flatten)]
    params: ParamFlags,
}

enum Code {
    Stored(u64),
    Gzipped(Vec<u8>),
}

fn read(folder: &Path, name: &str, code_id: Option<u64>) -> Result<Code> {
    if let Some(code_id) = code_id {
        return Ok(Code::Stored(code_id));
    }
    let path = folder.join(format!("subkey_{name}.wasm"));
    let code = input::open(&path).and_then(input::read_bytes);
    let code =
        code.with_context(|| format!("{}, which `cargo xtask wasm` builds", path.display()))?;
    ensure!(code.starts_with(b"\0asm"), "{} is not wasm", path.display());
    let mut gzip = GzEncoder::new(Vec::new(), Compression::default());
    gzip.write_all(&code)?;
    Ok(Code::Gzipped(gzip.finish()?))
}

impl Task for Deploy {
    fn run(self: Box<Self>, chain: &Chain) -> Result<()> {
        ensure!(
            !chain.flags.generate_only,
            "each step needs the last one's result, so none is printed"
        );
        let account = read(&self.wasm, "account", self.account_code_id)?;
        let registry = read(&self.wasm, "registry", self.registry_code_id)?;
        let (owner, sender) =
            (chain.offline()?.optional_address(self.owner)?, &Sender::wallet(chain)?);
        let from = sender.address();
        screen::tell([format!(
            "Stores the code, and makes a registry that nobody can migrate and {} owns.",
            owner.as_deref().unwrap_or(from)
        )]);
        let params = self.params.update(None);
        screen::tell(
            params
                .iter()
                .map(|it| format!("Its parameters are {}; null is the default.", json!(it))),
        );
        let send = |message: Any| {
            let sent = Draft { sender, messages: vec![message], relays_to: None }
                .send(chain, chain.flags.yes)?;
            sent.context("nothing was sent")
        };
        let store = |name: &str, code| -> Result<u64> {
            let wasm_byte_code = match code {
                Code::Stored(code_id) => return Ok(code_id),
                Code::Gzipped(bytes) => bytes,
            };
            // The registry instantiates the account's code, whatever the chain's default is.
            let open = wasm::AccessConfig {
                permission: wasm::AccessType::Everybody.into(),
                addresses: vec![],
            };
            let store = wasm::MsgStoreCode {
                sender: from.into(),
                wasm_byte_code,
                instantiate_permission: Some(open),
            };
            let tx = send(any(&store))?;
            let code_id =
                tx.attribute("store_code", "code_id").context("the chain names no code id")?;
            screen::tell([format!(
                "The {name}'s code is stored; --{name}-code-id {code_id} uses it again."
            )]);
            Ok(code_id.parse()?)
        };
        let (account_code_id, code_id) = (store("account", account)?, store("registry", registry)?);
        let msg = InstantiateMsg { owner, account_code_id, params };
        let tx = send(any(&wasm::MsgInstantiateContract {
            sender: from.into(),
            code_id,
            label: "Subkey registry".into(),
            msg: serde_json::to_vec(&msg)?,
            ..Default::default()
        }))?;
        let registry = tx
            .attribute("instantiate", "_contract_address")
            .context("the chain names no address")?;
        let result = json!({"registry": registry, "account_code_id": account_code_id, "registry_code_id": code_id});
        done(chain, &tx, result, Some(format!("The registry is {registry}.")))?;
        chain.remember("registry", registry);
        Ok(())
    }
}
