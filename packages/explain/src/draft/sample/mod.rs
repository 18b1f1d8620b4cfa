//! Routes learned from sample messages, which allow just those.

mod part;
mod pin;
mod rules;

use std::collections::BTreeMap;

use cosmwasm_std::{Coin, CosmosMsg, DistributionMsg, IbcMsg};
use serde::{Deserialize, Serialize};
use subkey_api::bounds::MAX_RULES;
use subkey_api::{Allowance, CW20_PREFIX, Ceiling, Condition, LimitedPermission, Route, Rule};
use subkey_policy::{
    Action, Call, Reading, Sender, Step, check_asset, check_batch, check_len, is_counted_method,
    saturating_add_coins, type_urls,
};

use self::{part::Part, rules::Body};
use super::{Draft, lists};
use crate::{Error, Offline, Result, messages::protobuf, words::list};

/// Where a key may depart from its sample. Paths into protobuf of a known type may use names.
///
/// Each path applies to every message of the sample that has a value there.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Loosening {
    /// Each stands in for the sample's value at its path.
    pub rules: Vec<Rule>,
    /// Paths at which the key may leave out any part.
    pub optional: Vec<String>,
}

impl Draft {
    /// A route for each message, which that message is checked to fit. Where the terms give no daily
    /// allowance for an asset that the sample moves, it is what the sample moves.
    pub fn of_sample(
        sample: &[CosmosMsg],
        loosening: &Loosening,
        terms: LimitedPermission,
        chain: &Offline,
    ) -> Result<Self> {
        check_batch(sample)?;
        check_len("loosened paths", loosening.rules.len() + loosening.optional.len(), MAX_RULES)?;
        let mut draft = Self::start(terms, chain)?;
        let (is_alone, outcomes) = (sample.len() == 1, BTreeMap::new());
        let mut learner = Learner { chain, loosening, is_alone, outcomes, notes: Vec::new() };
        let lessons = sample.iter().map(|message| learner.learn(message));
        let lessons = lessons.collect::<Result<Vec<_>>>()?;
        learner.require_all_applied()?;

        let (mut routes, mut moved) = (Vec::new(), Vec::new());
        for lesson in &lessons {
            if !routes.contains(&lesson.route) {
                routes.push(lesson.route.clone());
            }
        }
        for (message, lesson) in sample.iter().zip(&lessons) {
            saturating_add_coins(&mut moved, &lesson.try_out(message, chain)?);
        }
        draft.notes = learner.notes;
        draft.notes.dedup();
        moved.retain(|coin| draft.allow_by_default(coin));
        if !moved.is_empty() {
            let moved = list(&moved, "and");
            draft.notes.push(format!(
                "By default, the key may move in a day what the sample does: {moved}."
            ));
        }
        draft.finish(routes, chain)
    }
}

struct Learner<'a> {
    chain: &'a Offline,
    loosening: &'a Loosening,
    /// Whether the sample is one message.
    is_alone: bool,
    outcomes: BTreeMap<String, Result<()>>,
    notes: Vec<String>,
}

/// What one message has taught.
struct Lesson {
    route: Route,
    /// Whom the sample is from, if it says.
    sender: Option<String>,
    /// The assets that the account will count.
    assets: Vec<String>,
}

