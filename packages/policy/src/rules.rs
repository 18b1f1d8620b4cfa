use cosmwasm_std::{Addr, Api, BlockInfo, Coin, Uint256};
use cw_utils::{Expiration, Scheduled};
use serde::{Deserialize, Serialize};
use subkey_api::{
    Allowance, AssetPrice, Ceiling, Code, Limit, LimitedPermission, Meter, Refusal, Route,
    RouteName,
    StakingAction::{Redelegate, Undelegate},
    account::KeyStatus,
    describe_expiration,
};

use crate::{
    Action, Cap, Effect, Reading, Result, Use,
    coins::token_denom,
    denied,
    loss::{LossLimit, contracts_behind},
    matcher::Work,
    route::{self, Match},
    stored::{Fields, Stored},
    validate,
};

/// A limited permission that has been checked, with its addresses in normal form.
///
/// Accounts store this positionally, so its fields keep their order.
#[derive(Clone, Debug, PartialEq, Deserialize, Serialize)]
#[serde(from = "Stored")]
pub struct Rules {
    routes: Vec<Route>,
    /// No two have the same meter.
    caps: Vec<Cap>,
    not_before: Option<Scheduled>,
    expires: Option<Expiration>,
    /// One list for each loss cap, in their order.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    prices: Vec<Vec<AssetPrice>>,
}

impl From<Stored> for Rules {
    fn from(Stored(Fields { routes, caps, not_before, expires, prices }): Stored) -> Self {
        Self { routes, caps, not_before, expires, prices }
    }
}

/// What one key's rules make of a message that they allow.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Judgement {
    pub effect: Effect,
    pub uses: Vec<Use>,
    /// What matching took, in the units of [`MAX_MATCH_WORK`](subkey_api::bounds::MAX_MATCH_WORK).
    pub work: u64,
}

impl Rules {
    /// Checks a permission for a key of `account`.
    pub fn new(permission: LimitedPermission, api: &dyn Api, account: &Addr) -> Result<Self> {
        let caps = validate::caps(&permission, api)?;
        Ok(Self {
            prices: validate::prices(permission.limits, &caps, api)?,
            caps,
            routes: validate::routes(permission.permissioned_routes, api, account)?,
            not_before: permission.not_before,
            expires: permission.expires,
        })
    }

    pub fn to_permission(&self) -> LimitedPermission {
        let mut permission = LimitedPermission {
            permissioned_routes: self.routes.clone(),
            not_before: self.not_before,
            expires: self.expires,
            ..LimitedPermission::default()
        };
        let mut prices = self.prices.iter().cloned();
        for Cap { meter, ceiling: amount } in self.caps.iter().cloned() {
            match meter {
                Meter::Daily { denom } => {
                    permission.daily_spendable_allowance.push(Allowance { denom, amount });
                }
                Meter::Fees { denom } => permission.fee_allowance.push(Allowance { denom, amount }),
                Meter::Spend { denom, window, route } => {
                    let amount = amount.most();
                    permission.limits.push(Limit::Spend { denom, amount, window, route });
                }
                Meter::Calls { window, route } => {
                    // The ceiling was made from a `u64`.
                    let count = cosmwasm_std::Uint64::try_from(amount.most()).unwrap_or_default();
                    permission.limits.push(Limit::Calls { count: count.u64(), window, route });
                }
                Meter::Payment { denom } => {
                    permission.limits.push(Limit::Payment { denom, amount: amount.most() });
                }
                Meter::FeeLimit { denom, window } => {
                    permission.limits.push(Limit::Fees { denom, amount: amount.most(), window });
                }
                Meter::Loss { window } => {
                    let prices = prices.next().unwrap_or_default();
                    permission.limits.push(Limit::Loss { amount: amount.most(), window, prices });
                }
                Meter::Unstake { window } => {
                    permission.limits.push(Limit::Unstake { amount: amount.most(), window });
                }
            }
        }
        permission
    }

    pub fn caps(&self) -> &[Cap] {
        &self.caps
    }

