//! What the account checks of a key besides its credential and its rules.

use anyhow::{Result, anyhow};
use cosmwasm_std::testing::{message_info, mock_dependencies, mock_env};
use subkey_account::contract::{execute, instantiate};
use subkey_api::account::{ExecuteMsg, InstantiateMsg, NewSubKey};
use subkey_api::{Credential, Permission};

/// Judges a label, a number of lanes and a guardian's delay, by giving them to a key of an account
/// in memory. Those rules are private to the contract.
pub fn key_settings(label: Option<&str>, lanes: Option<u32>, delay: Option<u64>) -> Result<()> {
    let mut deps = mock_dependencies();
    let [owner, holder] = ["owner", "holder"].map(|name| deps.api.addr_make(name));
    let info = message_info(&owner, &[]);
    let creation = InstantiateMsg { master: Credential::Address(owner.into()), registry: None };
    let key = NewSubKey {
        credential: Credential::Address(holder.into()),
        label: label.map(str::to_owned),
        permission: delay.map_or(Permission::FullAccess {}, |delay_seconds| Permission::Guardian {
            delay_seconds,
        }),
        lanes,
        gas_key: false,
    };
    instantiate(deps.as_mut(), mock_env(), info.clone(), creation)
        .and_then(|_| execute(deps.as_mut(), mock_env(), info, ExecuteMsg::AddSubKey(key)))
        .map(drop)
        .map_err(|refusal| anyhow!(refusal.message))
}