impl Learner<'_> {
    fn learn(&mut self, message: &CosmosMsg) -> Result<Lesson> {
        let (types, bytes) = (self.chain.types(), protobuf(message));
        let sender = bytes.and_then(|(type_url, bytes)| types.signer(type_url, bytes));
        let fields = bytes.and_then(|(type_url, bytes)| types.decode(type_url, bytes));
        let field = |name: &str| Some(fields.as_ref()?.get(name)?.as_str()?.to_owned());
        let reading = Reading::of(message, Sender::Account(sender.as_deref().unwrap_or_default()))?;
        let action = reading.plainest_action().clone();
        let assets = action.coins_out().iter().map(|coin| coin.denom.clone()).collect();
        let mut lesson = Lesson { route: Route::Gov {}, sender, assets };

        let claims = type_urls(&Route::Rewards { validators: None });
        lesson.route = match action {
            Action::Call(call) => self.call(call, &mut lesson)?,
            Action::Transfer { channel, recipient, .. } => {
                let memo = match message {
                    CosmosMsg::Ibc(IbcMsg::Transfer { memo, .. }) => memo.clone(),
                    _ => field("memo"),
                };
                let memo = memo.filter(|memo| !memo.is_empty()).unwrap_or_else(|| "{}".into());
                let memo = Part::json(memo.as_bytes())
                    .ok_or_else(|| Error::unreadable("rules can pin a memo only if it is JSON"))?;
                let memo = self.counting(&Body::json(memo, types), &mut lesson)?;
                Route::Transfer { channels: vec![channel], recipients: vec![recipient], memo }
            }
            Action::Opaque { type_url } if !claims.contains(&type_url.as_str()) => {
                if !types.knows(&type_url) {
                    self.notes.push(format!(
                        "The fields of {type_url} are not known here, so its rules go by number."
                    ));
                }
                let bytes = bytes.map(|(_, bytes)| bytes).unwrap_or_default();
                let rules = self.counting(&Body::protobuf(&type_url, bytes, types), &mut lesson)?;
                Route::Message { type_url, rules }
            }
            Action::ClaimRewards | Action::Opaque { .. } => {
                let validator = match message {
                    CosmosMsg::Distribution(DistributionMsg::WithdrawDelegatorReward {
                        validator,
                    }) => validator.clone(),
                    _ => field("validator_address").unwrap_or_default(),
                };
                Route::Rewards { validators: Some(vec![validator]) }
            }
            Action::Send { mut recipients, .. } => {
                recipients.dedup();
                Route::Bank { recipients: Some(recipients) }
            }
            Action::Stake { action, validators, .. } => {
                Route::Staking { validators: Some(validators), actions: Some(vec![action]) }
            }
            Action::Vote | Action::Deposit { .. } => {
                self.notes.push("No route is narrower than all votes and deposits.".into());
                Route::Gov {}
            }
            Action::Unjail => Route::Slashing {},
            action @ (Action::Burn { .. }
            | Action::FundCommunityPool { .. }
            | Action::VerifyInvariant
            | Action::ManageChild) => {
                return Err(Error::unreadable(format!(
                    "no route for {action} can be learned from a sample; name the route instead"
                )));
            }
        };
        Ok(lesson)
    }

    fn call(&mut self, call: Call, lesson: &mut Lesson) -> Result<Route> {
        let Call { contract, method, msg, .. } = call;
        let arguments = Part::json(&msg).and_then(|it| it.find(&[Step::Name(&method)]).pop());
        let body = Body::json(arguments.unwrap_or(Part::Missing), self.chain.types());
        // An NFT's `approve` and `burn` have no amount.
        if is_counted_method(&method) && !body.find("amount").is_empty() {
            lesson.assets.push(format!("{CW20_PREFIX}{contract}"));
        }
        let rules = self.counting(&body, lesson)?;
        Ok(Route::Call { contract, method, rules, attest: false })
    }

    /// The rules for `body`. Adds to `lesson` what they count, and whom they take to be the sender.
    fn counting(&mut self, body: &Body, lesson: &mut Lesson) -> Result<Vec<Rule>> {
        let rules = self.rules(body)?;
        let counted_anyway = lesson.assets.clone();
        for rule in &rules {
            if matches!(rule.is, Condition::Sender {}) && lesson.sender.is_none() {
                lesson.sender = body.find(&rule.path).first().and_then(Part::text);
            }
            for denom in body.counted_by(rule) {
                let denom = self.chain.judge(check_asset(self.chain, &denom))?.into_denom();
                if counted_anyway.contains(&denom) {
                    self.notes.push(format!(
                        "The {denom} that the message sends is counted without a rule, so it may now count twice."
                    ));
                }
                lesson.assets.push(denom);
            }
        }
        Ok(rules)
    }
}

impl Lesson {
    /// Holds the message against its route as an account would, and gives what it moves.
    fn try_out(&self, message: &CosmosMsg, chain: &Offline) -> Result<Vec<Coin>> {
        let mut key = LimitedPermission {
            permissioned_routes: vec![self.route.clone()],
            ..Default::default()
        };
        for denom in self.assets.iter().cloned() {
            if !lists(&key.daily_spendable_allowance, &denom) {
                // Finite, since an unlimited allowance pays no fee to a packet's relayer.
                let amount = Ceiling::Limited(cosmwasm_std::Uint256::MAX);
                key.daily_spendable_allowance.push(Allowance { denom, amount });
            }
        }
        let reading =
            Reading::of(message, Sender::Account(self.sender.as_deref().unwrap_or_default()))?;
        let judgement = chain.rules(key)?.judge(0, &reading).map_err(|refusal| {
            let why = refusal.message.replacen("key 0", "the key", 1);
            Error::unreadable(format!("the sample itself would be refused: {why}"))
        })?;
        Ok(judgement.effect.outflows)
    }
}
