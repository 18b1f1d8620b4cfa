//! Prints the rotating key's JSON schema.

use subkey_rotating_key::{ExecuteMsg, InstantiateMsg};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let api = cosmwasm_schema::generate_api! {
        instantiate: InstantiateMsg,
        execute: ExecuteMsg,
        query: subkey_api::dapp::AuthQuery,
    };
    println!("{}", api.render().to_string()?);
    Ok(())
}
