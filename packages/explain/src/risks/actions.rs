//! What one message does besides spending the coins that it names.

use subkey_api::StakingAction;
use subkey_policy::Action;

use super::routes::MEMO;
use crate::words::list;

pub fn beyond_spending(action: &Action) -> Option<String> {
    match action {
        Action::Stake { action: StakingAction::Undelegate, coins, .. } => {
            Some(format!("{} of stake is unbonded.", list(coins, "and")))
        }
        Action::Stake { action: StakingAction::Redelegate, coins, .. } => {
            Some(format!("{} of stake goes to another validator.", list(coins, "and")))
        }
        Action::Transfer { has_memo, .. } => has_memo.then(|| MEMO.into()),
        Action::VerifyInvariant => {
            Some("verifying an invariant costs a fee that the chain sets.".into())
        }
        Action::Stake { action: StakingAction::Delegate, .. }
        | Action::Send { .. }
        | Action::Burn { .. }
        | Action::ClaimRewards
        | Action::FundCommunityPool { .. }
        | Action::Vote
        | Action::Deposit { .. }
        | Action::Unjail
        | Action::ManageChild => None,
        // These have words of their own.
        Action::Call(_) | Action::Opaque { .. } => None,
    }
}
