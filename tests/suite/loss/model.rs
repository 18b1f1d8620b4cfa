//! Random trading with a hostile pool that calls back, watched from outside.
//!
//! The watcher knows nothing of how the account counts. It values all that the owner has before and
//! after each transaction of a thief who holds a key, its child, and the pool.

use std::{cell::RefCell, collections::BTreeSet};

use proptest::{collection::vec, prelude::*};
use subkey_sim::Example;

use super::*;
use crate::model::run_at_random;

/// Prices are in tenths, so that rounding matters.
const LIMIT: i128 = 200;
const TENTHS: i128 = 10;
const DENOMS: [&str; 2] = ["uatom", "uosmo"];

/// What the pool does once it is called.
#[derive(Clone, Debug)]
enum Trick {
    /// Pays back this many thousandths of what it was given, by value.
    PayBack(i128),
    PayThief(u128),
    PayJunk,
    TakeTokens(u128),
    /// Spends with a child key of its own.
    SpendAsChild(u128),
    /// Relays the owner's signed withdrawal from a vault.
    RelayOwner,
    Prune,
}

#[derive(Clone, Debug)]
enum Move {
    Trade { denom: usize, amount: u128, tricks: Vec<Trick>, forgiving: bool },
    Send(u128),
    Approve(u128),
    Transfer(u128),
}

#[derive(Clone, Debug)]
enum Step {
    Request {
        entry: Entry,
        moves: Vec<Move>,
        fee: u128,
    },
    /// The pool acts with no request under way.
    Alone(Trick),
    Price(i128),
    Wait(u64),
}

fn trick() -> impl Strategy<Value = Trick> {
    prop_oneof![
        6 => (900..1_030_i128).prop_map(Trick::PayBack),
        1 => (1..99_u128).prop_map(Trick::PayThief),
        1 => Just(Trick::PayJunk),
        2 => (1..20_u128).prop_map(Trick::TakeTokens),
        2 => (1..40_u128).prop_map(Trick::SpendAsChild),
        2 => Just(Trick::RelayOwner),
        1 => Just(Trick::Prune),
    ]
}

fn step() -> impl Strategy<Value = Step> {
    let trade = (0..2_usize, 1..150_u128, vec(trick(), 1..4), any::<bool>());
    let one_move = prop_oneof![
        6 => trade.prop_map(|(denom, amount, tricks, forgiving)| Move::Trade { denom, amount, tricks, forgiving }),
        1 => (1..9_u128).prop_map(Move::Send),
        2 => (1..20_u128).prop_map(Move::Approve),
        1 => (1..20_u128).prop_map(Move::Transfer),
    ];
    let entry = prop::sample::select(WAYS.map(|(entry, _)| entry).to_vec());
    prop_oneof![
        16 => (entry, vec(one_move, 1..4), 0..3_u128).prop_map(|(entry, moves, fee)| Step::Request { entry, moves, fee }),
        2 => trick().prop_map(Step::Alone),
        1 => (5..90_i128).prop_map(Step::Price),
        2 => prop::sample::select(vec![1, HOUR, 11 * HOUR, DAY - 1]).prop_map(Step::Wait),
    ]
}

struct Run {
    desk: Desk,
    source: Addr,
    vault: Addr,
    owner: Signer,
    atom_price: i128,
    /// When, and how many tenths.
    taken: Vec<(u64, i128)>,
}

impl Run {
    fn new(handler: Handler) -> Self {
        let (mut desk, owner) = (Desk::new(handler), secp256k1("owner"));
        let account = desk.account();
        let world = &mut desk.chain.world;
        let feed = json!({"denom": "uatom", "feed": {"published": {"publishers": [addr("ann")]}}});
        let source = world.chain.deploy(Example::Prices, &json!({"feeds": [feed]})).unwrap();
        let vault = world.mock(json!({"sends": [pay(&account, "300uosmo")]}));
        world.chain.mint(&vault, &coins("99999uosmo")).unwrap();

        let prices = [sourced("uatom", &source), fixed("uosmo", "1"), fixed(&desk.denom(), "2")];
        let (root, child) =
            (desk.trading(json!([loss(LIMIT as u128, &prices)])), desk.trading(json!([])));
        desk.chain.world.add("bot", root);
        desk.add_signer("bot", child.clone());
        let world = &mut desk.chain.world;
        world.call("bot", &add_credential(json!({"address": desk.pool}), child)).unwrap();
        world.add_signer(&owner, full_access(), json!({}));
        Self { desk, source, vault, owner, atom_price: 45, taken: Vec::new() }
    }

    fn publish(&mut self) {
        let price = format!("{}.{}", self.atom_price / TENTHS, self.atom_price % TENTHS);
        let msg = json!({"publish": {"prices": [{"denom": "uatom", "price": price}]}});
        self.desk.chain.world.chain.execute(&addr("ann"), &self.source, &msg, &[]).unwrap();
    }

    fn price(&self, denom: usize) -> i128 {
        [self.atom_price, TENTHS][denom]
    }

