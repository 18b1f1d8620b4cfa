//! `address`, on a chain that cuts contracts' addresses short.

use cosmwasm_std::{CodeInfoResponse, WasmQuery, coins, from_json};
use serde_json::{Value, json};
use subkey_sim::{Backend, Chain, addr};

use crate::support::subkey;

#[test]
fn a_short_registry_gives_the_short_address_at_which_the_account_is_created() {
    let (mut chain, alice) =
        (Chain::with_short_addresses(&Backend::Native).unwrap(), addr("alice"));
    let (registry, code_id) = (chain.registry(), chain.account_code_id());
    let code: CodeInfoResponse = chain.query_chain(WasmQuery::CodeInfo { code_id }).unwrap();
    let checksum = code.checksum.to_hex();
    let origin = ["--registry", registry.as_str(), "--creator", alice.as_str()];
    let run = subkey(&[&["address", "--checksum", &checksum][..], &origin].concat(), &[]);

    let deposit = coins(1_000_000, "ustake");
    chain.mint(&alice, &deposit).unwrap();
    let create = json!({"create_sub_key_account": {}});
    let data = chain.execute(&alice, &registry, &create, &deposit).unwrap().data.unwrap();
    assert_eq!(from_json::<Value>(data).unwrap()["address"], run.stdout.trim());
    assert_eq!(run.stdout.trim().len(), alice.as_str().len());
}
