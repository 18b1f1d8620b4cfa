//! Protobuf messages that not even an `unmetered` route can name, because they hand out rights,
//! call contracts or wrap other messages.

/// Modules of which every message is out of reach, by a part of their package name.
const MODULES: [&str; 12] = [
    ".authz.",
    ".feegrant.",
    ".group.",
    ".accounts.",
    ".circuit.",
    ".wasm.",
    ".wasmx.",
    ".smartaccount.",
    "abstractaccount.",
    ".interchain_accounts.",
    ".interchaintxs.",
    ".auction.v1.MsgAuctionBid",
];

/// Words that mark such a message in a module that is not known here.
const WORDS: [&str; 14] = [
    "Admin",
    "Authenticator",
    "Authz",
    "Contract",
    "EthereumTx",
    "Exec",
    "Grant",
    "Migrate",
    "Proposal",
    "ReceiverAddress",
    "SendTx",
    "SubmitTx",
    "Sudo",
    "WithdrawAddress",
];

/// Parts of the names of such messages that cannot use or pass on an authz grant.
#[rustfmt::skip]
const WITHOUT_GRANTS: [&str; 24] = [
    // Control of a token, a feed, a client or a login.
    "SendHook", "ActorRoles", "Namespace", "MsgCreateTokenPair", ".ocr.v1beta1.MsgCreateFeed",
    ".ocr.v1beta1.MsgUpdateFeed", "MsgUpdateClientConfig", "MsgCreateAudience", "MsgUpdateAudience",
    // A validator's duties, and a consumer chain.
    "MsgSetOrchestrator", "MsgAssignConsumerKey", ".provider.v1.MsgOptIn", "MsgUpdateConsumer",
    // Later income.
    "MsgRegisterFeeShare", "MsgUpdateFeeShare", "Payee", "MsgSetDeveloperAccount",
    "MsgTransferTokenizeShareRecord",
    // A call to a contract, now or later.
    "CosmWasmPool", "MsgEmitIBCAck", "MsgResubmitFailure", ".cron.MsgAddSchedule",
    ".cwhooks.v1.MsgRegister", "MsgRequestCallback",
];

fn has_any(type_url: &str, parts: &[&str]) -> bool {
    parts.iter().any(|part| type_url.contains(part))
}

pub(crate) fn is_forbidden(type_url: &str) -> bool {
    may_wrap_or_grant(type_url) || has_any(type_url, &WITHOUT_GRANTS)
}

pub(crate) fn may_wrap_or_grant(type_url: &str) -> bool {
    has_any(type_url, &MODULES) || has_any(type_url, &WORDS)
}

/// Of the last kind, the messages that only revoke a right, or reach what the sender itself owns: a
/// token's admin right, and an account on another chain.
pub(crate) fn is_about_own_rights(type_url: &str) -> bool {
    const NAMES: [&str; 6] = [
        "/cosmos.authz.v1beta1.MsgRevoke",
        "/cosmos.feegrant.v1beta1.MsgRevokeAllowance",
        "/osmosis.smartaccount.v1beta1.MsgRemoveAuthenticator",
        "/osmosis.tokenfactory.v1beta1.MsgChangeAdmin",
        "/injective.tokenfactory.v1beta1.MsgChangeAdmin",
        "/ibc.applications.interchain_accounts.controller.v1.MsgSendTx",
    ];
    NAMES.contains(&type_url)
}
