//! cw-multi-test's bank, with the SDK's errors.

use cosmwasm_std::{Addr, BalanceResponse, BankMsg, BankQuery, Coin, Event, Uint256};
use cw_multi_test::{BankSudo, CosmosRouter};

use super::Host;
use super::coins::Coins;
use super::failure::{INSUFFICIENT_FUNDS, INVALID_COINS, Result};
use super::message::{Payment, account};

impl Host {
    pub fn balance(&self, of: &str, denom: &str) -> Result<Uint256> {
        let query = BankQuery::Balance { address: account(of)?.into(), denom: denom.into() };
        self.ask_module(query).map(|response: BalanceResponse| response.amount.amount)
    }

    pub fn mint(&self, to: &Addr, coins: &[Coin]) -> Result<()> {
        let (to, coins) = (account(to.as_str())?, Coins::sum(coins)?);
        if coins.is_empty() {
            return Ok(());
        }
        for coin in coins.iter() {
            if self.balance(to.as_str(), &coin.denom)?.checked_add(coin.amount).is_err() {
                return Err(INVALID_COINS.because(format!("{coin} overflows the balance of {to}")));
            }
        }
        let mint = BankSudo::Mint { to_address: to.into(), amount: coins.to_vec() };
        let router = self.modules.router();
        self.in_modules(|api, store, block| router.sudo(api, store, block, mint.into())).map(drop)
    }

    pub(super) fn transfer(&self, from: &Addr, payment: &Payment) -> Result<Vec<Event>> {
        let Payment { to, coins } = payment;
        if coins.is_empty() {
            return Ok(Vec::new());
        }
        self.check_funds(from, coins)?;
        self.module_msg(from, BankMsg::Send { to_address: to.into(), amount: coins.to_vec() })
    }

    pub(super) fn multi_send(&self, from: &Addr, payments: &[Payment]) -> Result<Vec<Event>> {
        // The SDK takes the whole input first, so an output to the sender funds no other.
        self.check_funds(from, &Coins::sum(payments.iter().flat_map(|it| it.coins.iter()))?)?;
        let events = payments.iter().map(|payment| self.transfer(from, payment));
        Ok(events.collect::<Result<Vec<_>>>()?.concat())
    }

    pub(super) fn burn(&self, from: &Addr, coins: Coins) -> Result<Vec<Event>> {
        self.check_funds(from, &coins)?;
        self.module_msg(from, BankMsg::Burn { amount: coins.to_vec() })
    }

    pub(super) fn check_funds(&self, owner: &Addr, coins: &[Coin]) -> Result<()> {
        for coin in coins {
            let query = BankQuery::Balance { address: owner.into(), denom: coin.denom.clone() };
            let BalanceResponse { amount: balance, .. } = self.ask_module(query)?;
            if balance.amount < coin.amount {
                let detail = format!("spendable balance {balance} is smaller than {coin}");
                return Err(INSUFFICIENT_FUNDS.because(detail));
            }
        }
        Ok(())
    }
}
