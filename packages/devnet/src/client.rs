//! What tests do on the devnet, in a word each. The talking is done by `subkey-node`.

use std::{
    fmt, fs,
    path::Path,
    sync::{Arc, Mutex, PoisonError},
    thread,
    time::{Duration, Instant},
};

use anyhow::{Context, Result, anyhow, bail};
use cosmrs::{
    Any,
    proto::{
        cosmos::{
            auth::v1beta1 as auth, bank::v1beta1 as bank, base::v1beta1::Coin, gov::v1 as gov,
        },
        cosmwasm::wasm::v1 as wasm,
        traits::{Message, Name},
    },
    tx::{Body, Fee, SignDoc, SignerInfo},
};
use serde_json::Value;
use sha2::{Digest, Sha256};
use subkey_node::{Error, Event, Node, endpoint};

use crate::{
    CHAIN_ID, PREFIX, STAKING_DENOM, Wallet,
    home::{FAUCET, VALIDATOR},
};

/// Enough to store a contract. Gas is free here.
const GAS_LIMIT: u64 = 30_000_000;
/// Above the node's own wait for a transaction.
const PATIENCE: Duration = Duration::from_secs(90);
const MAX_WAIT: Duration = Duration::from_secs(120);
const POLL_INTERVAL: Duration = Duration::from_millis(100);
/// The SDK's default `min_deposit`.
const PROPOSAL_DEPOSIT: &str = "10000000";

/// The node ran a transaction or query and said no. Any other error is the connection's.
#[derive(Clone, Debug)]
pub struct Rejected {
    pub log: String,
    /// Whether the transaction is in a block, where it has paid its fee.
    pub in_block: bool,
}

impl fmt::Display for Rejected {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.log)
    }
}

impl std::error::Error for Rejected {}

/// A transaction that succeeded.
#[derive(Clone, Debug)]
pub struct Tx {
    pub gas_used: u64,
    events: Vec<Event>,
}

impl Tx {
    /// The values of `key` in events of type `kind`.
    pub fn attributes(&self, kind: &str, key: &str) -> Vec<String> {
        (self.events.iter().filter(|event| event.kind == kind))
            .flat_map(|event| &event.attributes)
            .filter(|(name, _)| name == key)
            .map(|(_, value)| value.clone())
            .collect()
    }

    pub fn attribute(&self, kind: &str, key: &str) -> Result<String> {
        self.attributes(kind, key).into_iter().next().with_context(|| format!("no {kind}.{key}"))
    }
}

/// Threads can share a client, as long as no two send from one wallet at once.
#[derive(Clone)]
pub struct Client {
    url: String,
    /// Held while one of the devnet's own wallets has a transaction on its way.
    own_wallets: Arc<Mutex<()>>,
}

impl Client {
    pub fn new(url: String) -> Self {
        Self { url, own_wallets: Arc::default() }
    }

    fn node(&self) -> Result<Node> {
        Ok(Node::new(&self.url)?.with_patience(PATIENCE))
    }

    /// The operator address of the validator.
    pub fn validator(&self) -> String {
        Wallet::named(VALIDATOR).operator()
    }

    /// The last height that the application has committed.
    pub fn height(&self) -> Result<u64> {
        Ok(self.node()?.ask(endpoint::abci_info::Request)?.response.last_block_height.value())
    }

    /// The hash of the whole state after the block before `height`.
    pub fn app_hash(&self, height: u64) -> Result<String> {
        poll("that height", || Ok(self.height()? >= height))?;
        let request = endpoint::header::Request { height: Some(height.try_into()?) };
        Ok(self.node()?.ask(request)?.header.app_hash.to_string())
    }

    pub(crate) fn status(&self) -> Result<endpoint::status::Response> {
        Ok(self.node()?.ask(endpoint::status::Request)?)
    }

    /// That block's time, in nanoseconds.
    pub fn now(&self) -> Result<u64> {
        Ok(self.node()?.block_time(self.height()?)?.nanos())
    }

