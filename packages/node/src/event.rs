//! Events, and what can be learned from them although any contract can write some.

use cosmwasm_std::{Coin, Coins};
use subkey_api::account::REQUEST_FAILED;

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
    ///
    /// Contracts that it runs can relay other requests to the same account, which can fail too. But a
    /// failure undoes the events of the request's own messages, and is the last thing to happen.
    pub fn request_failure<'a>(events: &'a [Self], account: &str) -> Option<&'a str> {
        let is_own = |event: &&Self| event.get("_contract_address") == Some(account);
        let is_request = |event: &Self| event.kind == "wasm" && event.get("nonce").is_some();
        let mut own = events.iter().filter(is_own).skip_while(|event| !is_request(event));
        let is_sponsored = own.next()?.get("sponsor").is_some();
        let rest: Vec<_> = own.collect();
        let place = rest.iter().rposition(|event| event.kind == "wasm")?;
        let (before, [last, after @ ..]) = rest.split_at(place) else { return None };

        // Nothing marks where the part of a sponsor that calls the account back ends. But its reply
        // comes after all that it relayed, and before this request's failure.
        let first = rest.iter().find(|event| !event.kind.starts_with("wasm"));
        let sponsor_called_back = is_sponsored && first.is_some_and(|it| it.kind != "reply");
        let is_reply = |event: &&Self| event.kind == "reply";
        let is_anothers = if sponsor_called_back {
            after.iter().any(is_reply) || !before.iter().rev().take(2).all(is_reply)
        } else {
            before.iter().any(|event| is_request(event))
        };
        let has_failed = last.get("action") == Some(REQUEST_FAILED) && !is_anothers;
        has_failed.then(|| last.get("error").unwrap_or_default())
    }
}

#[cfg(test)]
mod tests {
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
            ("xsxr<<f", Some("why")),
            ("xsxr<f<", None),
            ("xsxr<xr<f", None),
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
