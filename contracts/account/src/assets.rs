//! Bank coins and cw20 tokens alike.

use cosmwasm_schema::cw_serde;
use cosmwasm_std::{
    Addr, BankMsg, Coin, CosmosMsg, Deps, Env, StakingQuery, Uint256, WasmQuery, wasm_execute,
};
use cw_utils::Expiration;
use serde::Deserialize;
use subkey_policy::Asset;

use crate::{error::Result, json::Json};

pub fn transfer(asset: &Asset, recipient: &Addr, amount: Uint256) -> Result<CosmosMsg> {
    let recipient = recipient.to_string();
    Ok(match asset {
        Asset::Bank(denom) => {
            BankMsg::Send { to_address: recipient, amount: vec![Coin::new(amount, denom)] }.into()
        }
        Asset::Cw20(token) => {
            wasm_execute(token, &Cw20::Transfer { recipient, amount }, vec![])?.into()
        }
    })
}

pub fn balance(deps: Deps, asset: &Asset, holder: &Addr) -> Result<Uint256> {
    Ok(match asset {
        Asset::Bank(denom) => deps.querier.query_balance(holder, denom)?.amount,
        Asset::Cw20(token) => {
            let query = Cw20::Balance { address: holder.to_string() };
            deps.querier.query_wasm_smart::<Cw20Balance>(token, &query)?.balance
        }
    })
}

/// The account's own balance of a bank denom.
pub fn held(deps: Deps, env: &Env, denom: &str) -> Result<Uint256> {
    Ok(deps.querier.query_balance(&env.contract.address, denom)?.amount)
}

/// Who can replace the account's code.
pub fn admin(deps: Deps, account: &Addr) -> Result<Option<Addr>> {
    #[derive(Deserialize)]
    struct Info {
        admin: Option<Addr>,
    }
    let query = WasmQuery::ContractInfo { contract_addr: account.into() };
    let Json(Info { admin }) = deps.querier.query(&query.into())?;
    Ok(admin)
}

/// The account's delegations. A chain with no staking module fails the query, and so has none.
pub fn stakes(deps: Deps, account: &Addr) -> Vec<Stake> {
    let query = StakingQuery::AllDelegations { delegator: account.into() };
    deps.querier.query(&query.into()).map_or(Vec::new(), |Json(Stakes { delegations })| delegations)
}

#[derive(Deserialize)]
struct Stakes {
    delegations: Vec<Stake>,
}

#[derive(Deserialize)]
pub struct Stake {
    pub validator: String,
    pub amount: Coin,
}

/// What `spender` may take of `owner`'s tokens, and until when.
pub fn approved(deps: Deps, token: &str, owner: &str, spender: &str) -> Result<Allowed> {
    let query = Cw20::Allowance { owner: owner.to_owned(), spender: spender.to_owned() };
    let Json(Cw20Allowance { allowance, expires }) =
        deps.querier.query_wasm_smart(token, &query)?;
    Ok((allowance, expires.unwrap_or_default()))
}

pub type Allowed = (Uint256, Expiration);

/// The `cw20` crate is still on cosmwasm-std 2.
#[cw_serde]
enum Cw20 {
    Transfer { recipient: String, amount: Uint256 },
    Balance { address: String },
    Allowance { owner: String, spender: String },
}

#[cw_serde]
struct Cw20Balance {
    balance: Uint256,
}

#[cw_serde]
struct Cw20Allowance {
    allowance: Uint256,
    expires: Option<Expiration>,
}