    /// The account, the wallet and the vault, less the tokens that the pool may take at will.
    fn wealth(&self) -> i128 {
        let Desk { chain: Hooked { world, .. }, token, pool, .. } = &self.desk;
        let ask = |msg: Value, field: &str| -> i128 {
            world.chain.query::<Value>(token, &msg).unwrap()[field]
                .as_str()
                .unwrap()
                .parse()
                .unwrap()
        };
        let of = |holder: &Addr| {
            let coins = (0..2).map(|it| world.balance(holder, DENOMS[it]) as i128 * self.price(it));
            let tokens = ask(json!({"balance": {"address": holder}}), "balance")
                - ask(json!({"allowance": {"owner": holder, "spender": pool}}), "allowance");
            coins.sum::<i128>() + tokens * 2 * TENTHS
        };
        [&world.account, &addr("alice"), &self.vault].into_iter().map(of).sum()
    }

    fn trick(&self, trick: &Trick, denom: usize, amount: u128) -> Value {
        let (desk, account) = (&self.desk, self.desk.account());
        match *trick {
            Trick::PayBack(share) => {
                let back =
                    amount as i128 * self.price(denom) * share / 1_000 / self.price(1 - denom);
                pay(&account, &format!("{}{}", back.max(1), DENOMS[1 - denom]))
            }
            Trick::PayThief(amount) => send("thief", &format!("{amount}uosmo")),
            Trick::PayJunk => pay(&account, "999ujunk"),
            Trick::TakeTokens(amount) => {
                let take = json!({"owner": account, "recipient": addr("thief"), "amount": amount.to_string()});
                call(&desk.token, json!({"transfer_from": take}))
            }
            Trick::SpendAsChild(amount) => {
                call(&account, execute([send("thief", &format!("{amount}uosmo"))]))
            }
            Trick::RelayOwner => {
                let withdraw = execute([call(&self.vault, json!({"withdraw": {}}))]);
                call(&account, signed(&self.owner, &desk.chain.world.request(4, withdraw, "")))
            }
            Trick::Prune => call(&account, json!({"prune": {}})),
        }
    }

    fn message(&self, one: &Move) -> Value {
        let desk = &self.desk;
        match one {
            Move::Trade { denom, amount, tricks, forgiving } => {
                let msgs = Vec::from_iter(tricks.iter().map(|it| self.trick(it, *denom, *amount)));
                let go = json!({"go": {"msgs": msgs, "forgiving": forgiving}});
                call_raw(&desk.pool, &go.to_string(), &format!("{amount}{}", DENOMS[*denom]))
            }
            Move::Send(amount) => send("thief", &format!("{amount}uatom")),
            Move::Approve(amount) => {
                desk.token_call("increase_allowance", "spender", &desk.pool, *amount)
            }
            Move::Transfer(amount) => {
                desk.token_call("transfer", "recipient", &addr("thief"), *amount)
            }
        }
    }

    /// Returns the verdict, and a note if the thief has come close to the limit.
    fn step(&mut self, step: &Step) -> Vec<String> {
        match *step {
            Step::Price(price) => self.atom_price = price,
            Step::Wait(seconds) => self.desk.chain.world.chain.wait(seconds),
            Step::Request { .. } | Step::Alone(_) => {}
        }
        self.publish();
        let before = self.wealth();
        let verdict = match step {
            Step::Request { entry, moves, fee } => {
                let msgs = Vec::from_iter(moves.iter().map(|it| self.message(it)));
                self.desk.act(
                    *entry,
                    &msgs,
                    &if *fee == 0 { String::new() } else { format!("{fee}uatom") },
                )
            }
            Step::Alone(trick) => {
                let go = json!({"go": {"msgs": [self.trick(trick, 0, 1)]}});
                verdict(&self.desk.chain.world.chain.execute(
                    &addr("thief"),
                    &self.desk.pool,
                    &go,
                    &[],
                ))
            }
            Step::Price(_) | Step::Wait(_) => return Vec::new(),
        };
        let now = self.desk.chain.world.chain.block().time.seconds();
        self.taken.push((now, (before - self.wealth()).max(0)));
        let in_window: i128 =
            self.taken.iter().filter(|(at, _)| at + DAY > now).map(|it| it.1).sum();
        let counted = self.desk.lost_by(1) as i128;
        assert!(
            in_window <= counted * TENTHS,
            "{in_window} tenths were taken and {counted} counted"
        );
        assert!(counted <= LIMIT, "{counted}");
        let close = (in_window > LIMIT * TENTHS * 9 / 10).then(|| "close to the limit".to_owned());
        [verdict].into_iter().chain(close).collect()
    }
}

#[test]
fn no_window_loses_more_than_the_limit() {
    let seen = RefCell::new(BTreeSet::new());
    run_at_random(
        12,
        (prop::sample::select(HANDLERS.to_vec()), vec(step(), 40..80)),
        |(handler, steps)| {
            let mut run = Run::new(handler);
            seen.borrow_mut().extend(steps.iter().flat_map(|step| run.step(step)));
        },
    );
    for verdict in [
        "ok",
        "failed",
        "limit_exceeded",
        "failed: limit_exceeded",
        "fee_exceeded",
        "close to the limit",
    ] {
        assert!(seen.borrow().contains(verdict), "no run came to {verdict}: {seen:?}");
    }
}
