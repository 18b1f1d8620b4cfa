//! A Cosmos chain through one node's CometBFT RPC. Every call blocks.
//!
//! A question is asked again if the connection fails. A transaction is only ever sent again as the
//! same bytes, which a chain runs once at most.

pub mod draft;
mod error;
mod event;
mod gas_price;
mod history;
mod query;
pub mod relayer;
mod rpc;
mod send;
mod tx;

pub use error::{Error, Rejection};
pub use event::Event;
pub use gas_price::GasPrice;
pub use history::{Order, Page};
pub use query::{ContractInfo, Sender, Status, Unit};
pub use rpc::Node;
pub use send::Estimate;
pub use tendermint_rpc::endpoint;
pub use tx::{Tx, TxHash};

type Result<T> = std::result::Result<T, Error>;