    /// Waits until the chain's clock has moved on by `seconds`.
    pub fn wait(&self, seconds: u64) -> Result<()> {
        let until = self.now()?.saturating_add(seconds.saturating_mul(1_000_000_000));
        poll("the chain's clock", || Ok(self.now()? >= until))
    }

    /// A gRPC query such as `/cosmos.bank.v1beta1.Query/Balance`.
    pub fn query<R: Message + Default>(&self, path: &str, request: &impl Message) -> Result<R> {
        self.node()?.query(path, request).map_err(rejected)
    }

    pub fn query_contract(&self, contract: &str, msg: &Value) -> Result<Value> {
        self.node()?.query_contract(contract, msg).map_err(rejected)
    }

    pub fn balance(&self, address: &str, denom: &str) -> Result<u128> {
        let request = bank::QueryBalanceRequest { address: address.into(), denom: denom.into() };
        let response: bank::QueryBalanceResponse =
            self.query("/cosmos.bank.v1beta1.Query/Balance", &request)?;
        Ok(response.balance.context("no balance")?.amount.parse()?)
    }

    /// An address's account number and sequence.
    pub fn account(&self, address: &str) -> Result<auth::BaseAccount> {
        let request = auth::QueryAccountRequest { address: address.to_owned() };
        let response: auth::QueryAccountResponse =
            self.query("/cosmos.auth.v1beta1.Query/Account", &request)?;
        Ok(response.account.context("no account")?.to_msg()?)
    }

    /// Signs with no fee, broadcasts and waits for the block.
    pub fn send(&self, from: &Wallet, msgs: Vec<Any>) -> Result<Tx> {
        let fee = Fee { amount: vec![], gas_limit: GAS_LIMIT, payer: None, granter: None };
        self.send_with_fee(from, msgs, fee)
    }

    pub fn send_with_fee(&self, from: &Wallet, msgs: Vec<Any>, fee: Fee) -> Result<Tx> {
        let (key, account) = (from.key(), self.account(&from.address)?);
        let info =
            SignerInfo::single_direct(Some(key.public_key()), account.sequence).auth_info(fee);
        let body = Body::new(msgs, "", 0u32);
        let signed = SignDoc::new(&body, &info, &CHAIN_ID.parse()?, account.account_number)
            .and_then(|doc| doc.sign(&key)?.to_bytes());
        self.broadcast(&signed.map_err(|error| anyhow!(error))?)
    }

    pub fn broadcast(&self, tx: &[u8]) -> Result<Tx> {
        let tx = self.node()?.send_and_hold(tx).map_err(rejected)?;
        Ok(Tx { gas_used: tx.gas_used, events: tx.events })
    }

    /// Gives each address its coins, written as `5uatom,7ustake`.
    pub fn fund(&self, payments: &[(&str, &str)]) -> Result<()> {
        let from_address = Wallet::named(FAUCET).address;
        let sends = payments.iter().map(|(to, amount)| {
            let (from_address, to_address) = (from_address.clone(), (*to).to_owned());
            any(&bank::MsgSend { from_address, to_address, amount: coins(amount)? })
        });
        self.send_own(FAUCET, sends.collect::<Result<_>>()?).map(drop)
    }

    pub fn execute(&self, from: &Wallet, contract: &str, msg: &Value, funds: &str) -> Result<Tx> {
        let execute = wasm::MsgExecuteContract {
            sender: from.address.clone(),
            contract: contract.to_owned(),
            msg: msg.to_string().into(),
            funds: coins(funds)?,
        };
        self.send(from, vec![any(&execute)?])
    }

    /// Returns the code id.
    pub fn store(&self, file: &Path) -> Result<u64> {
        let store = wasm::MsgStoreCode {
            sender: Wallet::named(FAUCET).address,
            wasm_byte_code: fs::read(file).with_context(|| {
                format!("cannot read {}; `cargo xtask wasm` builds it", file.display())
            })?,
            instantiate_permission: None,
        };
        Ok(self
            .send_own(FAUCET, vec![any(&store)?])?
            .attribute("store_code", "code_id")?
            .parse()?)
    }