    /// [`Self::judge`] and [`Self::fee_uses`] draw on none of these, since that takes prices.
    pub fn loss_limits(&self) -> impl Iterator<Item = LossLimit<'_>> {
        let caps =
            self.caps.iter().enumerate().filter(|(_, cap)| matches!(cap.meter, Meter::Loss { .. }));
        self.prices.iter().zip(caps).map(|(prices, (cap, _))| LossLimit { cap, prices })
    }

    /// For rules that a limited key writes. The account asks a loss limit's sources and tokens at
    /// points where an error would leave a fee uncounted, so they must be of the owner's choice.
    pub fn require_contracts_named_by(&self, root: &Self) -> Result<()> {
        for asset in self.prices.iter().flatten() {
            let [token, source] = contracts_behind(asset);
            let trusted = || root.prices.iter().flatten().map(contracts_behind);
            let token =
                token.filter(|_| !root.lists(&asset.denom) && trusted().all(|[it, _]| it != token));
            let source = source.filter(|_| trusted().all(|[_, it]| it != source));
            if let Some(contract) = token.or(source) {
                let message =
                    format!("a child's loss limit cannot name {contract}, since its root does not");
                return Err(Refusal::invalid(message));
            }
        }
        Ok(())
    }

    pub fn status(&self, block: &BlockInfo) -> KeyStatus {
        if self.expires.is_some_and(|end| end.is_expired(block)) {
            KeyStatus::Expired
        } else if self.not_before.is_some_and(|start| !start.is_triggered(block)) {
            KeyStatus::Pending
        } else {
            KeyStatus::Active
        }
    }

    pub fn require_active(&self, number: u64, block: &BlockInfo) -> Result<()> {
        let (what, when) = match self.status(block) {
            KeyStatus::Active => return Ok(()),
            KeyStatus::Expired => ("expired at", self.expires),
            KeyStatus::Pending => (
                "is not valid before",
                self.not_before.map(|start| match start {
                    Scheduled::AtHeight(height) => Expiration::AtHeight(height),
                    Scheduled::AtTime(time) => Expiration::AtTime(time),
                }),
            ),
        };
        let when = describe_expiration(when.unwrap_or_default());
        Err(Refusal::new(Code::KeyInactive, format!("key {number} {what} {when}")))
    }

    /// Finds the first route that allows the message to key `number`, and what it draws on each cap.
    pub fn judge(&self, number: u64, reading: &Reading) -> Result<Judgement> {
        let mut work = Work::default();
        let (route, view, effect) = self.first_route(number, reading, &mut work)?;
        let mut uses = self.uses(number, &effect)?;
        // Whoever relays the packet gets these, so a list of recipients does not bind them.
        for coin in &view.relay_fees {
            if !matches!(route, Route::Ibc { recipients: None, .. }) {
                self.require_fee_bound(number, &coin.denom)?;
            }
            self.draw(&mut uses, coin.amount, &|cap| {
                cap.counts_fee(&coin.denom) && !cap.counts_spend(&coin.denom, effect.route)
            });
        }
        if let Action::Stake { action: Undelegate | Redelegate, coins, .. } = &reading.action {
            for coin in coins {
                self.draw(&mut uses, coin.amount, &|cap| {
                    matches!(cap.meter, Meter::Unstake { .. })
                });
            }
        }
        Ok(Judgement { effect, uses, work: work.0 })
    }

    /// Finds the first route that allows `action` to key `number`. An action is not the whole of its
    /// message, so prefer [`Self::judge`], which also applies `unstake` limits.
    pub fn admit(&self, number: u64, action: &Action) -> Result<Effect> {
        let reading = Reading::bare(action.clone());
        self.first_route(number, &reading, &mut Work::default()).map(|(_, _, effect)| effect)
    }

    /// Also returns the view of the message that the route took.
    fn first_route<'r, 'm>(
        &self,
        number: u64,
        reading: &'r Reading<'m>,
        work: &mut Work,
    ) -> Result<(&Route, &'r Reading<'m>, Effect)> {
        let action = &reading.action;
        let token = match action {
            Action::Call(call) => self.lists(&token_denom(&call.contract)).then_some(call),
            _ => None,
        };
        if token.is_some_and(|call| call.hides_amount) {
            return Err(denied(format!(
                "{action} needs one `amount`, and names in lower case, for the allowance to count it"
            )));
        }
        let mut closest = None;
        let mut next = Some(reading);
        while let Some(view) = next {
            next = view.next_view();
            for route in &self.routes {
                let found = route::matches(route, view, token.is_some(), work);
                // A later route must not decide because an earlier one was never tried to its end.
                if work.is_used_up() {
                    let message = format!("{action} is too large for the rules of key {number}");
                    return Err(Refusal::invalid(message));
                }
                match found {
                    Match::Fits(counted) => {
                        return Ok((route, view, route::effect(route, &view.action, &counted)));
                    }
                    Match::Close(why) => closest = closest.or(Some(why)),
                    Match::Other => {}
                }
            }
        }
        if let Some(Err(unreadable)) = &reading.as_transfer {
            closest = closest.or(Some(unreadable.message.clone()));
        }
        let why = closest.map(|why| format!(": {why}")).unwrap_or_default();
        Err(denied(format!("no route of key {number} allows {}{why}", reading.plainest_action())))
    }

    /// What `effect` draws on each cap. An asset without a daily allowance is refused.
    pub fn uses(&self, number: u64, effect: &Effect) -> Result<Vec<Use>> {
        let mut uses = Vec::new();
        for coin in &effect.outflows {
            if !self.lists(&coin.denom) {
                let message = format!("key {number} asked for {coin} and has no allowance for it");
                return Err(Refusal::new(Code::AllowanceExceeded, message));
            }
            for (index, cap) in self.caps.iter().enumerate() {
                if cap.counts_spend(&coin.denom, effect.route) {
                    uses.push(Use { cap: index, amount: coin.amount });
                } else if cap.bounds_payment(&coin.denom) {
                    cap.check(number, coin.amount, Uint256::zero(), None)?;
                }
            }
        }
        self.draw(&mut uses, Uint256::one(), &|cap| cap.counts_call(effect.route));
        Ok(uses)
    }

    /// What a fee draws on each cap. The daily or the fee allowance must list each denom.
    ///
    /// A fee can go to anyone, so it needs a bound of its own unless the key may pay anyone anyway.
    pub fn fee_uses(&self, number: u64, fee: &[Coin]) -> Result<Vec<Use>> {
        self.draw_fee(number, fee, &self.prices)
    }

    /// For a fee from an ancestor's prepaid balance. That is no loss, so no loss limit bounds it.
    pub fn prepaid_fee_uses(&self, number: u64, fee: &[Coin]) -> Result<Vec<Use>> {
        self.draw_fee(number, fee, &[])
    }

    fn draw_fee(&self, number: u64, fee: &[Coin], prices: &[Vec<AssetPrice>]) -> Result<Vec<Use>> {
        let mut uses = Vec::new();
        for coin in fee {
            let is_lost = prices.iter().flatten().any(|asset| asset.denom == coin.denom);
            let for_fees = Meter::Fees { denom: coin.denom.clone() };
            if !self.lists(&coin.denom) && self.caps.iter().all(|cap| cap.meter != for_fees) {
                let message = format!("key {number} has no allowance for a fee of {coin}");
                return Err(Refusal::new(Code::FeeExceeded, message));
            }
            if !is_lost {
                self.require_fee_bound(number, &coin.denom)?;
            }
            self.draw(&mut uses, coin.amount, &|cap| cap.counts_fee(&coin.denom));
        }
        Ok(uses)
    }

    fn require_fee_bound(&self, number: u64, denom: &str) -> Result<()> {
        if self.bounds_fees(denom) || self.sends_freely(denom) {
            return Ok(());
        }
        let message = format!(
            "nothing caps the fees of key {number} in {denom}; add {denom} to its \
             `fee_allowance`, or make its daily allowance finite"
        );
        Err(Refusal::new(Code::FeeExceeded, message))
    }

    /// An unlimited `fee_allowance` counts, since the owner wrote it for fees.
    fn bounds_fees(&self, denom: &str) -> bool {
        let is_meant = |cap: &Cap| {
            cap.ceiling != Ceiling::Unlimited || matches!(cap.meter, Meter::Fees { .. })
        };
        self.caps.iter().any(|cap| cap.counts_fee(denom) && is_meant(cap))
    }

    /// Whether the key has a `bank` route that no list and no limit narrows for `denom`.
    fn sends_freely(&self, denom: &str) -> bool {
        let narrows = |cap: &Cap| {
            cap.ceiling != Ceiling::Unlimited
                && (cap.counts_spend(denom, RouteName::Bank)
                    || cap.bounds_payment(denom)
                    || cap.counts_call(RouteName::Bank))
        };
        self.routes.iter().any(|route| matches!(route, Route::Bank { recipients: None }))
            && !self.caps.iter().any(narrows)
    }

    /// The names of the routes on which `denom` can move.
    pub fn routes_moving(&self, denom: &str) -> Vec<RouteName> {
        let moves = |route: &&Route| self.lists(denom) && route::can_move(route, denom);
        self.routes.iter().filter(moves).map(Route::name).collect()
    }

    /// Whether the daily allowance lists `denom`.
    pub(crate) fn lists(&self, denom: &str) -> bool {
        self.caps.iter().any(|cap| matches!(&cap.meter, Meter::Daily { denom: d } if d == denom))
    }

    fn draw(&self, uses: &mut Vec<Use>, amount: Uint256, counts: &dyn Fn(&Cap) -> bool) {
        for (index, cap) in self.caps.iter().enumerate() {
            if counts(cap) {
                uses.push(Use { cap: index, amount });
            }
        }
    }
}
