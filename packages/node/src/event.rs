//! Events, and what can be learned from them although any contract can write some.

use cosmwasm_std::{Coin, Coins};
use subkey_api::account::{ChainEvent, Relayed};

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Event {
    pub kind: String,
    pub attributes: Vec<(String, String)>,
}

impl Event {
    /// The first value of `key`. The chain writes a contract's address first, and lets no contract
    /// write that key.
    pub fn get(&self, key: &str) -> Option<&str> {
        self.attributes.iter().find(|(name, _)| name == key).map(|(_, value)| value.as_str())
    }

    pub fn is_from(&self, contract: &str) -> bool {
        self.kind.starts_with("wasm") && self.get("_contract_address") == Some(contract)
    }

    /// The events of one message of a transaction. The SDK adds `msg_index` after all that a contract
    /// wrote.
    pub fn of_message(events: &[Self], index: usize) -> &[Self] {
        let index = index.to_string();
        let is_its = |event: &Self| {
            event
                .attributes
                .last()
                .is_some_and(|(key, value)| key == "msg_index" && *value == index)
        };
        let span = events.iter().position(is_its).zip(events.iter().rposition(is_its));
        span.and_then(|(first, last)| events.get(first..=last)).unwrap_or_default()
    }

    /// What the bank paid to `receiver`. A contract's own events have kinds that start with `wasm`.
    pub fn received(events: &[Self], receiver: &str) -> Vec<Coin> {
        let is_paid =
            |it: &&Self| it.kind == "coin_received" && it.get("receiver") == Some(receiver);
        let amounts = events.iter().filter(is_paid).filter_map(|it| it.get("amount"));
        amounts.filter_map(|it| it.parse::<Coins>().ok()).flatten().collect()
    }

    /// Why a relayed request failed, from the events of the message that relayed it to `account`.
    /// The contracts that it runs can relay other requests, whose failures are not its own.
    pub fn request_failure<'a>(events: &'a [Self], account: &str) -> Option<&'a str> {
        Relayed::all(events).iter().find(|request| request.account == account)?.error()
    }
}

impl ChainEvent for Event {
    fn kind(&self) -> &str {
        &self.kind
    }

    fn first(&self, key: &str) -> Option<&str> {
        self.get(key)
    }
}

#[cfg(test)]
mod tests {
    use subkey_api::account::REQUEST_FAILED;

    use super::*;

    fn event(kind: &str, contract: &str, attributes: &[(&str, &str)]) -> Event {
        let all = [("_contract_address", contract)].into_iter().chain(attributes.iter().copied());
        Event { kind: kind.into(), attributes: all.map(|(k, v)| (k.into(), v.into())).collect() }
    }

    #[test]
    fn only_the_accounts_own_failure_of_this_request_counts() {
        let events = |letter| match letter {
            'r' => event("wasm", "ours", &[("nonce", "1")]),
            's' => event("wasm", "ours", &[("sponsor", "it"), ("nonce", "1")]),
            'x' => event("execute", "ours", &[]),
            '<' => event("reply", "ours", &[]),
            'p' => event("wasm-sponsor_paid", "ours", &[]),
            'l' => event("wasm-loss", "ours", &[]),
            'f' => event("wasm", "ours", &[("action", REQUEST_FAILED), ("error", "why")]),
            _ => event("wasm", "theirs", &[("action", REQUEST_FAILED), ("error", "forged")]),
        };
        for (story, expected) in [
            ("xr<f", Some("why")),
            ("xrl<fl", Some("why")),
            ("xr!", None),
            ("xrxr<f", None),
            ("xs<<f", Some("why")),
            ("xs<xr<f", None),
            ("xs<p<f", Some("why")),
            ("xsxr<p<f", Some("why")),
            ("xsxs<p<f<p<f", Some("why")),
            ("xsxr<f<p", None),
            ("xsxr<pxr<f", None),
            ("xsxr<pxs<p<f", None),
        ] {
            let events: Vec<_> = story.chars().map(events).collect();
            assert_eq!(Event::request_failure(&events, "ours"), expected, "{story}");
        }
    }

    #[test]
    fn a_contract_cannot_move_an_event_to_another_message_or_fake_a_payment() {
        let paid = [("receiver", "payer"), ("amount", "5uatom"), ("msg_index", "1")];
        let events = [
            event("wasm", "theirs", &[("msg_index", "1"), ("msg_index", "0")]),
            event("wasm-coin_received", "theirs", &paid),
            event("coin_received", "", &paid),
        ];
        assert_eq!([0, 1, 2].map(|index| Event::of_message(&events, index).len()), [1, 2, 0]);
        assert_eq!(Event::received(&events, "payer"), [Coin::new(5u8, "uatom")]);
    }
}
