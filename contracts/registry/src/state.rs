//! The registry's storage, all JSON. docs/internals/storage.md gives the format.

use cosmwasm_schema::cw_serde;
use cosmwasm_std::{Addr, Coin};
use cw_storage_plus::{Item, Map};
use subkey_api::registry::{Ownership, SUB_KEY_LIMIT_KEY};

pub const OWNERSHIP: Item<Ownership> = Item::new("ownership");
pub const SUB_KEY_LIMIT: Item<u32> = Item::new(SUB_KEY_LIMIT_KEY);
pub const CREATION: Item<Creation> = Item::new("creation");
pub const HOOK_GAS_LIMIT: Item<u64> = Item::new("hook_gas_limit");

/// Every live account, with the deposit that was paid for it.
pub const DEPOSITS: Map<&Addr, Vec<Coin>> = Map::new("accounts");

/// The account that was pruned last.
pub const SWEEP_CURSOR: Item<Addr> = Item::new("sweep_cursor");

#[cw_serde]
pub struct Creation {
    pub account_code_id: u64,
    pub min_deposit: Vec<Coin>,
}
