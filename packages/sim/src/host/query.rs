//! Queries, from outside and from contracts.

use std::rc::Rc;

use cosmwasm_std::{
    BankQuery, Binary, CodeInfoResponse, ContractInfoResponse, ContractResult, Querier,
    QuerierResult, QueryRequest, Storage, SystemResult, WasmQuery, from_json,
};
use cw_multi_test::CosmosRouter;
use serde::de::DeserializeOwned;
use serde_json::json;

use super::failure::{Failure, INVALID_REQUEST, QUERY_FAILED, QUERY_TOO_DEEP, Result};
use super::message::{account, json as checked_json};
use super::{Host, nested, no_staking};
use crate::addr;

const MAX_QUERY_DEPTH: u32 = 10;

/// The chain as a contract sees it.
pub(crate) struct HostQuerier(pub Rc<Host>);

impl Querier for HostQuerier {
    fn raw_query(&self, request: &[u8]) -> QuerierResult {
        let answer = from_json(request)
            .map_err(|_| unsupported(String::from_utf8_lossy(request)))
            .and_then(|request| self.0.query(request));
        let failure = match answer {
            Ok(answer) => return SystemResult::Ok(ContractResult::Ok(answer)),
            Err(failure) => failure,
        };
        if failure.is_fatal() {
            self.0.fatal.borrow_mut().get_or_insert(failure.cause.clone());
        }
        match failure.system {
            Some(error) => SystemResult::Err(*error),
            None => SystemResult::Ok(ContractResult::Err(failure.redacted())),
        }
    }
}

impl Host {
    pub fn query(self: &Rc<Self>, request: QueryRequest) -> Result<Binary> {
        match request {
            QueryRequest::Wasm(query) => self.query_wasm(query),
            QueryRequest::Bank(BankQuery::Balance { address, denom }) => {
                self.query_module(BankQuery::Balance { address: account(address)?.into(), denom })
            }
            QueryRequest::Staking(_) if self.lacks_staking.get() => Err(no_staking()),
            QueryRequest::Bank(_) | QueryRequest::Staking(_) | QueryRequest::Distribution(_) => {
                self.query_module(request)
            }
            other => Err(unsupported(json!(other))),
        }
    }

    pub fn query_contract(self: &Rc<Self>, contract: &str, msg: &[u8]) -> Result<Binary> {
        let contract = account(contract)?;
        let code = self.code(self.contract(&contract)?.code_id)?;
        nested(&self.query_depth, MAX_QUERY_DEPTH, || code.query(self, self.env(&contract), msg))
            .ok_or_else(|| QUERY_TOO_DEEP.because(&contract))?
            .map_err(|cause| QUERY_FAILED.in_contract(cause))
    }

    fn query_wasm(self: &Rc<Self>, query: WasmQuery) -> Result<Binary> {
        let answer = match query {
            WasmQuery::Smart { contract_addr, msg } => {
                return self.query_contract(&contract_addr, &checked_json(msg)?);
            }
            WasmQuery::Raw { contract_addr, key } => {
                let value = self.contract_store(&account(contract_addr)?).get(&key);
                return Ok(value.unwrap_or_default().into());
            }
            WasmQuery::ContractInfo { contract_addr } => {
                let contract = account(contract_addr)?;
                let (data, pinned) = (self.contract(&contract)?, self.is_pinned(&contract));
                let (code_id, creator, admin) = (data.code_id, data.creator, data.admin);
                json!(ContractInfoResponse::new(code_id, creator, admin, pinned, None, None))
            }
            WasmQuery::CodeInfo { code_id } => {
                json!(CodeInfoResponse::new(code_id, addr("governance"), self.checksum(code_id)?))
            }
            other => return Err(unsupported(json!(other))),
        };
        Ok(answer.to_string().into_bytes().into())
    }

    fn query_module(&self, request: impl Into<QueryRequest>) -> Result<Binary> {
        let router = self.modules.router();
        self.in_modules(|api, store, block| router.query(api, store, block, request.into()))
    }

    pub(super) fn ask_module<T: DeserializeOwned>(
        &self,
        query: impl Into<QueryRequest>,
    ) -> Result<T> {
        from_json(self.query_module(query)?).map_err(|error| INVALID_REQUEST.because(error))
    }
}

fn unsupported(request: impl std::fmt::Display) -> Failure {
    Failure::unsupported(format!("the query {request}"))
}
