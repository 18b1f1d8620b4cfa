//! The public face of the simulated chain.

use std::rc::Rc;

use cosmwasm_std::{
    Addr, Binary, BlockInfo, Coin, CosmosMsg, Empty, Event, Order, Record, Timestamp, Uint128,
    Uint256, WasmMsg,
};
use cw_multi_test::{Contract, ContractWrapper};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};
use subkey_api::account::Relayed;

use crate::code::Code;
use crate::host::{Host, Outcome};
use crate::{Error, Example, Gas, addr, address, token};

const CHAIN_ID: &str = "subkey-sim";
/// 2030-01-01T00:00:00Z.
const GENESIS_TIME: Timestamp = Timestamp::from_seconds(1_893_456_000);
const SECONDS_PER_BLOCK: u64 = 5;
const NANOS_PER_SECOND: u64 = 1_000_000_000;

/// How the account and the registry run.
#[derive(Clone, Debug)]
pub enum Backend {
    /// As Rust code linked into the program.
    Native,
    /// As `subkey_account.wasm` and `subkey_registry.wasm` from this folder, with gas metered.
    #[cfg(feature = "vm")]
    Wasm(std::path::PathBuf),
}

macro_rules! native {
    ($name:ident :: $module:ident) => {{
        use $name::$module::{execute, instantiate, migrate, query, reply, sudo};
        let contract = ContractWrapper::new(execute, instantiate, query);
        Code::Native(Box::new(contract.with_sudo(sudo).with_reply(reply).with_migrate(migrate)))
    }};
}

impl Backend {
    /// The code of the account and of the registry.
    fn load(&self) -> Result<(Code, Code), Error> {
        match self {
            Self::Native => {
                Ok((native!(subkey_account::exports), native!(subkey_registry::contract)))
            }
            #[cfg(feature = "vm")]
            Self::Wasm(folder) => Ok((
                Code::read_wasm(&folder.join("subkey_account.wasm"))?,
                Code::read_wasm(&folder.join("subkey_registry.wasm"))?,
            )),
        }
    }
}

/// What a successful call did.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Receipt {
    /// Every event, in order. A contract's own types have the prefix `wasm-`.
    pub events: Vec<Event>,
    /// The data that the called contract set, with no protobuf envelope.
    pub data: Option<Binary>,
    /// `None` when no wasm contract ran.
    pub gas: Option<Gas>,
}

impl Receipt {
    /// The error of a relayed request that passed the account's checks and then failed.
    ///
    /// If the call itself is a `relay`, only that request counts, and none that a contract relays
    /// meanwhile. In any other call it is the first request that failed.
    pub fn request_failure(&self) -> Option<&str> {
        let requests = Relayed::all(&self.events);
        let call = self.events.iter().position(|event| event.ty == "execute");
        match requests.first() {
            Some(own) if own.start.checked_sub(1) == call => own.error(),
            Some(_) | None => requests.iter().find_map(Relayed::error),
        }
    }
}

/// A chain with the Subkey registry on it. Each call is one transaction: all of it happens or none.
pub struct Chain {
    pub(crate) host: Rc<Host>,
    backend: Backend,
    registry: Addr,
    account_code_id: u64,
    token_code_id: Option<u64>,
    accounts_created: u64,
    seconds_into_block: u64,
}

impl Chain {
    /// A chain at 2030-01-01T00:00:00Z with the prefix `cosmwasm`, the id `subkey-sim`, the staking
    /// denom `ustake` and two validators. `addr("governance")` owns the registry.
    pub fn new(backend: &Backend) -> Result<Self, Error> {
        Self::with_params(backend, Value::Null)
    }

    /// As [`Self::new`], with these registry `params`.
    pub fn with_params(backend: &Backend, params: impl Serialize) -> Result<Self, Error> {
        Self::on(genesis()?, backend, params)
    }

    /// As [`Self::new`], with contract addresses of 20 bytes, as on Injective.
    pub fn with_short_addresses(backend: &Backend) -> Result<Self, Error> {
        let host = genesis()?;
        host.has_short_addresses.set(true);
        Self::on(host, backend, Value::Null)
    }

    fn on(host: Rc<Host>, backend: &Backend, params: impl Serialize) -> Result<Self, Error> {
        let (account, registry) = backend.load()?;
        let account_code_id = host.store_code(account);
        let registry_code_id = host.store_code(registry);

        let owner = addr("governance");
        let mut msg = json!({"owner": owner, "account_code_id": account_code_id});
        let params: Value = from_json(&to_json(&params)?)?;
        if !params.is_null() {
            msg["params"] = params;
        }
        Ok(Self {
            registry: instantiate(&host, registry_code_id, &owner, &msg, &[], Some(&owner))?,
            host,
            backend: backend.clone(),
            account_code_id,
            token_code_id: None,
            accounts_created: 0,
            seconds_into_block: 0,
        })
    }

