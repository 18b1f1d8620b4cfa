//! Questions about the chain's present state.

use cosmrs::proto::{
    cosmos::{
        auth::v1beta1 as auth,
        bank::v1beta1 as bank,
        base::{node::v1beta1 as node, query::v1beta1::PageRequest, v1beta1 as base},
    },
    cosmwasm::wasm::v1 as wasm,
    traits::Message,
};
use cosmwasm_std::{Coin, Timestamp, Uint256};
use serde::{Serialize, de::DeserializeOwned};
use tendermint_rpc::endpoint::{abci_query, status};

use crate::{Error, Node, Rejection, Result};

const PAGE_ITEMS: u64 = 1_000;
const MAX_PAGES: usize = 50;
/// The SDK's `ErrKeyNotFound`, which is how gRPC's "not found" arrives.
const NOT_FOUND: (&str, u32) = ("sdk", 22);

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Status {
    pub chain_id: String,
    pub height: u64,
    pub time: Timestamp,
    /// The node has pruned the blocks before this one, or never had them.
    pub earliest_height: u64,
    pub is_catching_up: bool,
    pub has_index: bool,
}

/// What an address signs its next transaction with.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Sender {
    pub account_number: u64,
    pub sequence: u64,
}

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ContractInfo {
    pub code_id: u64,
    pub admin: Option<String>,
}

/// A name for ten to the power of `decimals` of a denom.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Unit {
    pub name: String,
    pub denom: String,
    pub decimals: u32,
}

impl Node {
    pub fn status(&self) -> Result<Status> {
        let status::Response { node_info, sync_info, .. } = self.ask(status::Request)?;
        Ok(Status {
            chain_id: node_info.network.into(),
            height: sync_info.latest_block_height.value(),
            time: timestamp(sync_info.latest_block_time)?,
            earliest_height: sync_info.earliest_block_height.value(),
            is_catching_up: sync_info.catching_up,
            has_index: node_info.other.tx_index.into(),
        })
    }

    /// A gRPC query such as `/cosmos.bank.v1beta1.Query/Balance`.
    pub fn query<R: Message + Default>(&self, path: &str, request: &impl Message) -> Result<R> {
        R::decode(&*self.query_bytes(path, request.encode_to_vec())?).map_err(Error::unreadable)
    }

    fn query_bytes(&self, path: &str, request: Vec<u8>) -> Result<Vec<u8>> {
        let request = abci_query::Request::new(Some(path.to_owned()), request, None, false);
        let abci_query::AbciQuery { code, log, codespace, value, .. } = self.ask(request)?.response;
        if code.is_err() {
            return Err(Error::Rejected(Rejection {
                log,
                codespace,
                code: code.value(),
                in_block: None,
            }));
        }
        Ok(value)
    }

    pub fn query_contract<R: DeserializeOwned>(
        &self,
        contract: &str,
        msg: &impl Serialize,
    ) -> Result<R> {
        let query_data = serde_json::to_vec(msg).map_err(Error::unreadable)?;
        let request = wasm::QuerySmartContractStateRequest { address: contract.into(), query_data };
        let answer: wasm::QuerySmartContractStateResponse =
            self.query("/cosmwasm.wasm.v1.Query/SmartContractState", &request)?;
        serde_json::from_slice(&answer.data).map_err(Error::unreadable)
    }

    pub fn contract_info(&self, contract: &str) -> Result<ContractInfo> {
        let request = wasm::QueryContractInfoRequest { address: contract.into() };
        let answer: wasm::QueryContractInfoResponse =
            self.query("/cosmwasm.wasm.v1.Query/ContractInfo", &request)?;
        let info = answer.contract_info.ok_or_else(|| Error::unreadable("it has no contract"))?;
        Ok(ContractInfo {
            code_id: info.code_id,
            admin: Some(info.admin).filter(|it| !it.is_empty()),
        })
    }

    /// `None` for an address that has never held anything.
    pub fn sender(&self, address: &str) -> Result<Option<Sender>> {
        let request = auth::QueryAccountInfoRequest { address: address.into() };
        let answer = self.query("/cosmos.auth.v1beta1.Query/AccountInfo", &request);
        match answer {
            Ok(auth::QueryAccountInfoResponse { info }) => {
                Ok(info
                    .map(|it| Sender { account_number: it.account_number, sequence: it.sequence }))
            }
            Err(Error::Rejected(no)) if (no.codespace.as_str(), no.code) == NOT_FOUND => Ok(None),
            Err(error) => Err(error),
        }
    }

