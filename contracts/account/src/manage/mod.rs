//! What a request can do to the account itself. `authorize` has decided who may.

pub mod destroy;
pub mod manager;
pub mod overtaken;
pub mod perform;
pub mod salvage;

mod gas_key;
mod keys;
mod recovery;
mod room;
mod settings;
mod tree;
