//! Code, contracts and their admins.

use std::cell::Ref;
use std::rc::Rc;

use cosmwasm_std::testing::MockApi;
use cosmwasm_std::{
    Addr, Api, Binary, Checksum, ContractInfo, Env, MessageInfo, StdResult, Storage,
    TransactionInfo, from_json,
};
use cw_multi_test::{AddressGenerator, ContractData, SimpleAddressGenerator};

use super::coins::Coins;
use super::dispatch::contract_event;
use super::failure::{DUPLICATE, Failure, INVALID, Result, UNAUTHORIZED};
use super::message::{Instantiate, Payment, Wasm, account};
use super::{Host, Outcome};
use crate::code::{Call, Code};
use crate::store::Store;

const MAX_LABEL_BYTES: usize = 128;
const SHORT_ADDRESS_BYTES: usize = 20;
const INSTANCE_COUNT: &[u8] = b"instances";

impl Host {
    pub fn store_code(&self, code: Code) -> u64 {
        let mut codes = self.codes.borrow_mut();
        codes.push(code);
        codes.len() as u64
    }

    pub fn pin(&self, code_id: u64) -> Result<()> {
        self.code(code_id)?;
        self.pinned.borrow_mut().insert(code_id);
        Ok(())
    }

    /// Whether the contract's code is pinned.
    pub fn is_pinned(&self, contract: &Addr) -> bool {
        self.contract(contract).is_ok_and(|data| self.pinned.borrow().contains(&data.code_id))
    }

    /// The size of wasmd's record of the contract, which every call pays to read.
    #[cfg(feature = "vm")]
    pub fn record_bytes(&self, contract: &Addr) -> usize {
        const FIELD_HEADER: usize = 2;
        const CODE_ID_AND_POSITION: usize = 10;
        const PORT_PREFIX: &str = "wasm2";
        let Ok(ContractData { creator, admin, label, .. }) = self.contract(contract) else {
            return 0;
        };
        let port = format!("{PORT_PREFIX}{contract}");
        let texts =
            [Some(creator.as_str()), admin.as_ref().map(Addr::as_str), Some(&label), Some(&port)];
        let fields = texts.into_iter().flatten().map(|text| FIELD_HEADER + text.len());
        CODE_ID_AND_POSITION + fields.sum::<usize>()
    }

    pub fn contract_store(&self, contract: &Addr) -> Store {
        self.store.namespace("state").namespace(contract.as_str())
    }

    pub fn sudo(self: &Rc<Self>, contract: &Addr, msg: Binary) -> Result<Outcome> {
        #[cfg(feature = "vm")]
        self.meter.leave_transaction();
        self.call(&account(contract.as_str())?, Call::Sudo(msg))
    }

