use cosmwasm_schema::cw_serde;
use cosmwasm_std::{Binary, Coin, CosmosMsg};

use crate::{Credential, Permission, Proof};

#[cw_serde]
#[serde(deny_unknown_fields)]
#[schemaifier(mute_warnings)]
pub enum ExecuteMsg {
    /// Sends messages as the account, all or none. This is cw1's `execute`.
    Execute {
        msgs: Vec<CosmosMsg>,
    },
    /// Sends messages as the bound wallet, through its authz grants to the account. They pass the
    /// same routes and draw on the same allowance.
    ExecuteAsWallet {
        msgs: Vec<CosmosMsg>,
    },
    /// Runs a signed request, and pays its fee to the sender. Open to anyone.
    Relay {
        /// The JSON that was signed.
        request: Binary,
        proof: Proof,
    },
    /// Adds a key under the next number. Numbers are never used again.
    AddSubKey(NewSubKey),
    /// Replaces a key's permission and keeps what it has spent.
    EditSubKeyPermission {
        sub_key_number: u64,
        permission: Permission,
    },
    /// Replaces a key's credential and keeps its number, permission and what it has spent.
    SwapSubKey {
        sub_key_number: u64,
        credential: Credential,
    },
    /// Deletes a key and its descendants. A parent can always delete its child, and any key itself.
    DeleteSubKey {
        sub_key_number: u64,
        /// Allows deleting the last full-access key, after which nobody can manage the account.
        #[serde(default)]
        allow_lockout: bool,
    },
    /// Deletes every limited key, at the same cost however many there are.
    RevokeLimitedKeys {},
    /// Moves all of a key's nonces far ahead, which voids what it has signed and not yet sent.
    /// Any key can void its own, which is the default; a full-access key can void any key's.
    VoidRequests {
        sub_key_number: Option<u64>,
    },
    /// Sets coins of the account aside for one gas key's fees.
    TransferToGasKey {
        sub_key_number: u64,
        amount: Vec<Coin>,
    },
    /// Frees coins that were set aside.
    WithdrawFromGasKey {
        sub_key_number: u64,
        amount: Vec<Coin>,
    },
    /// Makes `credential` the account's only key, with full access, and deletes all others.
    HandOver {
        credential: Credential,
    },
    /// From a guardian. Replaces its earlier proposal, and starts its delay again.
    ProposeRecovery {
        credential: Credential,
    },
    /// From a full-access key. `sub_key_number` is the guardian's.
    CancelRecovery {
        sub_key_number: u64,
    },
    /// Adds the key that this guardian proposed, once the delay has passed. Open to anyone.
    CompleteRecovery {
        sub_key_number: u64,
    },
    /// Lets keys sign ordinary transactions, on chains whose ante handler asks the account.
    SetAnteHook {
        enabled: bool,
    },
    /// Lets keys act for one existing wallet, once that wallet consents. Replaces an earlier one.
    BindWallet {
        address: String,
    },
    UnbindWallet {},
    /// Ends the account for good, and sends its deposit and the named assets to `refund_address`.
    DestroySubKeyAccount {
        refund_address: String,
        /// Bank denoms, or `cw20:<address>`.
        #[serde(default)]
        denoms: Vec<String>,
    },
    /// Sends a destroyed account's balance of these assets to its refund address. Open to anyone.
    Sweep {
        denoms: Vec<String>,
    },
    /// Deletes up to `limit` released entries and remains of deleted keys. Open to anyone.
    Prune {
        limit: Option<u32>,
    },
    /// Sent by the account to itself alone, to make a relayed batch fail as one.
    RunBatch {
        msgs: Vec<CosmosMsg>,
    },
    /// From a destroyed account's refund address: sends messages as the account, to fetch what a
    /// sweep cannot, such as an NFT.
    Salvage {
        msgs: Vec<CosmosMsg>,
    },
}

#[cw_serde]
#[serde(deny_unknown_fields)]
#[schemaifier(mute_warnings)]
pub struct NewSubKey {
    pub credential: Credential,
    pub label: Option<String>,
    pub permission: Permission,
    /// How many independent nonces the key has: 1 by default, 1,024 at most.
    pub lanes: Option<u32>,
    /// A gas key pays fees from its prepaid balance alone.
    #[serde(default)]
    pub gas_key: bool,
}
