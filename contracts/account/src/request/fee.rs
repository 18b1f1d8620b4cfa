//! The one place that decides who pays a request's fee, and whether they can.

use cosmwasm_std::{Addr, Coin, Deps, Env, Storage};
use subkey_api::{Code, Refusal, check_address};
use subkey_policy::{amount_of, check_coins, subtract_coins};

use super::tally::Line;
use crate::{
    assets::held,
    error::Result,
    loss::appraisal::Appraisal,
    store::{
        account::Setup,
        keys::{Class, Key},
        prepaid::{self, Share},
    },
};

/// A fee as a request or a transaction states it.
#[derive(Clone, Copy, Default)]
pub struct Offer<'a> {
    pub coins: &'a [Coin],
    /// A contract that a signed request asks to pay.
    pub sponsor: Option<&'a str>,
    /// The address whose fee grant an ordinary transaction uses.
    pub granter: Option<&'a str>,
}

/// What has already happened to the balances.
#[derive(Clone, Copy, Default, PartialEq)]
pub enum Stage {
    #[default]
    Nothing,
    FeePaid,
    MessagesRan,
}

pub struct Fee {
    /// Checked, and without zeros.
    pub coins: Vec<Coin>,
    pub payer: Payer,
}

pub enum Payer {
    Account,
    /// The bound wallet, in a transaction of its own.
    Wallet,
    /// The root of the key's tree, out of its prepaid balance.
    GasKey {
        number: u64,
        share: Share,
        balance: Vec<Coin>,
    },
    Sponsor(Addr),
    /// A stranger's fee grant.
    Granter,
}

fn exceeded(message: impl Into<String>) -> Refusal {
    Refusal::new(Code::FeeExceeded, message)
}

impl Fee {
    /// `root` is the acting key or its oldest ancestor: only a root can be a gas key, and its whole
    /// tree then pays from its balance. `from_wallet` says that the transaction is the wallet's.
    pub fn assign(
        deps: Deps,
        env: &Env,
        offer: Offer,
        root: &Key,
        from_wallet: bool,
    ) -> Result<Self> {
        let mut coins = offer.coins.to_vec();
        coins.retain(|coin| !coin.amount.is_zero());
        let coins = check_coins(&coins)?;
        let sponsor = offer.sponsor.map(|it| check_sponsor(deps, env, it)).transpose()?;
        let is_granted = offer.granter.map_or(Ok(false), |it| is_stranger(deps, env, it))?;

        let payer = if coins.is_empty() {
            Payer::Account
        } else if let Some(sponsor) = sponsor {
            Payer::Sponsor(sponsor)
        } else if is_granted {
            Payer::Granter
        } else {
            match (prepaid::balance(deps.storage, root.number)?, from_wallet) {
                (None, false) => Payer::Account,
                (None, true) => Payer::Wallet,
                (Some(balance), false) => {
                    Payer::GasKey { number: root.number, share: root.class().share(), balance }
                }
                (Some(_), true) => {
                    let why = "a gas key's balance is in the account, and the wallet pays this fee";
                    return Err(exceeded(why));
                }
            }
        };
        Ok(Self { coins, payer })
    }

    /// The fee, unless it comes out of a stranger's pocket.
    pub fn own(&self) -> &[Coin] {
        match self.payer {
            Payer::Account | Payer::Wallet | Payer::GasKey { .. } => &self.coins,
            Payer::Sponsor(_) | Payer::Granter => &[],
        }
    }

    /// The part of the fee that has to come from coins that are not set aside.
    pub fn unreserved(&self) -> &[Coin] {
        if matches!(self.payer, Payer::Account) { &self.coins } else { &[] }
    }

    /// The part of the fee that a loss limit counts.
    pub fn lost(&self) -> &[Coin] {
        if matches!(self.payer, Payer::Account | Payer::Wallet) { &self.coins } else { &[] }
    }

    /// Holds the fee against the caps of each key in the line. A gas key's balance is its only cap.
    ///
    /// Comes before the messages, so that only a fee that does not fit by itself is `fee_exceeded`.
    pub(super) fn count(&self, key: &Key, line: &mut Line, appraisal: &Appraisal) -> Result<()> {
        let counted = match &self.payer {
            _ if self.own().is_empty() => return Ok(()),
            Payer::GasKey { number, balance, .. } => {
                self.left_of(*number, balance)?;
                line.pay_fee(&self.coins, Some(*number))
            }
            _ if key.class() == Class::Guardian => {
                Err(exceeded("a guardian has no allowance for fees"))
            }
            Payer::Account | Payer::Wallet | Payer::Sponsor(_) | Payer::Granter => {
                line.pay_fee(&self.coins, None)
            }
        };
        let counted = counted.and_then(|()| line.lose(appraisal.lose_fee(self.lost())?));
        line.close_fee();
        counted.map_err(|refusal| Refusal { code: Code::FeeExceeded, ..refusal })
    }

    /// Refuses a fee that the account lacks, or that would take what is set aside for gas keys.
    pub(super) fn require_covered(
        &self,
        deps: Deps,
        env: &Env,
        reserve: &[Coin],
        stage: Stage,
    ) -> Result<()> {
        let protected = if self.unreserved().is_empty() { &[] } else { reserve };
        let is_paid = stage != Stage::Nothing;
        if matches!(self.payer, Payer::Wallet) || (is_paid && protected.is_empty()) {
            return Ok(());
        }
        for coin in self.own() {
            let held = held(deps, env, &coin.denom)?;
            let before = if is_paid { held.saturating_add(coin.amount) } else { held };
            let available = before.saturating_sub(amount_of(protected, &coin.denom));
            if available < coin.amount {
                return Err(exceeded(format!("the account has {available} for a fee of {coin}")));
            }
        }
        Ok(())
    }

    /// Lowers a gas key's balance. Any other fee leaves by a message, or the chain takes it.
    pub(super) fn charge(&self, storage: &mut dyn Storage) -> Result<()> {
        let Payer::GasKey { number, share, balance } = &self.payer else { return Ok(()) };
        prepaid::set_balance(storage, *number, *share, self.left_of(*number, balance)?)
    }

    fn left_of(&self, number: u64, balance: &[Coin]) -> Result<Vec<Coin>> {
        subtract_coins(balance, &self.coins).map_err(|due| {
            let held = amount_of(balance, &due.denom);
            exceeded(format!("gas key {number} holds {held} of a fee of {due}"))
        })
    }
}

fn check_sponsor(deps: Deps, env: &Env, sponsor: &str) -> Result<Addr> {
    let sponsor = check_address(deps.api, sponsor)?;
    if sponsor == env.contract.address {
        return Err(Refusal::invalid("the account cannot be its own sponsor"));
    }
    Ok(sponsor)
}

/// Whether a fee granter is neither the account nor its wallet, however its address is written.
fn is_stranger(deps: Deps, env: &Env, granter: &str) -> Result<bool> {
    let bytes = deps.api.addr_canonicalize(granter).map_err(|_| {
        Refusal::invalid(format!("the fee granter {} is no address", Refusal::quote(granter)))
    })?;
    let granter = deps.api.addr_humanize(&bytes)?;
    if granter == env.contract.address {
        return Ok(false);
    }
    if Setup::load(deps.storage)?.wallet == Some(granter) {
        return Err(exceeded("a fee that the bound wallet grants would leave it uncounted"));
    }
    Ok(true)
}
