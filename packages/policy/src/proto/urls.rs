//! The type URL of every message that has a route.

use subkey_api::{Condition, Route, Rule, StakingAction};

pub const SEND: &str = "/cosmos.bank.v1beta1.MsgSend";
pub const MULTI_SEND: &str = "/cosmos.bank.v1beta1.MsgMultiSend";
pub const DELEGATE: &str = "/cosmos.staking.v1beta1.MsgDelegate";
pub const UNDELEGATE: &str = "/cosmos.staking.v1beta1.MsgUndelegate";
pub const BEGIN_REDELEGATE: &str = "/cosmos.staking.v1beta1.MsgBeginRedelegate";
pub const WITHDRAW_DELEGATOR_REWARD: &str =
    "/cosmos.distribution.v1beta1.MsgWithdrawDelegatorReward";
pub const WITHDRAW_COMMISSION: &str = "/cosmos.distribution.v1beta1.MsgWithdrawValidatorCommission";
pub const FUND_COMMUNITY_POOL: &str = "/cosmos.distribution.v1beta1.MsgFundCommunityPool";
pub const FUND_PROTOCOL_POOL: &str = "/cosmos.protocolpool.v1.MsgFundCommunityPool";
pub const VOTE: &str = "/cosmos.gov.v1.MsgVote";
pub const OLD_VOTE: &str = "/cosmos.gov.v1beta1.MsgVote";
pub const VOTE_WEIGHTED: &str = "/cosmos.gov.v1.MsgVoteWeighted";
pub const OLD_VOTE_WEIGHTED: &str = "/cosmos.gov.v1beta1.MsgVoteWeighted";
pub const DEPOSIT: &str = "/cosmos.gov.v1.MsgDeposit";
pub const OLD_DEPOSIT: &str = "/cosmos.gov.v1beta1.MsgDeposit";
pub const UNJAIL: &str = "/cosmos.slashing.v1beta1.MsgUnjail";
pub const VERIFY_INVARIANT: &str = "/cosmos.crisis.v1beta1.MsgVerifyInvariant";
pub const TRANSFER: &str = "/ibc.applications.transfer.v1.MsgTransfer";
pub const NEUTRON_TRANSFER: &str = "/neutron.transfer.MsgTransfer";
pub const EXECUTE_CONTRACT: &str = "/cosmwasm.wasm.v1.MsgExecuteContract";

/// The messages that `route` can send for a wallet, which are the grants that the wallet has to make.
/// There are none for `unmetered`, `auth`, and a `message` route with no required `sender` rule.
pub fn wallet_grants(route: &Route) -> Vec<&str> {
    match route {
        Route::Message { type_url, rules } if names_its_sender(rules) => vec![type_url],
        Route::Ibc { .. } | Route::Transfer { .. } => vec![TRANSFER, NEUTRON_TRANSFER],
        route => type_urls(route),
    }
}

/// For a message with no route: whether its module holds stake or rewards. Chains add such modules,
/// so the list cannot be complete.
pub(crate) fn may_pay_rewards(type_url: &str) -> bool {
    const MODULES: [&str; 5] =
        [".staking.", ".distribution.", ".liquid.", ".superfluid.", ".valsetpref."];
    MODULES.iter().any(|module| type_url.contains(module))
}

pub(crate) fn names_its_sender(rules: &[Rule]) -> bool {
    rules.iter().any(|rule| matches!(rule.is, Condition::Sender {}) && !rule.optional)
}

/// As [`wallet_grants`], without the type that a `message` route names, or one that is a single
/// chain's own.
pub fn type_urls(route: &Route) -> Vec<&'static str> {
    match route {
        Route::Bank { .. } => vec![SEND, MULTI_SEND],
        Route::Staking { actions, .. } => [
            (StakingAction::Delegate, DELEGATE),
            (StakingAction::Undelegate, UNDELEGATE),
            (StakingAction::Redelegate, BEGIN_REDELEGATE),
        ]
        .into_iter()
        .filter(|(action, _)| actions.as_ref().is_none_or(|actions| actions.contains(action)))
        .map(|(_, url)| url)
        .collect(),
        Route::Distr {} => vec![WITHDRAW_DELEGATOR_REWARD, FUND_COMMUNITY_POOL, FUND_PROTOCOL_POOL],
        Route::Gov {} => {
            vec![VOTE, VOTE_WEIGHTED, DEPOSIT, OLD_VOTE, OLD_VOTE_WEIGHTED, OLD_DEPOSIT]
        }
        Route::Slashing {} => vec![UNJAIL],
        Route::Crisis { .. } => vec![VERIFY_INVARIANT],
        Route::Rewards { .. } => vec![WITHDRAW_DELEGATOR_REWARD, WITHDRAW_COMMISSION],
        Route::Ibc { .. } | Route::Transfer { .. } => vec![TRANSFER],
        Route::Wasm { .. } | Route::Call { .. } => vec![EXECUTE_CONTRACT],
        Route::Unmetered { .. } | Route::Auth {} | Route::Message { .. } => Vec::new(),
    }
}
