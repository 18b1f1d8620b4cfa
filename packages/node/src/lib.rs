//! A Cosmos chain through one node's CometBFT RPC. Every call blocks.
//!
//! A question is asked again if the connection fails. A transaction is only ever sent again as the
//! same bytes, which a chain runs once at most.

mod error;
mod history;
mod query;
mod rpc;
mod send;
mod tx;

pub use error::{Error, Rejection};
pub use history::{Order, Page};
pub use query::{ContractInfo, Sender, Status, Unit};
pub use rpc::Node;
pub use send::Estimate;
pub use tendermint_rpc::endpoint;
pub use tx::{Event, Tx, TxHash};

type Result<T> = std::result::Result<T, Error>;
