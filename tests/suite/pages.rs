//! Every page fits a node's default query gas, whatever keys are stored.

use serde_json::{Value, json};
use subkey_api::bounds::*;
use subkey_auth::{Scheme, Signer};
use subkey_sim::addr;

use crate::support::*;

const QUERY_GAS: u64 = 3_000_000;

/// Nearly the largest permission, of characters that take six bytes each in JSON.
fn largest(filler: char) -> Value {
    let method =
        |index: usize| format!("{index:03}{}", filler.to_string().repeat(MAX_NAME_BYTES - 3));
    let methods = Vec::from_iter((0..125).map(method));
    limited(json!([{"auth": {}}, {"wasm": {"contract": addr("dapp"), "methods": methods}}]), "")
}

fn largest_credential(name: &str) -> Value {
    let scheme = Scheme::Passkey { rp_id: "r".repeat(MAX_NAME_BYTES - 3) };
    let member = |index| signer(&format!("{name} {index}."), scheme.clone());
    let members: Vec<Signer> = (0..MAX_MEMBERS).map(member).collect();
    threshold(1, &Vec::from_iter(&members))
}

/// Returns the numbers on each page, up to the first empty one.
fn pages(world: &World, query: &str) -> Vec<Vec<u64>> {
    let mut pages: Vec<Vec<u64>> = Vec::new();
    loop {
        let start_after = pages.last().and_then(|page| page.last());
        let page = world.query(json!({query: {"start_after": start_after, "limit": MAX_PAGE}}));
        let gas = world.chain.last_gas().map_or(0, |gas| gas.total());
        assert!(gas < QUERY_GAS, "a page of {query} took {gas} gas");
        let items = page[query].as_array().unwrap();
        println!("{query}: {} items, {gas} gas", items.len());
        if items.is_empty() {
            return pages;
        }
        pages.push(items.iter().map(|item| item["sub_key_number"].as_u64().unwrap()).collect());
    }
}

#[test]
fn the_largest_keys_come_in_short_pages_and_none_is_missed() {
    for filler in ['m', '\u{1}'] {
        let mut world = World::new();
        let mut parent = "alice".to_owned();
        for depth in 0..MAX_DELEGATION_DEPTH {
            let child = format!("depth {depth}");
            world.call(&parent, &add_key(&child, largest(filler))).unwrap();
            parent = child;
        }
        for index in 0..6 {
            let credential = largest_credential(&format!("leaf {index}"));
            world.call(&parent, &add_credential(credential, largest(filler))).unwrap();
        }
        let pages = pages(&world, "sub_keys");
        assert!(pages.len() > 1);
        assert_eq!(pages.concat(), Vec::from_iter(0..10));
    }
}

#[test]
fn a_hundred_ordinary_keys_are_still_one_page() {
    let mut world = World::new();
    world.set_key_limit(MAX_PAGE);
    let recipients = Vec::from_iter((0..15).map(|index| addr(&index.to_string())));
    for index in 1..MAX_PAGE {
        let routes = json!([{"bank": {"recipients": recipients}}]);
        world.add(&format!("bot {index}"), limited(routes, "9uatom,9uosmo"));
    }
    assert_eq!(pages(&world, "sub_keys").len(), 1);
}

#[test]
fn the_largest_proposals_fit_one_page() {
    let mut world = World::new();
    world.set_key_limit(99);
    world.add("friend", json!({"guardian": {"delay_seconds": DAY}}));
    let proposal = json!({"propose_recovery": {"credential": largest_credential("heir")}});
    world.call("friend", &proposal).unwrap();
    // Copied, since checking twenty passkeys for each guardian is slow. A record starts with its
    // guardian's number.
    let (_, mut record) = world.storage().into_iter().find(|(key, _)| key[0] == 0x0b).unwrap();
    for guardian in 2..=MAX_RECOVERIES as u8 {
        record[0] = guardian;
        world.chain.set_raw(&world.account, &[0x0b, 1, guardian], Some(&record));
    }
    assert_eq!(pages(&world, "recoveries").concat().len(), MAX_RECOVERIES);
}