    /// Returns the address of the new contract, which has no admin.
    pub fn instantiate(&self, from: &Wallet, code_id: u64, msg: &Value) -> Result<String> {
        let instantiate = wasm::MsgInstantiateContract {
            sender: from.address.clone(),
            code_id,
            label: format!("code {code_id}"),
            msg: msg.to_string().into(),
            ..Default::default()
        };
        self.send(from, vec![any(&instantiate)?])?.attribute("instantiate", "_contract_address")
    }

    /// Opens a proposal for votes and deposits, and returns its id. It passes if it has messages.
    pub fn propose(&self, messages: Vec<Any>) -> Result<u64> {
        let proposer = Wallet::named(VALIDATOR).address;
        let has_messages = !messages.is_empty();
        let proposal = gov::MsgSubmitProposal {
            messages,
            initial_deposit: coins(&format!("{PROPOSAL_DEPOSIT}{STAKING_DENOM}"))?,
            proposer: proposer.clone(),
            metadata: "devnet".to_owned(),
            title: "devnet".to_owned(),
            summary: "devnet".to_owned(),
            expedited: false,
        };
        let tx = self.send_own(VALIDATOR, vec![any(&proposal)?])?;
        let proposal_id = tx.attribute("submit_proposal", "proposal_id")?.parse()?;
        if has_messages {
            let option = gov::VoteOption::Yes.into();
            let vote = gov::MsgVote { proposal_id, voter: proposer, option, ..Default::default() };
            self.send_own(VALIDATOR, vec![any(&vote)?])?;
        }
        Ok(proposal_id)
    }

    /// Pins code, so that a call pays 2,000 gas to load it instead of 60,000.
    pub fn pin(&self, code_ids: &[u64]) -> Result<()> {
        let authority = cosmrs::AccountId::new(PREFIX, &Sha256::digest("gov")[..20]);
        let authority = authority.map_err(|error| anyhow!(error))?.into();
        self.propose(vec![any(&wasm::MsgPinCodes { authority, code_ids: code_ids.to_vec() })?])?;
        poll("the proposal that pins the code", || {
            let request = wasm::QueryPinnedCodesRequest::default();
            let pinned: wasm::QueryPinnedCodesResponse =
                self.query("/cosmwasm.wasm.v1.Query/PinnedCodes", &request)?;
            Ok(code_ids.iter().all(|id| pinned.code_ids.contains(id)))
        })
    }

    fn send_own(&self, name: &str, msgs: Vec<Any>) -> Result<Tx> {
        let _turn = self.own_wallets.lock().unwrap_or_else(PoisonError::into_inner);
        self.send(&Wallet::named(name), msgs)
    }
}

fn rejected(error: Error) -> anyhow::Error {
    match error {
        Error::Rejected(no) => Rejected { in_block: no.in_block.is_some(), log: no.log }.into(),
        other => other.into(),
    }
}

fn any(msg: &impl Name) -> Result<Any> {
    Ok(Any::from_msg(msg)?)
}

/// Sorted by denom, as the chain wants them.
pub(crate) fn coins(list: &str) -> Result<Vec<Coin>> {
    let mut coins = Vec::new();
    for coin in list.split(',').filter(|coin| !coin.is_empty()) {
        let digits = coin.find(|c: char| !c.is_ascii_digit()).context("a coin has no denom")?;
        coins.push(Coin { amount: coin[..digits].to_owned(), denom: coin[digits..].to_owned() });
    }
    coins.sort_by(|a, b| a.denom.cmp(&b.denom));
    Ok(coins)
}

pub(crate) fn poll(what: &str, mut done: impl FnMut() -> Result<bool>) -> Result<()> {
    let start = Instant::now();
    while !done()? {
        crate::interrupt::check()?;
        if start.elapsed() > MAX_WAIT {
            bail!("gave up waiting for {what} after {} seconds", MAX_WAIT.as_secs());
        }
        thread::sleep(POLL_INTERVAL);
    }
    Ok(())
}
