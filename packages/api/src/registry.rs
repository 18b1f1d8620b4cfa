//! The registry's messages and answers.

use cosmwasm_schema::{QueryResponses, cw_serde};
use cosmwasm_std::{
    Addr, Binary, CanonicalAddr, Coin, Instantiate2AddressError, instantiate2_address, to_json_vec,
};
use sha2::{Digest, Sha256};

use crate::{Credential, Refusal, bounds::MAX_SALT_BYTES};

/// Keys in one account, the master key included, unless a registry says otherwise.
pub const DEFAULT_SUB_KEY_LIMIT: u32 = 30;

/// The registry keeps its key limit under this storage key as a JSON number. Accounts read it with
/// a raw query, which spares them the 60,000 gas of loading the registry.
pub const SUB_KEY_LIMIT_KEY: &str = "sub_key_limit";

/// The salt that the registry gives to instantiate2.
///
/// It covers the creator and the master, so nobody else can take a predicted address, and funds
/// sent there early end up under the expected key.
pub fn instantiate2_salt(
    creator: &str,
    master: &Credential,
    salt: &[u8],
) -> Result<Vec<u8>, Refusal> {
    if salt.len() > MAX_SALT_BYTES {
        return Err(Refusal::invalid(format!("a salt has {MAX_SALT_BYTES} bytes at most")));
    }
    Ok(Sha256::digest(to_json_vec(&(creator, master, Binary::from(salt)))?).to_vec())
}

#[cw_serde]
#[serde(deny_unknown_fields)]
#[schemaifier(mute_warnings)]
pub struct InstantiateMsg {
    /// Who may change the parameters. The sender by default.
    pub owner: Option<String>,
    pub account_code_id: u64,
    pub params: Option<ParamsUpdate>,
}

#[cw_serde]
pub struct MigrateMsg {}

/// An omitted parameter keeps its value.
#[cw_serde]
#[derive(Default)]
#[serde(deny_unknown_fields)]
#[schemaifier(mute_warnings)]
pub struct ParamsUpdate {
    pub sub_key_limit: Option<u32>,
    pub min_deposit: Option<Vec<Coin>>,
    /// The code of accounts created from now on. It changes every predicted address.
    pub account_code_id: Option<u64>,
    pub hook_gas_limit: Option<u64>,
}

#[cw_serde]
#[serde(deny_unknown_fields)]
#[schemaifier(mute_warnings)]
pub enum ExecuteMsg {
    /// Creates an account whose full-access key 0 is the sender. The deposit is taken from the
    /// attached funds, and the rest goes to the account.
    CreateSubKeyAccount {
        salt: Option<Binary>,
    },
    /// Creates an account whose full-access key 0 is `master`. The sender keeps no right in it.
    CreateSubKeyAccountWithoutPrivateKey {
        master: Credential,
        salt: Option<Binary>,
    },
    /// Sent by an account as it is destroyed.
    RefundDeposit {},
    /// Prunes the next `accounts` accounts in turn. Open to anyone.
    Prune {
        accounts: Option<u32>,
    },
    UpdateParams(ParamsUpdate),
    /// Offers ownership, or withdraws the offer if `owner` is omitted.
    ProposeOwner {
        owner: Option<String>,
    },
    AcceptOwnership {},
}

#[cw_serde]
#[derive(QueryResponses)]
#[serde(deny_unknown_fields)]
#[schemaifier(mute_warnings)]
pub enum QueryMsg {
    #[returns(Params)]
    Params {},
    #[returns(Ownership)]
    Ownership {},
    #[returns(RegisteredAccount)]
    Account { address: String },
    /// Live accounts in the order of their addresses.
    #[returns(AccountsResponse)]
    Accounts { start_after: Option<String>, limit: Option<u32> },
    /// The address that a creation would get. `master` is the creator by default.
    #[returns(AddressResponse)]
    PredictAddress { creator: String, master: Option<Credential>, salt: Option<Binary> },
}

#[cw_serde]
pub struct Params {
    /// Applies to the next add on every account, and removes no key.
    pub sub_key_limit: u32,
    pub min_deposit: Vec<Coin>,
    pub account_code_id: u64,
    /// The gas that the chain gives the block hook. Unset, it is 100,000 for Juno's form and
    /// 1,000,000 for the others.
    pub hook_gas_limit: Option<u64>,
}

#[cw_serde]
pub struct Ownership {
    pub owner: Addr,
    pub pending_owner: Option<Addr>,
}

#[cw_serde]
pub struct RegisteredAccount {
    pub address: Addr,
    /// What was paid at creation, which is what destruction refunds.
    pub deposit: Vec<Coin>,
}

#[cw_serde]
pub struct AccountsResponse {
    pub accounts: Vec<RegisteredAccount>,
}

/// Also the `data` of a creation.
#[cw_serde]
pub struct AddressResponse {
    pub address: Addr,
}

/// A contract's address has this many bytes on Injective, and 32 elsewhere.
const SHORT_ADDRESS_BYTES: usize = 20;

/// Where `registry` creates an account, given the result of [`instantiate2_salt`]. A chain with short
/// addresses cuts all of them alike, so the registry's own tells which kind this is.
pub fn account_address(
    checksum: &[u8],
    registry: &CanonicalAddr,
    salt: &[u8],
) -> Result<CanonicalAddr, Instantiate2AddressError> {
    let mut address = Vec::from(instantiate2_address(checksum, registry, salt)?);
    if registry.len() == SHORT_ADDRESS_BYTES {
        address.truncate(SHORT_ADDRESS_BYTES);
    }
    Ok(address.into())
}