    pub(super) fn code(&self, code_id: u64) -> Result<Ref<'_, Code>> {
        let index = usize::try_from(code_id).ok().and_then(|id| id.checked_sub(1));
        Ref::filter_map(self.codes.borrow(), |codes| codes.get(index?))
            .map_err(|_| Failure::no_code(code_id))
    }

    pub(super) fn checksum(&self, code_id: u64) -> Result<Checksum> {
        Ok(self.code(code_id)?.checksum(code_id))
    }

    pub(super) fn contract(&self, address: &Addr) -> Result<ContractData> {
        let record = self.store.namespace("contracts").get(address.as_bytes());
        let data = record.and_then(|json| from_json(json).ok());
        data.ok_or_else(|| Failure::no_contract(address.as_str()))
    }

    pub(super) fn env(&self, contract: &Addr) -> Env {
        Env {
            block: self.block(),
            transaction: self
                .tx_index
                .get()
                .map(|index| TransactionInfo::new(index, Binary::default())),
            contract: ContractInfo { address: contract.clone() },
        }
    }

    pub(super) fn run_wasm(self: &Rc<Self>, sender: &Addr, message: Wasm) -> Result<Outcome> {
        let (before, call) = self.prepare(sender, message)?;
        let Some((contract, call)) = call else { return Ok(before) };
        let Outcome { events, data, .. } = self.call(&contract, call)?;
        Ok(Outcome { events: [before.events, events].concat(), data, ..before })
    }

    /// Creates a contract that is its own admin, and that XION's ante handler asks.
    #[cfg(feature = "ante")]
    pub(super) fn register_account(
        self: &Rc<Self>,
        sender: &Addr,
        instantiate: Instantiate,
    ) -> Result<Outcome> {
        let mut outcome = self.run_wasm(sender, Wasm::Instantiate(instantiate))?;
        let contract = outcome.created.clone().expect("an instantiation creates a contract");
        let registered = crate::ante::xion::register(self, &contract)
            .map_err(|cause| INVALID.in_contract(cause).wrapped())?;
        let set_admin = Wasm::SetAdmin { admin: Some(contract.clone()), contract };
        outcome.events.extend(self.run_wasm(sender, set_admin)?.events);
        outcome.events.push(registered);
        Ok(outcome)
    }

    /// Does the chain's own part of a message, and returns the contract call that completes it.
    fn prepare(&self, sender: &Addr, message: Wasm) -> Result<(Outcome, Option<(Addr, Call)>)> {
        let pay = |contract: &Addr, coins: Coins| -> Result<(Outcome, MessageInfo)> {
            let info = MessageInfo { sender: sender.clone(), funds: coins.to_vec() };
            Ok((self.transfer(sender, &Payment { to: contract.clone(), coins })?.into(), info))
        };
        match message {
            Wasm::Instantiate(instantiate) => {
                let contract = self.register(sender, &instantiate)?;
                let (paid, info) = pay(&contract, instantiate.funds)?;
                let outcome = Outcome { created: Some(contract.clone()), ..paid };
                Ok((outcome, Some((contract, Call::Instantiate(info, instantiate.msg)))))
            }
            Wasm::Execute { contract, msg, funds } => {
                self.contract(&contract)?;
                let (paid, info) = pay(&contract, funds)?;
                Ok((paid, Some((contract, Call::Execute(info, msg)))))
            }
            Wasm::Migrate { contract, code_id, msg } => {
                let data = self.administered_by(sender, &contract)?;
                self.save(&contract, &ContractData { code_id, ..data });
                Ok((Outcome::default(), Some((contract, Call::Migrate(msg)))))
            }
            Wasm::SetAdmin { contract, admin } => {
                if admin.as_ref() == Some(sender) {
                    return Err(INVALID.because("the new admin is the same as the old"));
                }
                let data = self.administered_by(sender, &contract)?;
                let event = contract_event("update_contract_admin", &contract)
                    .add_attribute("new_admin_address", admin.as_ref().map_or("", Addr::as_str));
                self.save(&contract, &ContractData { admin, ..data });
                Ok((vec![event].into(), None))
            }
        }
    }

    fn administered_by(&self, sender: &Addr, contract: &Addr) -> Result<ContractData> {
        let data = self.contract(contract)?;
        if data.admin.as_ref() != Some(sender) {
            return Err(UNAUTHORIZED.because(format!("{sender} is not the admin of {contract}")));
        }
        Ok(data)
    }

    fn register(&self, creator: &Addr, instantiate: &Instantiate) -> Result<Addr> {
        let Instantiate { code_id, admin, label, salt, .. } = instantiate;
        check_label(label)?;
        let address = self
            .new_address(creator, *code_id, self.checksum(*code_id)?, salt.as_deref())
            .and_then(|address| self.cut_to_length(address))
            .map_err(|error| INVALID.because(&*error))?;
        if self.contract(&address).is_ok() {
            return Err(DUPLICATE.because(format!("contract address {address} already exists")));
        }
        let data = ContractData {
            code_id: *code_id,
            creator: creator.clone(),
            admin: admin.clone(),
            label: label.clone(),
            created: self.block().height,
        };
        self.save(&address, &data);
        Ok(address)
    }

    fn new_address(
        &self,
        creator: &Addr,
        code_id: u64,
        checksum: Checksum,
        salt: Option<&[u8]>,
    ) -> StdResult<Addr> {
        let api = MockApi::default();
        if let Some(salt) = salt {
            let creator = api.addr_canonicalize(creator.as_str())?;
            let address = cosmwasm_std::instantiate2_address(checksum.as_slice(), &creator, salt)?;
            return api.addr_humanize(&address);
        }
        let mut store = self.store.namespace("sequences");
        let instance = store.get(INSTANCE_COUNT).map_or(Ok(0), from_json::<u64>)? + 1;
        store.set(INSTANCE_COUNT, instance.to_string().as_bytes());
        SimpleAddressGenerator.contract_address(&api, &mut store, code_id, instance)
    }

    fn cut_to_length(&self, address: Addr) -> StdResult<Addr> {
        if !self.has_short_addresses.get() {
            return Ok(address);
        }
        let api = MockApi::default();
        api.addr_humanize(&api.addr_canonicalize(address.as_str())?[..SHORT_ADDRESS_BYTES].into())
    }

    fn save(&self, address: &Addr, data: &ContractData) {
        let json = serde_json::json!(data).to_string();
        self.store.namespace("contracts").set(address.as_bytes(), json.as_bytes());
    }
}

fn check_label(label: &str) -> Result<()> {
    let is_valid = (1..=MAX_LABEL_BYTES).contains(&label.len())
        && label == label.trim()
        && !label.contains(char::is_control);
    is_valid.then_some(()).ok_or_else(|| INVALID.because(format!("the label {label:?}")))
}
