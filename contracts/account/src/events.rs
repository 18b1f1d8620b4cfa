//! The attributes that an indexer follows.

use cosmwasm_std::{Coin, Response};

/// A response whose event names what was done.
pub fn action(name: &str) -> Response {
    Response::new().add_attribute("action", name)
}

/// Adds an attribute that lists `coins`, unless there are none.
pub fn with_coins(response: Response, name: &str, coins: &[Coin]) -> Response {
    if coins.is_empty() {
        return response;
    }
    response.add_attribute(name, coins.iter().map(Coin::to_string).collect::<Vec<_>>().join(","))
}
