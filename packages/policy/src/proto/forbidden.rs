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

pub(crate) fn is_forbidden(type_url: &str) -> bool {
    MODULES.iter().chain(&WORDS).any(|part| type_url.contains(part))
}

/// Of those messages, the ones that only revoke a right, or reach what the sender itself owns: a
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
