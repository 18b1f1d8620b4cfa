//! Prints the account's JSON schema.

use subkey_api::account::{ExecuteMsg, InstantiateMsg, MigrateMsg, QueryMsg, SudoMsg};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let api = cosmwasm_schema::generate_api! {
        instantiate: InstantiateMsg,
        execute: ExecuteMsg,
        query: QueryMsg,
        migrate: MigrateMsg,
        sudo: SudoMsg,
    };
    println!("{}", api.render().to_string()?);
    Ok(())
}
