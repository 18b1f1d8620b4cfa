//! The TypeScript client is held to the same stories. Each letter is an event, and each `r` or `s`
//! begins a request, whose nonce is the number of those before it.

use std::collections::BTreeMap;

use cosmwasm_std::Event;
use serde::Deserialize;
use subkey_api::account::Relayed;

#[derive(Deserialize)]
struct Stories {
    events: BTreeMap<char, (String, String, BTreeMap<String, String>)>,
    stories: BTreeMap<String, Vec<String>>,
}

#[test]
fn a_failure_is_that_of_the_request_whose_messages_were_running() {
    let file: Stories = serde_json::from_str(include_str!("outcomes.json")).unwrap();
    for (story, expected) in &file.stories {
        let mut nonces = 0..;
        let event = |letter| {
            let (kind, contract, attributes) = &file.events[&letter];
            let nonce = "rs".contains(letter).then(|| nonces.next()).flatten();
            Event::new(kind)
                .add_attributes([cosmwasm_std::Attribute {
                    key: "_contract_address".into(),
                    value: contract.clone(),
                }])
                .add_attributes(attributes)
                .add_attributes(nonce.map(|it: u8| ("nonce", it.to_string())))
        };
        let events: Vec<_> = story.chars().map(event).collect();
        let status = |request: Relayed| match request.error() {
            None => "done",
            Some("why") => "failed",
            Some(error) => panic!("{story}: {error}"),
        };
        assert_eq!(
            *expected,
            Vec::from_iter(Relayed::all(&events).into_iter().map(status)),
            "{story}"
        );
    }
}
