//! A key's nonces. A lane takes no storage until it is used.
//!
//! The upper half of a nonce is the key's era. Voiding starts a new era, which moves every lane
//! past whatever was signed, with one write.

use cosmwasm_std::Storage;
use serde::{Deserialize, Serialize};
use subkey_api::{Code, Refusal};
use subkey_policy::check_lanes;

use super::{
    layout,
    records::{load, save},
};
use crate::error::Result;

const ERA_SHIFT: u32 = 32;

#[derive(Clone, Copy, Serialize, Deserialize)]
pub struct Lanes {
    pub count: u32,
    era: u32,
}

fn bad_nonce(message: String) -> Refusal {
    Refusal::new(Code::BadNonce, message)
}

impl Lanes {
    pub fn new(count: Option<u32>) -> Result<Self> {
        let count = count.unwrap_or(1);
        check_lanes(count)?;
        Ok(Self { count, era: 0 })
    }

    pub fn voided(self) -> Result<Self> {
        let era = self.era.checked_add(1);
        let era = era.ok_or_else(|| bad_nonce("the key has no nonces left; delete it".into()))?;
        Ok(Self { era, ..self })
    }

    pub fn next(self, storage: &dyn Storage, number: u64, lane: u32) -> Result<u64> {
        if lane >= self.count {
            let count = self.count;
            return Err(bad_nonce(format!("key {number} has {count} lane(s), so no lane {lane}")));
        }
        let stored: Option<u64> = load(storage, &layout::nonce(number, lane))?;
        Ok(stored.unwrap_or_default().max(u64::from(self.era) << ERA_SHIFT))
    }

    pub fn consume(
        self,
        storage: &mut dyn Storage,
        number: u64,
        lane: u32,
        nonce: u64,
    ) -> Result<()> {
        let next = self.next(storage, number, lane)?;
        if nonce != next {
            let message = format!("lane {lane} of key {number} is at nonce {next}, not {nonce}");
            return Err(bad_nonce(message));
        }
        // Running on into the next era would leave nothing for voiding to move past.
        let following =
            nonce.checked_add(1).filter(|next| next >> ERA_SHIFT == u64::from(self.era));
        let following = following.ok_or_else(|| {
            bad_nonce(format!("lane {lane} of key {number} is used up; `void_requests` renews it"))
        })?;
        save(storage, &layout::nonce(number, lane), &following)
    }
}

#[cfg(test)]
mod tests {
    use cosmwasm_std::testing::MockStorage;

    use super::*;

    #[test]
    fn a_nonce_at_its_maximum_neither_wraps_nor_reopens_old_ones() {
        for era in [0, u32::MAX] {
            let (mut storage, lanes) = (MockStorage::new(), Lanes { count: 1, era });
            let last = u64::from(era) << ERA_SHIFT | u64::from(u32::MAX);
            save(&mut storage, &layout::nonce(1, 0), &(last - 1)).unwrap();
            lanes.consume(&mut storage, 1, 0, last - 1).unwrap();
            for nonce in [last, last - 1, 0] {
                assert_eq!(
                    lanes.consume(&mut storage, 1, 0, nonce).unwrap_err().code,
                    Code::BadNonce
                );
            }
            let renewed = lanes.voided().and_then(|lanes| lanes.next(&storage, 1, 0));
            assert_eq!(renewed.ok(), last.checked_add(1));
        }
    }
}
