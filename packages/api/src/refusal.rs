use std::fmt;

use cosmwasm_schema::cw_serde;
use cosmwasm_std::StdError;

/// Why a request was refused. Its text is `code: message`. A refusal changes nothing.
#[cw_serde]
#[derive(Eq)]
pub struct Refusal {
    pub code: Code,
    /// A sentence with the figures. Programs should match on `code` alone.
    pub message: String,
    /// The position in its batch of the message at fault.
    pub msg_index: Option<u32>,
}

#[cw_serde]
#[derive(Copy, Eq)]
#[non_exhaustive]
pub enum Code {
    /// The sender or key number is no key of this account.
    UnknownKey,
    /// The key is not valid yet, or has expired.
    KeyInactive,
    /// No route matches the message, or the key may not manage the account.
    RouteDenied,
    /// The daily allowance does not cover it, or does not list the asset.
    AllowanceExceeded,
    /// One of the key's `limits` does not cover it.
    LimitExceeded,
    /// The fee alone is more than the key's allowances, its prepaid balance or the account cover.
    FeeExceeded,
    /// The request would use coins that are set aside for gas keys.
    PrepaidReserved,
    /// The proof is wrong, or the request was signed for another chain or account.
    BadSignature,
    /// The nonce is not the lane's next, or the key has no such lane.
    BadNonce,
    RequestExpired,
    /// The sponsor turned the request down, or did not pay the relayer.
    SponsorRefused,
    /// No full-access key has turned the ante hooks on.
    HookDisabled,
    /// No wallet is bound, or its authz grant for a message is missing or has expired.
    GrantMissing,
    /// That guardian has proposed nothing, or its proposal is void or has lapsed.
    NoRecovery,
    /// The recovery's delay has not passed.
    RecoveryPending,
    /// The credential already belongs to a key.
    DuplicateKey,
    /// The account, or a tree of delegated keys, is full.
    TooManyKeys,
    /// The account would be left with no full-access key.
    LastFullAccessKey,
    /// The attached funds do not cover the registry's deposit.
    DepositRequired,
    AccountDestroyed,
    /// Only a destroyed account can be swept, be salvaged or have its deposit refunded.
    AccountActive,
    /// The same creator, master and salt have been used before.
    AccountExists,
    /// The registry has no such account.
    UnknownAccount,
    /// An account with delegated stake cannot be destroyed.
    StakeDelegated,
    /// The sender may not send this message, or is not the relayer that the request names.
    Unauthorized,
    /// The stored state is another contract's, or a later version's.
    BadMigration,
    InvalidInput,
    /// A query or a wallet's message failed, a record cannot be read, or a relayer left too little
    /// gas or call depth.
    ChainError,
    /// A source of a loss limit's prices failed, or gave a price that is zero or too old.
    PriceUnavailable,
}

/// Characters of a caller's text that a refusal repeats.
const MAX_QUOTED_CHARS: usize = 100;

impl Refusal {
    pub fn new(code: Code, message: impl Into<String>) -> Self {
        Self { code, message: message.into(), msg_index: None }
    }

    pub fn invalid(message: impl Into<String>) -> Self {
        Self::new(Code::InvalidInput, message)
    }

    /// A caller's text made fit for a message: short, printable and in quotes.
    pub fn quote(text: &str) -> String {
        let printable = |c: char| if c == ' ' || c.is_ascii_graphic() { c } else { '?' };
        let shown: String = text.chars().take(MAX_QUOTED_CHARS).map(printable).collect();
        let cut = if text.chars().nth(MAX_QUOTED_CHARS).is_some() { "..." } else { "" };
        format!("\"{shown}{cut}\"")
    }
}

impl fmt::Display for Code {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        serde::Serialize::serialize(self, f)
    }
}

impl fmt::Display for Refusal {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}: {}", self.code, self.message)
    }
}

impl std::error::Error for Refusal {}

impl From<StdError> for Refusal {
    fn from(error: StdError) -> Self {
        Self::new(Code::ChainError, error.to_string())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn text_starts_with_the_code() {
        let refusal = Refusal::new(Code::LastFullAccessKey, "key 0 is the last");
        assert_eq!(refusal.to_string(), "last_full_access_key: key 0 is the last");
    }

    #[test]
    fn quoted_text_is_short_and_printable() {
        assert_eq!(Refusal::quote("a\u{1b}[2J\nb"), "\"a?[2J?b\"");
        assert_eq!(Refusal::quote(&"é".repeat(101)), format!("\"{}...\"", "?".repeat(100)));
    }
}