    /// The registry's address. Its owner is also its wasm admin.
    pub fn registry(&self) -> Addr {
        self.registry.clone()
    }

    /// The code id of the account contract.
    pub fn account_code_id(&self) -> u64 {
        self.account_code_id
    }

    /// The operator address of validator 0 or 1. Any other index gives one that is no validator's.
    pub fn validator(&self, index: usize) -> String {
        address::validator(index)
    }

    /// The current block.
    pub fn block(&self) -> BlockInfo {
        self.host.block()
    }

    /// Moves time on, by one block for every five seconds waited in all, and pays out stake that
    /// has unbonded. It runs no contract's hook. Time stops where `Timestamp` ends, in 2554.
    pub fn wait(&mut self, seconds: u64) {
        let mut block = self.block();
        let nanos = block.time.nanos().saturating_add(seconds.saturating_mul(NANOS_PER_SECOND));
        let elapsed = self.seconds_into_block.saturating_add(seconds);
        block.time = Timestamp::from_nanos(nanos);
        block.height = block.height.saturating_add(elapsed / SECONDS_PER_BLOCK);
        self.set_block(block);
        self.seconds_into_block = elapsed % SECONDS_PER_BLOCK;
    }

    /// Jumps to the start of `block`, and pays out stake that has unbonded by then.
    pub fn set_block(&mut self, block: BlockInfo) {
        self.seconds_into_block = 0;
        self.host.set_block(block);
    }

    /// Fails every staking message and query from now on, as a chain without that module does.
    pub fn remove_staking(&mut self) {
        self.host.lacks_staking.set(true);
    }

    /// Creates coins.
    pub fn mint(&mut self, to: &Addr, coins: &[Coin]) -> Result<(), Error> {
        self.host.transact(|host| host.mint(to, coins))
    }

    /// A bank balance. That of a malformed address is zero.
    pub fn balance(&self, of: &Addr, denom: &str) -> Uint256 {
        self.host.balance(of.as_str(), denom).unwrap_or_default()
    }

    /// Creates a cw20-base 2.0.0 token with these balances. It always runs natively.
    pub fn token(&mut self, balances: &[(Addr, Uint128)]) -> Result<Addr, Error> {
        let store = || self.host.store_code(Code::Native(Box::new(token::Cw20Base)));
        let code_id = *self.token_code_id.get_or_insert_with(store);
        self.instantiate(code_id, &addr("governance"), &token::instantiate_msg(balances), &[], None)
    }

    /// Stores and instantiates an example contract, on this chain's backend.
    pub fn deploy(&mut self, example: Example, msg: &impl Serialize) -> Result<Addr, Error> {
        let code_id = self.host.store_code(example.load(&self.backend)?);
        self.instantiate(code_id, &addr("governance"), msg, &[], None)
    }

    /// Stores a native contract, and returns its code id.
    pub fn store(&mut self, contract: Box<dyn Contract<Empty>>) -> u64 {
        self.host.store_code(Code::Native(contract))
    }

    /// Checks and stores a compiled contract, and returns its code id.
    #[cfg(feature = "vm")]
    pub fn store_wasm(&mut self, wasm: &[u8]) -> Result<u64, Error> {
        Ok(self.host.store_code(Code::wasm(wasm)?))
    }

    /// Pins stored code, so that loading it costs 2,000 gas instead of 60,000.
    pub fn pin(&mut self, code_id: u64) -> Result<(), Error> {
        self.host.transact(|host| host.pin(code_id))
    }

    /// Limits the [`Gas::total`] of each later transaction and `sudo` call. There is no limit at
    /// first, and queries never have one.
    #[cfg(feature = "vm")]
    pub fn set_gas_limit(&mut self, limit: Option<u64>) {
        self.host.meter.set_limit(limit);
    }

    /// Whether code that a transaction has already loaded costs only 2,000 gas to load again. It
    /// does at first, as on wasmd 0.61; on Osmosis's 0.53 it does not.
    #[cfg(feature = "vm")]
    pub fn set_repeat_load_discount(&mut self, discount: bool) {
        self.host.meter.set_repeat_discount(discount);
    }

    /// Creates a contract from stored code.
    pub fn instantiate(
        &mut self,
        code_id: u64,
        sender: &Addr,
        msg: &impl Serialize,
        funds: &[Coin],
        admin: Option<&Addr>,
    ) -> Result<Addr, Error> {
        instantiate(&self.host, code_id, sender, msg, funds, admin)
    }

