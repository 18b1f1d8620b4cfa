//! What the two chains' feeds share.

use cosmwasm_std::{Decimal256, Timestamp, Uint256};
use prost::Message;
use subkey_api::PriceResponse;

const NANOS_PER_SECOND: u64 = 1_000_000_000;
/// In units of a price's last place. Below it, rounding would be out by more than 0.1%.
const SMALLEST_PRICE: Uint256 = Uint256::new(1_000);

/// A price, or why there is none.
pub type Found = Result<PriceResponse, &'static str>;

pub fn dated(price: Decimal256, at: Timestamp) -> Found {
    if price.atomics() < SMALLEST_PRICE {
        return Err("it is too small to be held exactly enough; choose a smaller unit");
    }
    Ok(PriceResponse::new(price, at))
}

/// `google.protobuf.Timestamp`. A negative one reads as too large.
#[derive(Clone, PartialEq, Message)]
pub struct Time {
    #[prost(uint64, tag = "1")]
    seconds: u64,
    #[prost(uint64, tag = "2")]
    nanos: u64,
}

impl Time {
    pub fn of(time: Timestamp) -> Self {
        Self { seconds: time.seconds(), nanos: time.subsec_nanos() }
    }

    /// `None` for Go's zero time, and for any other that a block cannot have.
    pub fn read(&self) -> Option<Timestamp> {
        let nanos = self.seconds.checked_mul(NANOS_PER_SECOND)?.checked_add(self.nanos)?;
        (self.seconds > 0 && self.nanos < NANOS_PER_SECOND).then(|| Timestamp::from_nanos(nanos))
    }
}
