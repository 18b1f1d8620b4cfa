use subkey_api::Refusal;

use crate::TxHash;

/// The text may come from the node, so escape it before it reaches a terminal.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    #[error("the node's address is not an http or https address")]
    BadUrl,
    #[error("{0}")]
    BadInput(&'static str),
    /// No connection was made, so nothing has reached it.
    #[error("the node at {url} is down or cannot be reached: {cause}")]
    Down { url: String, cause: String },
    #[error("the node at {url} is too slow: it gave no answer in {seconds} seconds")]
    Slow { url: String, seconds: u64 },
    #[error("the node at {url} broke off its answer: {cause}")]
    Broken { url: String, cause: String },
    #[error("{url} does not answer as a CometBFT RPC does, which is often on port 26657: {cause}")]
    NotANode { url: String, cause: String },
    #[error("the node has pruned that, so ask an archive node: {0}")]
    Pruned(String),
    #[error("the node keeps no transaction index, so ask one that does")]
    NoIndex,
    /// The node would not serve the call, such as with a full mempool.
    #[error("the node declined: {0}")]
    Declined(String),
    #[error("an answer cannot be read: {0}")]
    Unreadable(String),
    /// The chain ran a query or a transaction, and said no.
    #[error("{}", .0.log)]
    Rejected(Rejection),
    /// It may or may not be in a block.
    #[error("the outcome of transaction {hash} is not known: {cause}")]
    Unconfirmed { hash: TxHash, cause: Box<Error> },
    #[error("it is in no block after {0} seconds")]
    NotIncluded(u64),
}

impl Error {
    pub(crate) fn unreadable(cause: impl ToString) -> Self {
        Self::Unreadable(cause.to_string())
    }
}

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Rejection {
    pub log: String,
    pub codespace: String,
    pub code: u32,
    /// Set if the transaction is in a block, where it has paid its fee.
    pub in_block: Option<TxHash>,
}

impl Rejection {
    /// The position of the message that failed. The SDK writes it first, before any contract's text.
    pub fn message_index(&self) -> Option<usize> {
        let rest = self.own_words().strip_prefix("failed to execute message; message index: ")?;
        rest.split_once(':')?.0.parse().ok()
    }

    /// The sequence that the chain wanted, if the transaction had another.
    pub fn expected_sequence(&self) -> Option<u64> {
        let rest = self.own_words().strip_prefix("account sequence mismatch, expected ")?;
        rest.split_once(',')?.0.parse().ok()
    }

    fn own_words(&self) -> &str {
        self.log.strip_prefix("rpc error: code = Unknown desc = ").unwrap_or(&self.log)
    }

    /// The Subkey refusal that the chain has wrapped in its own text, if there is one.
    pub fn refusal(&self) -> Option<Refusal> {
        // What follows is the SDK's own name for the error, which can be `unauthorized` too.
        let wrapped = [": execute wasm contract failed", ": query wasm contract failed"];
        let end = wrapped.iter().filter_map(|end| self.log.find(end)).min();
        let mut rest = self.log.get(..end.or_else(|| self.log.rfind(": "))?)?;
        loop {
            let (part, after) = rest.split_once(": ")?;
            if let Ok(code) = serde_json::from_value(part.into()) {
                return Some(Refusal::new(code, after));
            }
            rest = after;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn rejection(log: &str) -> Rejection {
        Rejection { log: log.into(), codespace: "wasm".into(), code: 5, in_block: None }
    }

    fn refusal(log: &str) -> Option<String> {
        rejection(log).refusal().map(|it| it.to_string())
    }

    #[test]
    fn a_contracts_text_names_neither_another_message_nor_a_sequence() {
        let mismatch = "account sequence mismatch, expected 7, got 6: incorrect account sequence";
        let blame = "failed to execute message; message index: ";
        let forged = rejection(&format!("{blame}3: {blame}0: {mismatch}"));
        assert_eq!((forged.message_index(), forged.expected_sequence()), (Some(3), None));
        assert_eq!(rejection(&format!("out of gas: {blame}0: x")).message_index(), None);
        assert_eq!(rejection(mismatch).expected_sequence(), Some(7));
    }

    #[test]
    fn a_refusal_is_found_inside_the_chains_text_and_the_sdks_own_names_are_none() {
        let log = "failed to execute message; message index: 0: route_denied: no route: none fits: \
                   execute wasm contract failed [wasmd/keeper.go:4] with gas used: '9': unknown request";
        assert_eq!(refusal(log).unwrap(), "route_denied: no route: none fits");
        assert_eq!(refusal("signature verification failed: unauthorized"), None);
        assert_eq!(refusal(""), None);
    }
}
