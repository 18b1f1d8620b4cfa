//! The routes of each preset.

use cosmwasm_std::Coin;
use subkey_api::{CW20_PREFIX, Condition, Limit, Route, Rule, StakingAction, Window};
use subkey_policy::{Asset, check_asset};

use super::parts::{Assets, call, message, one_of, some_amount};
use super::{Preset, swaps};
use crate::{Error, Offline, Result, draft::Draft};

/// Neutron and Juno use Osmosis's name for it too.
const FACTORY_MINT: &str = "/osmosis.tokenfactory.v1beta1.MsgMint";

impl Draft {
    pub(super) fn routes_for(&mut self, preset: &Preset, chain: &Offline) -> Result<Vec<Route>> {
        Ok(match preset {
            Preset::Pay { recipients } => {
                let recipients = addresses("recipient", recipients, chain)?;
                let Assets { coins, tokens } = self.assets(|_| true)?;
                let bank = Route::Bank { recipients: Some(recipients.clone()) };
                let rules = vec![one_of("recipient", recipients), some_amount("amount")];
                let transfers = tokens.iter().map(|token| call(token, "transfer", rules.clone()));
                (!coins.is_empty()).then_some(bank).into_iter().chain(transfers).collect()
            }
            Preset::Compound { validators } => {
                self.assets(is_coin)?;
                let validators = Some(some("validator", validators)?);
                let actions = Some(vec![StakingAction::Delegate]);
                vec![
                    Route::Rewards { validators: validators.clone() },
                    Route::Staking { validators, actions },
                ]
            }
            // With no allowance, the route's deposits are refused.
            Preset::Vote {} => {
                self.allow_only(|_| false)?;
                vec![Route::Gov {}]
            }
            Preset::Nft { contract, token_ids, recipients } => {
                self.allow_only(|_| false)?;
                let rules = vec![
                    one_of("token_id", some("token id", token_ids)?),
                    one_of("recipient", addresses("recipient", recipients, chain)?),
                ];
                vec![call(&chain.address(contract)?, "transfer_nft", rules)]
            }
            Preset::Mint { cap, recipients, to_anyone } => {
                let to = match (recipients.is_empty(), to_anyone) {
                    (true, false) => Condition::Sender {},
                    (true, true) => Condition::Any {},
                    (false, false) => Condition::OneOf(addresses("recipient", recipients, chain)?),
                    (false, true) => {
                        return Err(Error::unreadable(
                            "a key mints to a list or to anyone, not both",
                        ));
                    }
                };
                vec![self.mint(cap, to, chain)?]
            }
            Preset::OsmosisSwap { pools, buy } => {
                self.assets(is_coin)?;
                self.note_any_price();
                vec![swaps::osmosis(&some("pool", pools)?, &some("denom to buy", buy)?, chain)?]
            }
            Preset::AstroportSwap { pairs, max_spread } => {
                let (pairs, assets) = (addresses("pair", pairs, chain)?, self.assets(|_| true)?);
                self.note_any_price();
                swaps::astroport(&pairs, max_spread.as_deref(), &assets)?
            }
            Preset::Session { contract, methods, attest } => {
                self.allow_only(is_coin)?;
                let (contract, methods) = (chain.address(contract)?, some("method", methods)?);
                vec![Route::Wasm { contract, methods: Some(methods), attest: *attest }]
            }
            Preset::Trade { contracts, methods, pools } => {
                let contracts = contracts.iter().map(|it| chain.address(it));
                let sold = self.assets(|_| true)?;
                self.trade(contracts.collect::<Result<_>>()?, methods, pools, &sold, chain)?
            }
        })
    }

    fn note_any_price(&mut self) {
        if self.loss_prices().is_none() {
            self.notes.push(swaps::ANY_PRICE.into());
        }
    }

    fn mint(&mut self, cap: &Coin, to: Condition, chain: &Offline) -> Result<Route> {
        let asset = chain.judge(check_asset(chain, &cap.denom))?;
        let token = if let Asset::Cw20(token) = &asset { Some(token.to_string()) } else { None };
        let (denom, amount) = (asset.into_denom(), cap.amount);
        self.allow_only(|listed| listed == denom)?;
        self.allow_by_default(&Coin::new(amount, &denom));
        let window = Window::Lifetime {};
        self.permission.limits.push(Limit::Spend {
            denom: denom.clone(),
            amount,
            window,
            route: None,
        });

        if let Some(token) = token {
            let counted = Condition::Spent { denom: Some(denom), denom_at: None };
            return Ok(call(
                &token,
                "mint",
                vec![Rule::new("recipient", to), Rule::new("amount", counted)],
            ));
        }
        if !denom.starts_with("factory/") {
            return Err(Error::unreadable(format!(
                "{denom} is neither a cw20: nor a factory/ token"
            )));
        }
        // Without a recipient, the chain mints to the sender.
        let mut recipient = Rule::new("mintToAddress", to);
        recipient.optional = !matches!(recipient.is, Condition::OneOf(_));
        let rules = vec![
            Rule::new("sender", Condition::Sender {}),
            Rule::new("amount", Condition::SpentCoin {}),
            one_of("amount.denom", vec![denom]),
            recipient,
        ];
        message(FACTORY_MINT, rules)
    }

    /// The assets of the daily allowance that the job moves. It needs one at least.
    fn assets(&self, moves: fn(&str) -> bool) -> Result<Assets> {
        self.allow_only(moves)?;
        let denoms = self.permission.daily_spendable_allowance.iter().map(|it| it.denom.as_str());
        let denoms = denoms.filter(|denom| moves(denom));
        let coins: Vec<_> = denoms.clone().filter(|it| is_coin(it)).map(Into::into).collect();
        let tokens: Vec<_> =
            denoms.filter_map(|it| it.strip_prefix(CW20_PREFIX)).map(Into::into).collect();
        if coins.is_empty() && tokens.is_empty() {
            return Err(Error::unreadable("this preset needs a daily allowance"));
        }
        Ok(Assets { coins, tokens })
    }

    /// An allowance that the job does not need could only be misused, as a deposit or attached to a
    /// call. Where the owner has added routes, it is taken to be for those.
    fn allow_only(&self, moves: impl Fn(&str) -> bool) -> Result<()> {
        let spare = self.permission.daily_spendable_allowance.iter().find(|it| !moves(&it.denom));
        match spare.filter(|_| self.permission.permissioned_routes.is_empty()) {
            Some(spare) => Err(Error::unreadable(format!(
                "this preset has no use for a daily allowance of {}",
                spare.denom
            ))),
            None => Ok(()),
        }
    }
}

fn is_coin(denom: &str) -> bool {
    !denom.starts_with(CW20_PREFIX)
}

/// An empty list never means "any" here.
fn some<T: Clone>(what: &str, list: &[T]) -> Result<Vec<T>> {
    if list.is_empty() {
        return Err(Error::unreadable(format!("this preset needs at least one {what}")));
    }
    Ok(list.to_vec())
}

/// The account does not know that a rule's values are addresses, so they are checked here.
fn addresses(what: &str, list: &[String], chain: &Offline) -> Result<Vec<String>> {
    some(what, list)?.iter().map(|address| chain.address(address)).collect()
}
