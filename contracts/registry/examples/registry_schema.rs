//! Prints the registry's JSON schema.

use subkey_api::{
    BlockHook,
    registry::{ExecuteMsg, InstantiateMsg, MigrateMsg, QueryMsg},
};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let api = cosmwasm_schema::generate_api! {
        instantiate: InstantiateMsg,
        execute: ExecuteMsg,
        query: QueryMsg,
        migrate: MigrateMsg,
        sudo: BlockHook,
    };
    println!("{}", api.render().to_string()?);
    Ok(())
}
