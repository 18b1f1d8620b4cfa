use std::{fmt, slice};

use cosmwasm_std::Coin;
use subkey_api::{Refusal, StakingAction};

use crate::{Result, call::Call, check_coins, normalize_address};

/// What a message does, whether it came typed or as protobuf.
///
/// Addresses are in lower case. Coins are non-zero, one to a denom.
#[derive(Clone, Debug, PartialEq)]
pub enum Action {
    Send {
        recipients: Vec<String>,
        coins: Vec<Coin>,
    },
    Burn {
        coins: Vec<Coin>,
    },
    Stake {
        action: StakingAction,
        validators: Vec<String>,
        coins: Vec<Coin>,
    },
    ClaimRewards,
    FundCommunityPool {
        coins: Vec<Coin>,
    },
    Vote,
    Deposit {
        coins: Vec<Coin>,
    },
    Unjail,
    VerifyInvariant,
    Transfer {
        channel: String,
        recipient: String,
        has_memo: bool,
        coins: Vec<Coin>,
    },
    Call(Call),
    /// Adding, editing or deleting a child key.
    ManageChild,
    /// A protobuf message that the account cannot read.
    Opaque {
        type_url: String,
    },
}

/// What an [`Action`] leaves out, and a route with rules or a list needs.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Detail {
    Nothing,
    /// Whose rewards or commission the message claims.
    Validator(String),
    Memo(String),
}

impl Action {
    pub(crate) fn claim(validator: &str) -> (Self, Detail) {
        (Self::ClaimRewards, Detail::Validator(normalize_address(validator)))
    }

    pub(crate) fn stake(action: StakingAction, validators: &[&str], coin: &Coin) -> Result<Self> {
        Ok(Self::Stake {
            action,
            validators: validators.iter().copied().map(normalize_address).collect(),
            coins: check_coins(slice::from_ref(coin))?,
        })
    }

    pub(crate) fn transfer(
        channel: &str,
        recipient: &str,
        memo: &str,
        coin: &Coin,
    ) -> Result<(Self, Detail)> {
        let transfer = Self::Transfer {
            channel: channel.to_owned(),
            recipient: normalize_address(recipient),
            has_memo: !memo.is_empty(),
            coins: check_coins(slice::from_ref(coin))?,
        };
        Ok((transfer, Detail::Memo(memo.to_owned())))
    }

    /// Whether [`Self::coins_out`] is all that the message can take from the sender's bank balance.
    /// A called contract may call back, or use a grant.
    pub fn shows_all_outflows(&self) -> bool {
        !matches!(self, Self::Call(_) | Self::Opaque { .. } | Self::VerifyInvariant)
    }

    /// The bank coins that the message itself says leave the sender.
    pub fn coins_out(&self) -> &[Coin] {
        match self {
            Self::Send { coins, .. }
            | Self::Burn { coins }
            | Self::Stake { action: StakingAction::Delegate, coins, .. }
            | Self::FundCommunityPool { coins }
            | Self::Deposit { coins }
            | Self::Transfer { coins, .. } => coins,
            Self::Call(call) => &call.funds,
            Self::Stake {
                action: StakingAction::Undelegate | StakingAction::Redelegate, ..
            }
            | Self::ClaimRewards
            | Self::Vote
            | Self::Unjail
            | Self::ManageChild
            | Self::VerifyInvariant
            | Self::Opaque { .. } => &[],
        }
    }
}

impl fmt::Display for Action {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let quote = Refusal::quote;
        match self {
            Self::Send { recipients, .. } => {
                write!(f, "a send to {}", quote(&recipients.join(" ")))
            }
            Self::Burn { .. } => f.write_str("a burn"),
            Self::Stake { action, validators, .. } => {
                write!(f, "{action} with {}", quote(&validators.join(" ")))
            }
            Self::ClaimRewards => f.write_str("claiming rewards"),
            Self::FundCommunityPool { .. } => f.write_str("funding the community pool"),
            Self::Vote => f.write_str("a vote"),
            Self::Deposit { .. } => f.write_str("a governance deposit"),
            Self::ManageChild => f.write_str("managing keys"),
            Self::Unjail => f.write_str("unjailing"),
            Self::VerifyInvariant => f.write_str("verifying an invariant"),
            Self::Transfer { channel, recipient, has_memo, .. } => {
                let memo = if *has_memo { " with a memo" } else { "" };
                write!(f, "a transfer over {} to {}{memo}", quote(channel), quote(recipient))
            }
            Self::Call(call) => {
                write!(f, "calling {} on {}", quote(&call.method), quote(&call.contract))
            }
            Self::Opaque { type_url } => write!(f, "the message type {}", quote(type_url)),
        }
    }
}