    /// Creates an account through the registry, which takes its deposit from `funds`. Key 0 is
    /// the credential `master`, or else the address `by`.
    pub fn create_account(
        &mut self,
        by: &Addr,
        master: Option<Value>,
        funds: &[Coin],
    ) -> Result<Addr, Error> {
        #[derive(Deserialize)]
        struct Created {
            address: Addr,
        }

        let salt = Binary::from(self.accounts_created.to_be_bytes());
        let msg = match master {
            None => json!({"create_sub_key_account": {"salt": salt}}),
            Some(master) => json!({
                "create_sub_key_account_without_private_key": {"master": master, "salt": salt}
            }),
        };
        let receipt = self.execute(by, &self.registry(), &msg, funds)?;
        self.accounts_created += 1;
        from_json(&receipt.data.unwrap_or_default()).map(|Created { address }| address)
    }

    /// Executes a contract.
    pub fn execute(
        &mut self,
        sender: &Addr,
        contract: &Addr,
        msg: &impl Serialize,
        funds: &[Coin],
    ) -> Result<Receipt, Error> {
        let (contract_addr, msg, funds) = (contract.into(), to_json(msg)?, funds.to_vec());
        self.send(sender, WasmMsg::Execute { contract_addr, msg, funds }.into())
    }

    /// Runs any message, by the rules that apply when a contract sends it.
    pub fn send(&mut self, sender: &Addr, msg: CosmosMsg) -> Result<Receipt, Error> {
        let outcome = self.host.transact(|host| host.send(sender, msg))?;
        Ok(self.receipt(outcome))
    }

    /// Calls a contract's `sudo` entry point, as a block hook would: outside any transaction, so
    /// with no discount for a repeated load.
    pub fn sudo(&mut self, contract: &Addr, msg: &impl Serialize) -> Result<Receipt, Error> {
        let msg = to_json(msg)?;
        let outcome = self.host.transact(|host| host.sudo(contract, msg))?;
        Ok(self.receipt(outcome))
    }

    /// Queries a contract.
    pub fn query<T: DeserializeOwned>(
        &self,
        contract: &Addr,
        msg: &impl Serialize,
    ) -> Result<T, Error> {
        let msg = to_json(msg)?;
        from_json(&self.host.inspect(|host| host.query_contract(contract.as_str(), &msg))?)
    }

    /// The gas of the last call or query, if it ran any wasm.
    pub fn last_gas(&self) -> Option<Gas> {
        self.host.gas()
    }

    /// Asks what a contract can ask of the chain: delegations, a contract's admin, and so on.
    pub fn query_chain<T: DeserializeOwned>(
        &self,
        request: impl Into<cosmwasm_std::QueryRequest>,
    ) -> Result<T, Error> {
        from_json(&self.host.inspect(|host| host.query(request.into()))?)
    }

    /// A contract's raw storage, in order of key.
    pub fn dump(&self, contract: &Addr) -> Vec<Record> {
        self.host.contract_store(contract).scan(None, None, Order::Ascending).collect()
    }

    /// Writes a contract's raw storage behind its back. `None` deletes the key.
    pub fn set_raw(&mut self, contract: &Addr, key: &[u8], value: Option<&[u8]>) {
        self.host.contract_store(contract).put(key, value);
    }

    fn receipt(&self, Outcome { events, data, .. }: Outcome) -> Receipt {
        Receipt { events, data, gas: self.host.gas() }
    }
}

fn genesis() -> Result<Rc<Host>, Error> {
    Host::genesis(BlockInfo { height: 1, time: GENESIS_TIME, chain_id: CHAIN_ID.into() })
}

fn instantiate(
    host: &Rc<Host>,
    code_id: u64,
    sender: &Addr,
    msg: &impl Serialize,
    funds: &[Coin],
    admin: Option<&Addr>,
) -> Result<Addr, Error> {
    let msg = WasmMsg::Instantiate {
        admin: admin.map(Addr::to_string),
        code_id,
        msg: to_json(msg)?,
        funds: funds.to_vec(),
        label: format!("code {code_id}"),
    };
    let outcome = host.transact(|host| host.send(sender, msg.into()))?;
    Ok(outcome.created.expect("a successful instantiation creates a contract"))
}

pub(crate) fn to_json(value: &impl Serialize) -> Result<Binary, Error> {
    let json = serde_json::to_vec(value);
    json.map(Binary::new).map_err(|error| Error::Input(format!("cannot write JSON: {error}")))
}

fn from_json<T: DeserializeOwned>(json: &[u8]) -> Result<T, Error> {
    serde_json::from_slice(json).map_err(|error| {
        Error::Input(format!("cannot read {}: {error}", String::from_utf8_lossy(json)))
    })
}
