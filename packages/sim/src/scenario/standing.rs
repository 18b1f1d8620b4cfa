//! What is left to a key, of its daily allowance and of its loss limits.

use cosmwasm_std::{Addr, Timestamp, Uint256};
use cw_utils::Expiration;
use serde_json::json;
use subkey_api::account::{LossesResponse, SpendableResponse, SubKey};
use subkey_api::{Ceiling, Limit, Permission, Window};

use super::node::Failure;
use super::runner::Runner;

pub(super) struct Standing {
    /// A denom, or a loss limit's name. That has a space, so it is never taken for a denom.
    pub name: String,
    pub allowance: Ceiling,
    pub spent: Uint256,
    pub remaining: Ceiling,
    pub next_release: Option<Timestamp>,
}

impl Runner<'_> {
    pub(super) fn standings(
        &mut self,
        account: &Addr,
        key: &SubKey,
    ) -> Result<Vec<Standing>, Failure> {
        let number = json!({"sub_key_number": key.sub_key_number});
        let mut standings = Vec::new();
        for asset in self.ask::<SpendableResponse>(account, &json!({"spendable": number}))?.assets {
            standings.push(Standing {
                name: self.names.abbreviate(&asset.denom),
                allowance: asset.allowance,
                spent: asset.spent,
                remaining: asset.remaining,
                next_release: asset.next_release,
            });
        }
        let Permission::Limited(permission) = &key.permission else { return Ok(standings) };
        if permission.limits.iter().any(|limit| matches!(limit, Limit::Loss { .. })) {
            for loss in self.ask::<LossesResponse>(account, &json!({"losses": number}))?.losses {
                standings.push(Standing {
                    name: format!("loss ({})", span(loss.window)),
                    allowance: Ceiling::Limited(loss.limit),
                    spent: loss.lost,
                    remaining: Ceiling::Limited(loss.remaining),
                    next_release: match loss.next_release {
                        Some(Expiration::AtTime(time)) => Some(time),
                        Some(Expiration::AtHeight(_) | Expiration::Never {}) | None => None,
                    },
                });
            }
        }
        Ok(standings)
    }
}

fn span(window: Window) -> String {
    match window {
        Window::Seconds(seconds) if seconds % 3_600 == 0 => format!("{}h", seconds / 3_600),
        Window::Seconds(seconds) => format!("{seconds}s"),
        Window::Blocks(blocks) => format!("{blocks} blocks"),
        Window::Lifetime {} => "lifetime".to_owned(),
    }
}
