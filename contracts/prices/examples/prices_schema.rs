//! Prints the price source's JSON schema.

use subkey_prices::{ExecuteMsg, InstantiateMsg, QueryMsg};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let api = cosmwasm_schema::generate_api! {
        instantiate: InstantiateMsg,
        execute: ExecuteMsg,
        query: QueryMsg,
    };
    println!("{}", api.render().to_string()?);
    Ok(())
}
