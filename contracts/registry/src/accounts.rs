//! Creating accounts, and holding their deposits until they are destroyed.

use cosmwasm_std::{
    Addr, BankMsg, Binary, Coin, Deps, DepsMut, Env, MessageInfo, Order, Response, Storage,
    WasmMsg, to_json_binary,
};
use cw_storage_plus::Bound;
use subkey_api::{
    Code, Credential, Refusal,
    account::{self, AccountResponse},
    bounds::page_size,
    registry::{
        AccountsResponse, AddressResponse, RegisteredAccount, account_address, instantiate2_salt,
    },
};
use subkey_policy::{amount_of, subtract_coins};

use crate::{
    Result, action,
    state::{CREATION, DEPOSITS},
};

/// Returns the account's address and the salt that gives it.
pub fn predict(
    deps: Deps,
    env: &Env,
    creator: &Addr,
    master: &Credential,
    salt: Option<Binary>,
) -> Result<(Addr, Binary)> {
    let code = deps.querier.query_wasm_code_info(CREATION.load(deps.storage)?.account_code_id)?;
    let salt = instantiate2_salt(creator.as_str(), master, &salt.unwrap_or_default())?;
    let registry = deps.api.addr_canonicalize(env.contract.address.as_str())?;
    let address = account_address(code.checksum.as_slice(), &registry, &salt)
        .map_err(|error| Refusal::new(Code::ChainError, error.to_string()))?;
    Ok((deps.api.addr_humanize(&address)?, salt.into()))
}

pub fn create(
    deps: DepsMut,
    env: &Env,
    info: MessageInfo,
    master: Credential,
    salt: Option<Binary>,
) -> Result<Response> {
    let creation = CREATION.load(deps.storage)?;
    let funds = after_deposit(&info.funds, &creation.min_deposit)?;
    let (address, salt) = predict(deps.as_ref(), env, &info.sender, &master, salt)?;
    // Asks the chain, which also remembers destroyed accounts.
    if deps.querier.query_wasm_contract_info(&address).is_ok() {
        let message = format!("{address} was created before; choose another `salt`");
        return Err(Refusal::new(Code::AccountExists, message));
    }
    DEPOSITS.save(deps.storage, &address, &creation.min_deposit)?;

    let registry = Some(env.contract.address.to_string());
    let instantiate = WasmMsg::Instantiate2 {
        admin: Some(address.to_string()),
        code_id: creation.account_code_id,
        label: "Subkey account".to_owned(),
        msg: to_json_binary(&account::InstantiateMsg { master, registry })?,
        funds,
        salt,
    };
    Ok(action("create_sub_key_account")
        .add_attribute("address", &address)
        .add_attribute("creator", info.sender)
        .add_submessage(
            cosmwasm_std::SubMsg::reply_on_success(instantiate, CREATED)
                .with_payload(to_json_binary(&AddressResponse { address })?),
        ))
}

/// The id of the reply to a creation.
pub const CREATED: u64 = 1;

/// A chain that derives addresses its own way would leave the deposit under a wrong address and
/// the account with a wrong admin, so the creation fails instead.
pub fn confirm_creation(deps: Deps, payload: Binary) -> Result<Response> {
    let AddressResponse { address } = cosmwasm_std::from_json(&payload)?;
    if deps.querier.query_wasm_contract_info(&address).is_err() {
        let message = format!("the chain did not create the account at {address}");
        return Err(Refusal::new(Code::ChainError, message));
    }
    Ok(Response::new().set_data(payload))
}

fn after_deposit(funds: &[Coin], deposit: &[Coin]) -> Result<Vec<Coin>> {
    subtract_coins(funds, deposit).map_err(|due| {
        let attached = amount_of(funds, &due.denom);
        let message = format!("an account needs a deposit of {due}; {attached} is attached");
        Refusal::new(Code::DepositRequired, message)
    })
}

pub fn refund_deposit(deps: DepsMut, account: Addr) -> Result<Response> {
    let RegisteredAccount { address, deposit } = load(deps.storage, account)?;
    // A full-access key can send this from a living account too.
    let state: AccountResponse =
        deps.querier.query_wasm_smart(&address, &account::QueryMsg::Account {})?;
    let refund_address = state.refund_address.ok_or_else(|| {
        Refusal::new(Code::AccountActive, "the deposit is held until the account is destroyed")
    })?;
    DEPOSITS.remove(deps.storage, &address);
    let refund = (!deposit.is_empty())
        .then(|| BankMsg::Send { to_address: refund_address.into(), amount: deposit });
    Ok(action("refund_deposit").add_attribute("address", address).add_messages(refund))
}

pub fn load(storage: &dyn Storage, address: Addr) -> Result<RegisteredAccount> {
    let deposit = DEPOSITS.may_load(storage, &address)?.ok_or_else(|| {
        Refusal::new(Code::UnknownAccount, format!("{address} is no account of this registry"))
    })?;
    Ok(RegisteredAccount { address, deposit })
}

pub fn list(
    storage: &dyn Storage,
    start_after: Option<Addr>,
    limit: Option<u32>,
) -> Result<AccountsResponse> {
    let accounts = DEPOSITS
        .range(storage, start_after.as_ref().map(Bound::exclusive), None, Order::Ascending)
        .take(page_size(limit))
        .map(|record| Ok(record.map(|(address, deposit)| RegisteredAccount { address, deposit })?));
    Ok(AccountsResponse { accounts: accounts.collect::<Result<_>>()? })
}
