//! The published cw20-base, which is on cosmwasm-std 2, as a contract for cosmwasm-std 3.
//!
//! The two versions share their JSON, so values cross in that form.

use std::fmt::Display;

use cosmwasm_std::{
    Addr, Binary, Deps, DepsMut, Empty, Env, MessageInfo, Order, Record, Reply, Response, StdError,
    StdResult, Storage, Uint128, from_json, to_json_vec,
};
use cosmwasm_std_2 as v2;
use cw_multi_test::Contract;
use cw20_base::contract;
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::{Value, json};

pub(crate) fn instantiate_msg(balances: &[(Addr, Uint128)]) -> Value {
    let balances: Vec<_> = balances
        .iter()
        .map(|(owner, amount)| json!({"address": owner, "amount": amount}))
        .collect();
    json!({"name": "Token", "symbol": "TOKEN", "decimals": 6, "initial_balances": balances})
}

pub(crate) struct Cw20Base;

impl Contract<Empty> for Cw20Base {
    fn instantiate(
        &self,
        deps: DepsMut,
        env: Env,
        info: MessageInfo,
        msg: Vec<u8>,
    ) -> StdResult<Response> {
        let (env, info, msg) = (convert(&env)?, convert(&info)?, parse(&msg)?);
        run(Bridge::Write(deps.storage), |deps| contract::instantiate(deps, env, info, msg))
    }

    fn execute(
        &self,
        deps: DepsMut,
        env: Env,
        info: MessageInfo,
        msg: Vec<u8>,
    ) -> StdResult<Response> {
        let (env, info, msg) = (convert(&env)?, convert(&info)?, parse(&msg)?);
        run(Bridge::Write(deps.storage), |deps| contract::execute(deps, env, info, msg))
    }

    fn query(&self, deps: Deps, env: Env, msg: Vec<u8>) -> StdResult<Binary> {
        let (env, msg) = (convert(&env)?, parse(&msg)?);
        run(Bridge::Read(deps.storage), |deps| contract::query(deps.as_ref(), env, msg))
    }

    fn migrate(&self, deps: DepsMut, env: Env, msg: Vec<u8>) -> StdResult<Response> {
        let (env, msg) = (convert(&env)?, parse(&msg)?);
        run(Bridge::Write(deps.storage), |deps| contract::migrate(deps, env, msg))
    }

    fn reply(&self, _: DepsMut, _: Env, _: Reply) -> StdResult<Response> {
        Err(StdError::msg("cw20-base has no reply entry point"))
    }

    fn sudo(&self, _: DepsMut, _: Env, _: Vec<u8>) -> StdResult<Response> {
        Err(StdError::msg("cw20-base has no sudo entry point"))
    }
}

fn run<Old: Serialize, New: DeserializeOwned, E: Display>(
    mut storage: Bridge,
    entry_point: impl FnOnce(v2::DepsMut) -> Result<Old, E>,
) -> StdResult<New> {
    // cw20-base makes no queries, and the mock's prefix is the chain's.
    let (api, querier) = (v2::testing::MockApi::default(), v2::testing::MockQuerier::default());
    let querier = v2::QuerierWrapper::new(&querier);
    let answer = entry_point(v2::DepsMut { storage: &mut storage, api: &api, querier });
    convert(&answer.map_err(StdError::msg)?)
}

fn convert<T: DeserializeOwned>(value: &impl Serialize) -> StdResult<T> {
    from_json(to_json_vec(value)?)
}

/// Uses the old JSON parser, which is what the token runs on a chain.
fn parse<T: DeserializeOwned>(msg: &[u8]) -> StdResult<T> {
    v2::from_json(msg).map_err(StdError::msg)
}

enum Bridge<'a> {
    Read(&'a dyn Storage),
    Write(&'a mut dyn Storage),
}

impl Bridge<'_> {
    fn reader(&self) -> &dyn Storage {
        match self {
            Self::Read(storage) => *storage,
            Self::Write(storage) => *storage,
        }
    }

    fn writer(&mut self) -> &mut dyn Storage {
        match self {
            Self::Read(_) => unreachable!("a query is given no mutable storage"),
            Self::Write(storage) => *storage,
        }
    }
}

impl v2::Storage for Bridge<'_> {
    fn get(&self, key: &[u8]) -> Option<Vec<u8>> {
        self.reader().get(key)
    }

    fn range<'a>(
        &'a self,
        start: Option<&[u8]>,
        end: Option<&[u8]>,
        order: v2::Order,
    ) -> Box<dyn Iterator<Item = Record> + 'a> {
        let order = match order {
            v2::Order::Ascending => Order::Ascending,
            v2::Order::Descending => Order::Descending,
        };
        self.reader().range(start, end, order)
    }

    fn set(&mut self, key: &[u8], value: &[u8]) {
        self.writer().set(key, value);
    }

    fn remove(&mut self, key: &[u8]) {
        self.writer().remove(key);
    }
}
