//! The chain's state machine. A message takes one way through it:
//!
//! `CosmosMsg` → [`typed`] or [`proto`] → a checked [`Message`] → [`bank`], [`staking`] or [`wasm`]
//!
//! What a contract returns goes through [`dispatch`], which sends its messages the same way.

mod authz;
mod bank;
mod coins;
mod dispatch;
mod failure;
#[cfg(feature = "vm")]
mod gas_limit;
mod message;
mod proto;
mod query;
#[cfg(feature = "ante")]
mod stages;
mod staking;
mod typed;
mod wasm;

use std::cell::{Cell, RefCell};
use std::collections::HashSet;
use std::rc::Rc;

use cosmwasm_std::testing::MockApi;
use cosmwasm_std::{Addr, Api, Binary, BlockInfo, CosmosMsg, Event, MsgResponse, StdResult};
use cw_multi_test::{App, CosmosRouter};

use self::failure::{Failure, INVALID_REQUEST, Result};
use self::message::{Message, account};
pub(crate) use self::query::HostQuerier;
#[cfg(feature = "ante")]
pub(crate) use self::stages::{address, signer};
use crate::code::Code;
use crate::error::catch_panic;
use crate::store::Store;
use crate::{Error, Gas};

/// What a message did.
#[derive(Default)]
pub(crate) struct Outcome {
    pub events: Vec<Event>,
    /// What the called contract set.
    pub data: Option<Binary>,
    pub created: Option<Addr>,
    /// The protobuf response. A burn and a send of nothing have none.
    response: Option<MsgResponse>,
}

pub(crate) struct Host {
    store: Store,
    /// Only its router is used, for bank, staking and distribution. Their state is in `store`.
    modules: App,
    block: RefCell<BlockInfo>,
    /// The place in the block that contracts see. A simulation has none.
    tx_index: Cell<Option<u32>>,
    /// A code's id is its place here, counted from 1.
    codes: RefCell<Vec<Code>>,
    pinned: RefCell<HashSet<u64>>,
    pub lacks_staking: Cell<bool>,
    /// As on Injective.
    pub has_short_addresses: Cell<bool>,
    call_depth: Cell<u32>,
    query_depth: Cell<u32>,
    /// Fails the transaction even though the contract whose query met it went on.
    fatal: RefCell<Option<Error>>,
    #[cfg(feature = "vm")]
    pub meter: crate::code::vm::meter::Meter,
    #[cfg(feature = "ante")]
    pub ante: crate::ante::State,
}

impl Host {
    pub fn genesis(block: BlockInfo) -> Result<Rc<Self>, Error> {
        let host = Rc::new(Self {
            store: Store::default(),
            modules: App::default(),
            block: RefCell::new(block),
            tx_index: Cell::new(Some(0)),
            codes: RefCell::default(),
            pinned: RefCell::default(),
            lacks_staking: Cell::default(),
            has_short_addresses: Cell::default(),
            call_depth: Cell::default(),
            query_depth: Cell::default(),
            fatal: RefCell::default(),
            #[cfg(feature = "vm")]
            meter: Default::default(),
            #[cfg(feature = "ante")]
            ante: Default::default(),
        });
        host.transact(|host| host.start_staking())?;
        Ok(host)
    }

    pub fn block(&self) -> BlockInfo {
        self.block.borrow().clone()
    }

    pub fn set_block(self: &Rc<Self>, block: BlockInfo) {
        self.block.replace(block);
        // Only a balance that would pass 2^256 fails this. The stake then stays in the queue.
        self.transact(|host| host.pay_unbonded_stake()).ok();
    }

    /// Runs one transaction.
    pub fn transact<T>(
        self: &Rc<Self>,
        action: impl FnOnce(&Rc<Self>) -> Result<T>,
    ) -> Result<T, Error> {
        #[cfg(feature = "vm")]
        self.meter.reset();
        let result = self.store.atomically(|| {
            let result = action(self).map_err(|failure| failure.cause);
            self.fatal.take().map_or(result, Err)
        });
        self.store.commit();
        result
    }

