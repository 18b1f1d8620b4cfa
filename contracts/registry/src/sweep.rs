//! Prunes all accounts in turn from one hook.
//!
//! An account can migrate to any code, so each call has a gas limit and its failure is ignored.

use cosmwasm_std::{Addr, Order, Response, StdResult, Storage, SubMsg, wasm_execute};
use cw_storage_plus::Bound;
use subkey_api::{BlockHook, account, bounds::DEFAULT_PRUNE};

use crate::{
    Result,
    state::{DEPOSITS, HOOK_GAS_LIMIT, SWEEP_CURSOR},
};

/// The id of the reply to a failed prune.
pub const PRUNE_FAILED: u64 = 2;

/// Accounts that a `prune` visits when it names no number.
const DEFAULT_ACCOUNTS: u32 = 5;
/// Accounts that one sweep visits at most.
const MAX_ACCOUNTS: u32 = 50;

/// Juno's default, and the least in which the registry can load and still call an account.
pub const MIN_HOOK_GAS: u64 = 100_000;
const DEFAULT_HOOK_GAS: u64 = 1_000_000;
/// Finding and loading the registry unpinned, and its own reads and writes.
const OWN_GAS: u64 = 74_000;
/// Finding an account, and the reply if it fails.
const VISIT_GAS: u64 = 6_500;
/// What an account needs for its load, unpinned, and its cursor; and for each record that it may
/// delete together with a queue that it may pass over.
const LOAD_GAS: u64 = 76_000;
const RECORD_GAS: u64 = 2_000;
const ACCOUNT_GAS: u64 = LOAD_GAS + RECORD_GAS * DEFAULT_PRUNE as u64;
/// What a pinned account can always delete with its share of [`MIN_HOOK_GAS`].
const MIN_RECORDS: u32 = 2;

pub fn on_block(storage: &mut dyn Storage, hook: BlockHook) -> Result<Response> {
    let usual_gas = match hook {
        BlockHook::ClockEndBlock {} => MIN_HOOK_GAS,
        BlockHook::EndBlock {}
        | BlockHook::BeginBlock {}
        | BlockHook::BeginBlocker {}
        | BlockHook::Callback { .. } => DEFAULT_HOOK_GAS,
        BlockHook::SweepOne { skip: false } => return sweep(storage, 1, ACCOUNT_GAS),
        BlockHook::SweepOne { skip: true } => {
            return next_accounts(storage, 1).map(|_| crate::action("prune_failed"));
        }
        BlockHook::Deactivate {} | BlockHook::Deregister {} => return Ok(Response::new()),
    };
    let gas = HOOK_GAS_LIMIT.may_load(storage)?.unwrap_or(usual_gas).saturating_sub(OWN_GAS);
    let accounts = (gas / (ACCOUNT_GAS + VISIT_GAS)).clamp(1, MAX_ACCOUNTS.into());
    sweep(storage, accounts as u32, gas.saturating_sub(VISIT_GAS).min(ACCOUNT_GAS))
}

pub fn prune(storage: &mut dyn Storage, accounts: Option<u32>) -> Result<Response> {
    sweep(storage, accounts.unwrap_or(DEFAULT_ACCOUNTS).min(MAX_ACCOUNTS), ACCOUNT_GAS)
}

/// With less gas than a load takes, only pinned accounts are pruned, and the hook still succeeds.
fn sweep(storage: &mut dyn Storage, accounts: u32, gas_each: u64) -> Result<Response> {
    let limit = (gas_each.saturating_sub(LOAD_GAS) / RECORD_GAS) as u32;
    let prune = account::ExecuteMsg::Prune { limit: Some(limit.max(MIN_RECORDS)) };
    let mut response = Response::new();
    for account in next_accounts(storage, accounts as usize)? {
        let call = SubMsg::reply_on_error(wasm_execute(account, &prune, vec![])?, PRUNE_FAILED);
        response = response.add_submessage(call.with_gas_limit(gas_each));
    }
    Ok(response)
}

/// The accounts after the cursor, going round to the first, each at most once.
fn next_accounts(storage: &mut dyn Storage, count: usize) -> Result<Vec<Addr>> {
    let cursor = SWEEP_CURSOR.may_load(storage)?;
    let keys = |from, to, count| -> StdResult<Vec<Addr>> {
        DEPOSITS.keys(storage, from, to, Order::Ascending).take(count).collect()
    };
    let mut accounts = keys(cursor.as_ref().map(Bound::exclusive), None, count)?;
    if let Some(cursor) = cursor.as_ref().filter(|_| accounts.len() < count) {
        accounts.extend(keys(None, Some(Bound::inclusive(cursor)), count - accounts.len())?);
    }
    if let Some(last) = accounts.last().filter(|last| cursor.as_ref() != Some(last)) {
        SWEEP_CURSOR.save(storage, last)?;
    }
    Ok(accounts)
}