    /// Of the chain's addresses, such as `cosmos`.
    pub fn prefix(&self) -> Result<String> {
        let answer: auth::Bech32PrefixResponse =
            self.query("/cosmos.auth.v1beta1.Query/Bech32Prefix", &auth::Bech32PrefixRequest {})?;
        Ok(answer.bech32_prefix)
    }

    /// What this node asks for a unit of gas, as in `0.025uatom`. It may be empty, or a list.
    pub fn minimum_gas_price(&self) -> Result<String> {
        let answer: node::ConfigResponse =
            self.query("/cosmos.base.node.v1beta1.Service/Config", &node::ConfigRequest {})?;
        Ok(answer.minimum_gas_price)
    }

    /// The chain's protobuf types, as an encoded `FileDescriptorSet`.
    pub fn descriptors(&self) -> Result<Vec<u8>> {
        self.query_bytes("/cosmos.reflection.v1.ReflectionService/FileDescriptors", Vec::new())
    }

    pub fn supply(&self, denom: &str) -> Result<Uint256> {
        let request = bank::QuerySupplyOfRequest { denom: denom.into() };
        let answer: bank::QuerySupplyOfResponse =
            self.query("/cosmos.bank.v1beta1.Query/SupplyOf", &request)?;
        answer.amount.map_or(Ok(Uint256::zero()), |it| Ok(coin(it)?.amount))
    }

    pub fn balances(&self, address: &str) -> Result<Vec<Coin>> {
        let coins = all_pages(|pagination| {
            let address = address.into();
            let request =
                bank::QueryAllBalancesRequest { address, pagination, resolve_denom: false };
            let answer: bank::QueryAllBalancesResponse =
                self.query("/cosmos.bank.v1beta1.Query/AllBalances", &request)?;
            Ok((answer.balances, answer.pagination.map(|it| it.next_key)))
        })?;
        coins.into_iter().map(coin).collect()
    }

    /// The unit in which each denom is displayed, by the chain's metadata, where that is a larger one.
    pub fn units(&self) -> Result<Vec<Unit>> {
        let metadata = all_pages(|pagination| {
            let answer: bank::QueryDenomsMetadataResponse = self.query(
                "/cosmos.bank.v1beta1.Query/DenomsMetadata",
                &bank::QueryDenomsMetadataRequest { pagination },
            )?;
            Ok((answer.metadatas, answer.pagination.map(|it| it.next_key)))
        })?;
        let unit = |it: bank::Metadata| {
            let decimals = it.denom_units.iter().find(|unit| unit.denom == it.display)?.exponent;
            let name = if it.symbol.is_empty() { it.display } else { it.symbol };
            (decimals > 0).then_some(Unit { name, denom: it.base, decimals })
        };
        Ok(metadata.into_iter().filter_map(unit).collect())
    }
}

fn all_pages<T>(
    page: impl Fn(Option<PageRequest>) -> Result<(Vec<T>, Option<Vec<u8>>)>,
) -> Result<Vec<T>> {
    let (mut all, mut key) = (Vec::new(), Vec::new());
    for _ in 0..MAX_PAGES {
        let (items, next) =
            page(Some(PageRequest { key, limit: PAGE_ITEMS, ..Default::default() }))?;
        all.extend(items);
        key = next.unwrap_or_default();
        if key.is_empty() {
            return Ok(all);
        }
    }
    Err(Error::unreadable(format!("it has more than {MAX_PAGES} pages")))
}

fn coin(coin: base::Coin) -> Result<Coin> {
    Ok(Coin::new(coin.amount.parse::<Uint256>().map_err(Error::unreadable)?, coin.denom))
}

pub(crate) fn timestamp(time: cosmrs::tendermint::Time) -> Result<Timestamp> {
    u64::try_from(time.unix_timestamp_nanos()).map(Timestamp::from_nanos).map_err(Error::unreadable)
}