    /// Answers a query from outside, which no transaction's gas limit binds.
    pub fn inspect<T>(
        self: &Rc<Self>,
        query: impl FnOnce(&Rc<Self>) -> Result<T>,
    ) -> Result<T, Error> {
        self.transact(|host| {
            #[cfg(feature = "vm")]
            host.meter.lift_limit();
            query(host)
        })
    }

    /// The gas of the last transaction, if it ran any wasm.
    pub fn gas(&self) -> Option<Gas> {
        #[cfg(feature = "vm")]
        return Some(self.meter.gas()).filter(|gas| gas.loads > 0);
        #[cfg(not(feature = "vm"))]
        None
    }

    pub fn send(self: &Rc<Self>, sender: &Addr, msg: CosmosMsg) -> Result<Outcome> {
        let sender = account(sender.as_str())?;
        match typed::read(&sender, msg)? {
            Some(message) => self.deliver(&sender, message),
            None => Ok(Outcome::default()),
        }
    }

    fn deliver(self: &Rc<Self>, sender: &Addr, message: Message) -> Result<Outcome> {
        let type_url = message.response_type_url();
        let mut outcome = match message {
            Message::Send(payment) => self.transfer(sender, &payment)?.into(),
            Message::MultiSend(payments) => self.multi_send(sender, &payments)?.into(),
            Message::Burn(coins) => self.burn(sender, coins)?.into(),
            Message::Staking(_) if self.lacks_staking.get() => return Err(no_staking()),
            Message::Staking(message) => self.stake(sender, message)?.into(),
            Message::Authz(message) => self.authz(sender, message)?,
            Message::Wasm(message) => self.run_wasm(sender, message)?,
            #[cfg(feature = "ante")]
            Message::Authenticator(change) => crate::ante::osmosis::change(self, sender, change)
                .map_err(|cause| INVALID_REQUEST.in_contract(cause).wrapped())?
                .into(),
            #[cfg(feature = "ante")]
            Message::RegisterAccount(instantiate) => self.register_account(sender, instantiate)?,
        };
        outcome.response = type_url.map(|type_url| MsgResponse {
            type_url: type_url.into(),
            value: proto::response(outcome.created.as_ref(), outcome.data.as_ref()),
        });
        Ok(outcome)
    }

    /// Calls cw-multi-test's modules, which panic on amounts near the end of their range.
    fn in_modules<T>(
        &self,
        action: impl FnOnce(&dyn Api, &mut Store, &BlockInfo) -> StdResult<T>,
    ) -> Result<T> {
        let mut store = self.store.namespace("modules");
        catch_panic(|| action(&MockApi::default(), &mut store, &self.block()))
            .map_err(|panic| Failure::unsupported(format!("this arithmetic: {panic}")))?
            .map_err(|error| INVALID_REQUEST.because(&*error))
    }

    fn module_msg(&self, sender: &Addr, msg: impl Into<CosmosMsg>) -> Result<Vec<Event>> {
        let router = self.modules.router();
        self.in_modules(|api, store, block| {
            Ok(router.execute(api, store, block, sender.clone(), msg.into())?.events)
        })
    }
}

impl From<Vec<Event>> for Outcome {
    fn from(events: Vec<Event>) -> Self {
        Self { events, ..Self::default() }
    }
}

fn no_staking() -> Failure {
    INVALID_REQUEST.because("the chain has no staking module")
}

/// Runs `action` one level deeper, or returns `None` at the limit.
fn nested<T>(depth: &Cell<u32>, limit: u32, action: impl FnOnce() -> T) -> Option<T> {
    let outer = depth.get();
    (outer < limit).then(|| {
        depth.set(outer + 1);
        let result = action();
        depth.set(outer);
        result
    })
}
