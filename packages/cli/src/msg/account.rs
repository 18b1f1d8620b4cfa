//! Messages that manage an account.

use anyhow::Result;
use subkey_api::account::{ExecuteMsg, NewSubKey};
use subkey_explain::Offline;
use subkey_policy::check_asset;

use crate::flags::{Coins, CredentialFlags, PermissionFlags, bank_coins};

#[derive(clap::Subcommand)]
pub enum Command {
    /// Add a key
    #[command(after_help = "Examples:
  subkey msg add --address $PHONE --route bank --daily 100uatom --expires 30d
  subkey msg add --address $PHONE --preset pay --recipient $BOB --daily 100uatom
  subkey msg add --credential bot.json --route wasm,contract=$GAME,method=play --gas-key
  subkey msg add --threshold 2 --member ann.json --member ben.json --guardian 7d")]
    Add(NewKey),
    /// Replace the whole of a key's permission; what it has spent still counts
    #[command(
        after_help = "Example:\n  subkey msg edit 1 --route bank --daily 50uatom --expires 7d"
    )]
    Edit {
        key: u64,
        #[command(flatten)]
        permission: PermissionFlags,
    },
    /// Replace a key's credential
    #[command(after_help = "Example:\n  subkey msg swap 1 --credential bot.json")]
    Swap {
        key: u64,
        #[command(flatten)]
        credential: CredentialFlags,
    },
    /// Delete a key
    Delete {
        key: u64,
        /// Even if it is the last full-access key
        #[arg(long)]
        allow_lockout: bool,
    },
    /// Delete every limited key
    Revoke,
    /// Cancel what a key has signed and not yet sent
    Void {
        /// [default: the key that sends this]
        key: Option<u64>,
    },
    /// Set coins aside for a gas key's fees
    #[command(after_help = "Example:\n  subkey msg fund-gas-key 2 5000uatom")]
    FundGasKey {
        key: u64,
        #[arg(value_parser = bank_coins)]
        coins: Coins,
    },
    /// Free coins that were set aside for a gas key
    WithdrawGasKey {
        key: u64,
        #[arg(value_parser = bank_coins)]
        coins: Coins,
    },
    /// Make one credential the only key
    HandOver(CredentialFlags),
    /// From a guardian: propose a new full-access key
    ProposeRecovery(CredentialFlags),
    /// Drop a guardian's proposal
    CancelRecovery { guardian_key: u64 },
    /// From anyone, after the delay: add the key that a guardian proposed
    CompleteRecovery { guardian_key: u64 },
    /// Let keys sign ordinary transactions, on chains that ask the account
    AnteHook {
        #[arg(value_parser = ["on", "off"])]
        state: String,
    },
    /// Let keys act for an existing wallet, once it consents
    BindWallet { address: String },
    /// Stop keys from acting for the wallet
    UnbindWallet,
    /// End the account, and send out its deposit and the named assets
    #[command(after_help = "Example:\n  subkey msg destroy --refund-to $ALICE uatom ustake")]
    Destroy {
        #[arg(long, value_name = "ADDRESS")]
        refund_to: String,
        /// Bank denoms, or cw20:ADDRESS
        #[arg(value_delimiter = ',')]
        denoms: Vec<String>,
    },
    /// From anyone: send a destroyed account's assets to its refund address
    Sweep {
        /// Bank denoms, or cw20:ADDRESS
        #[arg(required = true, value_delimiter = ',')]
        denoms: Vec<String>,
    },
    /// From anyone: delete records that no longer count
    Prune {
        /// How many at most
        #[arg(long)]
        limit: Option<u32>,
    },
}

#[derive(clap::Args)]
pub struct NewKey {
    /// A name for the key, which anyone can read on the chain
    #[arg(long)]
    label: Option<String>,
    /// How many independent nonces it has [default: 1]
    #[arg(long)]
    lanes: Option<u32>,
    /// Pay its fees from a prepaid balance alone
    #[arg(long)]
    gas_key: bool,
    #[command(flatten)]
    credential: Box<CredentialFlags>,
    #[command(flatten)]
    pub permission: PermissionFlags,
}

impl NewKey {
    pub fn message(self, chain: &Offline) -> Result<ExecuteMsg> {
        let Self { label, lanes, gas_key, credential, permission } = self;
        let (credential, permission) = (credential.required(chain)?, permission.read(chain)?);
        Ok(ExecuteMsg::AddSubKey(NewSubKey { credential, label, permission, lanes, gas_key }))
    }
}

impl Command {
    pub fn message(self, chain: &Offline) -> Result<ExecuteMsg> {
        Ok(match self {
            Self::Add(new) => new.message(chain)?,
            Self::Edit { key, permission } => ExecuteMsg::EditSubKeyPermission {
                sub_key_number: key,
                permission: permission.read(chain)?,
            },
            Self::Swap { key, credential } => ExecuteMsg::SwapSubKey {
                sub_key_number: key,
                credential: credential.required(chain)?,
            },
            Self::Delete { key, allow_lockout } => {
                ExecuteMsg::DeleteSubKey { sub_key_number: key, allow_lockout }
            }
            Self::Revoke => ExecuteMsg::RevokeLimitedKeys {},
            Self::Void { key } => ExecuteMsg::VoidRequests { sub_key_number: key },
            Self::FundGasKey { key, coins } => {
                ExecuteMsg::TransferToGasKey { sub_key_number: key, amount: coins.0 }
            }
            Self::WithdrawGasKey { key, coins } => {
                ExecuteMsg::WithdrawFromGasKey { sub_key_number: key, amount: coins.0 }
            }
            Self::HandOver(to) => ExecuteMsg::HandOver { credential: to.required(chain)? },
            Self::ProposeRecovery(to) => {
                ExecuteMsg::ProposeRecovery { credential: to.required(chain)? }
            }
            Self::CancelRecovery { guardian_key } => {
                ExecuteMsg::CancelRecovery { sub_key_number: guardian_key }
            }
            Self::CompleteRecovery { guardian_key } => {
                ExecuteMsg::CompleteRecovery { sub_key_number: guardian_key }
            }
            Self::AnteHook { state } => ExecuteMsg::SetAnteHook { enabled: state == "on" },
            Self::BindWallet { address } => {
                ExecuteMsg::BindWallet { address: chain.address(&address)? }
            }
            Self::UnbindWallet => ExecuteMsg::UnbindWallet {},
            Self::Destroy { refund_to, denoms } => ExecuteMsg::DestroySubKeyAccount {
                refund_address: chain.address(&refund_to)?,
                denoms: asset_names(chain, &denoms)?,
            },
            Self::Sweep { denoms } => ExecuteMsg::Sweep { denoms: asset_names(chain, &denoms)? },
            Self::Prune { limit } => ExecuteMsg::Prune { limit },
        })
    }
}

fn asset_names(chain: &Offline, denoms: &[String]) -> Result<Vec<String>> {
    let names = denoms.iter().map(|denom| denom.trim()).filter(|denom| !denom.is_empty());
    names.map(|denom| Ok(chain.judge(check_asset(chain, denom))?.into_denom())).collect()
}
