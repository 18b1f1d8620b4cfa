//! Caps: the daily allowance, the fee allowance and the further limits, in one form.

use cosmwasm_std::Uint256;
use cw_utils::Expiration;
use serde::{Deserialize, Serialize};
use subkey_api::{Ceiling, Code, Meter, Refusal, RouteName, Window, describe_expiration};

/// The most that one meter may count within its window.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Cap {
    pub meter: Meter,
    pub ceiling: Ceiling,
}

/// An amount drawn on one of a key's caps.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Use {
    /// The cap's position in [`Rules::caps`](crate::Rules::caps).
    pub cap: usize,
    pub amount: Uint256,
}

/// The next amount that a meter gives back.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Release {
    pub amount: Uint256,
    pub at: Expiration,
}

impl Cap {
    /// Whether moving `denom` on `route` counts here.
    pub fn counts_spend(&self, denom: &str, route: RouteName) -> bool {
        match &self.meter {
            Meter::Daily { denom: counted } => counted == denom,
            Meter::Spend { denom: counted, route: only, .. } => {
                counted == denom && only.is_none_or(|only| only == route)
            }
            Meter::Fees { .. }
            | Meter::Calls { .. }
            | Meter::Payment { .. }
            | Meter::FeeLimit { .. }
            | Meter::Unstake { .. }
            | Meter::Loss { .. } => false,
        }
    }

    /// Whether this is the most that one message may move of `denom`.
    pub fn bounds_payment(&self, denom: &str) -> bool {
        matches!(&self.meter, Meter::Payment { denom: bounded } if bounded == denom)
    }

    /// Whether a fee in `denom` counts here. A fee takes no route.
    pub(crate) fn counts_fee(&self, denom: &str) -> bool {
        match &self.meter {
            Meter::Daily { denom: counted }
            | Meter::Fees { denom: counted }
            | Meter::FeeLimit { denom: counted, .. }
            | Meter::Spend { denom: counted, route: None, .. } => counted == denom,
            Meter::Spend { route: Some(_), .. }
            | Meter::Calls { .. }
            | Meter::Payment { .. }
            | Meter::Unstake { .. }
            | Meter::Loss { .. } => false,
        }
    }

    /// Whether a message on `route` counts here as a call.
    pub fn counts_call(&self, route: RouteName) -> bool {
        matches!(self.meter, Meter::Calls { route: only, .. } if only.is_none_or(|only| only == route))
    }

    /// Refuses `asked` unless it fits on top of what key `number` has already `used`.
    pub fn check(
        &self,
        number: u64,
        asked: Uint256,
        used: Uint256,
        next: Option<Release>,
    ) -> Result<(), Refusal> {
        let left = self.ceiling.less(used);
        if asked <= left.most() {
            return Ok(());
        }
        let (code, unit, scope) = match &self.meter {
            Meter::Daily { denom } => (Code::AllowanceExceeded, denom.as_str(), String::new()),
            Meter::Fees { denom } => (Code::FeeExceeded, denom.as_str(), " for fees".to_owned()),
            Meter::Spend { denom, window, route } => {
                (Code::LimitExceeded, denom.as_str(), scope(*window, *route))
            }
            Meter::Calls { window, route } => {
                (Code::LimitExceeded, " call(s)", scope(*window, *route))
            }
            Meter::Payment { denom } => {
                (Code::LimitExceeded, denom.as_str(), " for one message".to_owned())
            }
            Meter::FeeLimit { denom, window } => {
                (Code::FeeExceeded, denom.as_str(), format!(" for fees{}", scope(*window, None)))
            }
            Meter::Loss { window } => (Code::LimitExceeded, " of loss", scope(*window, None)),
            Meter::Unstake { window } => {
                (Code::LimitExceeded, " of stake", format!(" to unstake{}", scope(*window, None)))
            }
        };
        let ceiling = self.ceiling;
        let mut message =
            format!("key {number} asked for {asked}{unit} with {left} of {ceiling} left{scope}");
        if let Some(Release { amount, at }) = next.filter(|next| next.at != Expiration::Never {}) {
            message += &format!("; {amount} more is released at {}", describe_expiration(at));
        }
        Err(Refusal::new(code, message))
    }
}

fn scope(window: Window, route: Option<RouteName>) -> String {
    let window = match window {
        Window::Seconds(seconds) => format!(" per {seconds} seconds"),
        Window::Blocks(blocks) => format!(" per {blocks} blocks"),
        Window::Lifetime {} => " in its lifetime".to_owned(),
    };
    route.map_or(window.clone(), |route| format!("{window} on the {route} route"))
}
