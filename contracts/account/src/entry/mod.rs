//! How a request arrives. Entries differ only in how they authenticate, and in where the chain lets
//! them put each stage.

pub mod before_tx;
pub mod direct;
pub mod dry_run;
pub mod osmosis;
pub mod relay;

mod ordinary;
mod osmosis_gas;
mod signature;
