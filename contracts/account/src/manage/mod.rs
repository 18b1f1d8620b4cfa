//! What a request can do to the account itself. `authorize` has decided who may.

pub mod destroy;
pub mod manager;
pub mod perform;

mod gas_key;
mod keys;
mod recovery;
mod settings;
mod tree;
