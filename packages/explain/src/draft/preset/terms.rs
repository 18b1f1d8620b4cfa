//! What every preset has: an expiry, and a cap on fees.

use cosmwasm_std::{Timestamp, Uint256};
use cw_utils::{Expiration, Scheduled};
use subkey_api::{Allowance, CW20_PREFIX, Ceiling, Limit, LimitedPermission};

use crate::draft::Draft;
use crate::{Error, Result, risks::lists, words::duration};

impl Draft {
    pub(super) fn expire(&mut self, seconds: u64, now: Timestamp) -> Result<()> {
        let (start, from) = match (self.permission.expires, self.permission.not_before) {
            (Some(Expiration::AtTime(_) | Expiration::AtHeight(_)), _) => return Ok(()),
            (Some(Expiration::Never {}), _) => {
                return Err(Error::unreadable("a preset's key has to expire"));
            }
            (None, Some(Scheduled::AtHeight(_))) => {
                return Err(Error::unreadable(
                    "a key that starts at a height needs its expiry given",
                ));
            }
            (None, Some(Scheduled::AtTime(start))) if start > now => (start, "its start"),
            (None, Some(Scheduled::AtTime(_)) | None) => (now, "now"),
        };
        let end = start.nanos().saturating_add(seconds * 1_000_000_000);
        self.permission.expires = Some(Expiration::AtTime(Timestamp::from_nanos(end)));
        self.notes.push(format!("By default, the key expires {} from {from}.", duration(seconds)));
        Ok(())
    }

    /// A fee can go to anyone, and any coin in the daily allowance can be one. What a fair fee is
    /// depends on the chain, so the default is none.
    pub(super) fn cap_fees(&mut self) -> Result<()> {
        let LimitedPermission { daily_spendable_allowance: daily, fee_allowance, limits, .. } =
            &mut self.permission;
        let limited: Vec<_> = limits.iter().filter_map(fee_denom).collect();
        if fee_allowance.is_empty() && limited.is_empty() {
            self.notes
                .push("By default, the key can pay no fees but from a prepaid balance.".into());
        }
        let is_open =
            |it: &&Allowance| it.amount == Ceiling::Unlimited && !limited.contains(&&it.denom);
        if let Some(Allowance { denom, .. }) = fee_allowance.iter().find(is_open) {
            return Err(Error::unreadable(format!(
                "a preset's key needs a cap on its fees in {denom}"
            )));
        }
        // A `fees` limit only narrows, so its denom has to be allowed as well.
        let open = limited.iter().map(|denom| (*denom, Ceiling::Unlimited));
        let coins = daily.iter().map(|it| &it.denom).filter(|it| !it.starts_with(CW20_PREFIX));
        for (denom, amount) in open.chain(coins.map(|it| (it, Ceiling::Limited(Uint256::zero())))) {
            if !lists(fee_allowance, denom) {
                fee_allowance.push(Allowance { denom: denom.clone(), amount });
            }
        }
        Ok(())
    }
}

fn fee_denom(limit: &Limit) -> Option<&String> {
    if let Limit::Fees { denom, .. } = limit { Some(denom) } else { None }
}
