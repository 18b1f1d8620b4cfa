//! What kind of request a message is. `subkey_policy::classify` goes on to read each message of a
//! batch.

use cosmwasm_std::CosmosMsg;
use subkey_api::{
    Permission,
    account::{ExecuteMsg, NewSubKey},
};

/// What a key must be or have in order to send a message.
#[derive(Clone, Copy)]
pub enum Need<'a> {
    AnyKey,
    /// As `AnyKey`, and also before the key has started to work.
    OwnRequests,
    Routes(&'a [CosmosMsg]),
    /// Full access, or the `auth` route and being the parent of this key, if it is not a new one.
    Parenthood(Option<u64>),
    /// Full access, or being this key or its parent. No route, cap or date stands in the way.
    Removal(u64),
    FullAccess,
    Guardian,
    NoKey,
}

/// What key `by` needs for `msg`.
pub fn need(by: u64, msg: &ExecuteMsg) -> Need<'_> {
    match msg {
        ExecuteMsg::Execute { msgs } | ExecuteMsg::ExecuteAsWallet { msgs } => Need::Routes(msgs),
        ExecuteMsg::Prune { .. }
        | ExecuteMsg::Sweep { .. }
        | ExecuteMsg::CompleteRecovery { .. } => Need::AnyKey,
        ExecuteMsg::VoidRequests { sub_key_number: whose }
            if whose.is_none_or(|number| number == by) =>
        {
            Need::OwnRequests
        }
        ExecuteMsg::AddSubKey(NewSubKey {
            permission: Permission::Limited(_),
            gas_key: false,
            ..
        }) => Need::Parenthood(None),
        ExecuteMsg::EditSubKeyPermission { sub_key_number, permission: Permission::Limited(_) } => {
            Need::Parenthood(Some(*sub_key_number))
        }
        ExecuteMsg::DeleteSubKey { sub_key_number, .. } => Need::Removal(*sub_key_number),
        ExecuteMsg::AddSubKey(_)
        | ExecuteMsg::EditSubKeyPermission { .. }
        | ExecuteMsg::SwapSubKey { .. }
        | ExecuteMsg::RevokeLimitedKeys {}
        | ExecuteMsg::VoidRequests { .. }
        | ExecuteMsg::TransferToGasKey { .. }
        | ExecuteMsg::WithdrawFromGasKey { .. }
        | ExecuteMsg::SetAnteHook { .. }
        | ExecuteMsg::BindWallet { .. }
        | ExecuteMsg::UnbindWallet {}
        | ExecuteMsg::HandOver { .. }
        | ExecuteMsg::CancelRecovery { .. }
        | ExecuteMsg::DestroySubKeyAccount { .. } => Need::FullAccess,
        ExecuteMsg::ProposeRecovery { .. } => Need::Guardian,
        ExecuteMsg::Relay { .. } | ExecuteMsg::RunBatch { .. } | ExecuteMsg::Salvage { .. } => {
            Need::NoKey
        }
    }
}
