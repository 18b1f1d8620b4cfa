//! The one check that every request passes. It reads and decides, and writes nothing.

use cosmwasm_std::{Addr, BlockInfo, Coin, CosmosMsg, Deps, Env, Response, Storage};
use subkey_api::{Code, Refusal, account::ExecuteMsg};
use subkey_policy::{Action, Reading, Sender, check_batch};

use super::{
    authenticate::Caller,
    batch::Batch,
    charge::{Charge, Spend},
    classify::{Need, need},
    fee::{Fee, Offer, Payer, Stage},
    settle::Settlement,
    tally::Line,
};
use crate::{
    error::Result,
    events::with_coins,
    loss::{appraisal::Appraisal, measurement::Measurement},
    store::{
        account::Setup,
        keys::{Class, Key},
        prepaid::Reserve,
    },
};

/// A request as its entry found it.
#[derive(Clone, Copy, Default)]
pub struct Ask<'a> {
    /// `None` asks about the fee alone.
    pub msg: Option<&'a ExecuteMsg>,
    pub offer: Offer<'a>,
    pub stage: Stage,
    /// The bound wallet, if the transaction is that wallet's: its messages, and its fee.
    pub wallet: Option<&'a Addr>,
    /// The messages will go out by `dispatch::catching`.
    pub is_caught: bool,
}

/// What an allowed request costs, how it has to go out, and what to look at afterwards.
pub struct Verdict {
    by: u64,
    pub fee: Fee,
    pub charges: Vec<Charge>,
    /// What a limited key's messages move.
    outflows: Vec<Coin>,
    /// Attested calls, each with the position of the message that it replaces.
    pub attested: Vec<(usize, CosmosMsg)>,
    /// The wallet whose authz grants the messages use.
    pub granter: Option<Addr>,
    pub settlement: Settlement,
    /// The loss of a request that is not measured. It is among the charges already.
    pub stated_loss: Option<Measurement>,
    pub effort: Effort,
}

/// What the check has taken that the sizes of the key and the request do not tell.
#[derive(Clone, Copy)]
pub struct Effort {
    /// Of holding the messages against rules.
    pub match_work: u64,
    pub asks_a_source: bool,
}

/// A request has to pass its key's permission and every ancestor's, and is charged to each.
pub fn authorize(deps: Deps, env: &Env, caller: &Caller, ask: Ask) -> Result<Verdict> {
    let key = &caller.key;
    let ancestors = key.ancestors(deps.storage, &caller.header)?;
    let mut line = Line::new(deps.storage, &env.block, key, &ancestors);
    let need = ask.msg.map_or(Need::AnyKey, |msg| need(key.number, msg));
    let root = ancestors.last().unwrap_or(key);
    let fee = Fee::assign(deps, env, ask.offer, root, ask.wallet.is_some())?;

    require_active(need, &fee, &line)?;
    let (appraisal, asks_a_source) = appraise(deps, env, need, &fee, &line, ask.stage)?;
    fee.count(key, &mut line, &appraisal)?;
    let msgs = require_right(deps, caller, need, &mut line)?;
    let granter = require_wallet_if_asked(deps, ask.msg)?;

    let sender = match (&granter, ask.wallet) {
        (Some(granter), _) => Sender::Granter(granter.as_str()),
        (None, Some(wallet)) => Sender::Wallet(wallet.as_str()),
        (None, None) => Sender::Account(env.contract.address.as_str()),
    };
    let watches_reserve = ask.wallet.is_none() && ask.stage != Stage::MessagesRan;
    let reserve = if watches_reserve { Reserve::total(deps.storage)? } else { Vec::new() };
    let mut batch = Batch::new(key, sender, reserve, appraisal);
    batch.admit_all(msgs, &mut line)?;
    fee.require_covered(deps, env, &batch.drain.reserve, ask.stage)?;
    batch.drain.require_free(deps, env, &fee, ask.stage)?;

    // Other code can relay an owner's request, such as one that deletes this key or prepays a fee.
    let others_run_first = batch.others_run_first || matches!(fee.payer, Payer::Sponsor(_));
    let is_unwatched = ask.wallet.is_none() && ask.stage == Stage::MessagesRan;
    let Batch { drain, outflows, attested, appraisal, exposure, .. } = batch;
    let is_appraised = !appraisal.is_empty() && !msgs.is_empty();
    let begin = || Measurement::begin(deps, env, appraisal, exposure, ask.is_caught);
    let measurement = is_appraised.then(begin);
    let (loss_fits, stated_loss) = match measurement.transpose()? {
        Some(measurement) if measurement.is_measured() => (Some(measurement), None),
        stated => (None, stated),
    };
    let settlement = Settlement {
        deferred_spends: Vec::new(),
        reserve_covered: others_run_first || drain.is_unsure || is_unwatched,
        key_alive: others_run_first.then_some(key.number),
        loss_fits,
    };
    let effort = Effort { match_work: line.work(), asks_a_source };
    let charges = line.into_charges();
    Ok(Verdict {
        by: key.number,
        fee,
        charges,
        outflows,
        attested,
        granter,
        settlement,
        stated_loss,
        effort,
    })
}

impl Verdict {
    /// The only writes of a spend.
    pub fn charge(&self, storage: &mut dyn Storage, block: &BlockInfo) -> Result<()> {
        self.charges.iter().try_for_each(|charge| charge.apply(storage, block))?;
        self.fee.charge(storage)
    }

    /// Leaves only the fee to [`Self::charge`], and the messages' part to `settle`.
    pub fn defer_spends(&mut self) {
        self.defer(Charge::defer_spend);
        if !self.settlement.deferred_spends.is_empty() {
            self.settlement.key_alive = Some(self.by);
        }
    }

    fn defer(&mut self, part: fn(&mut Charge) -> Option<Spend>) {
        self.settlement.deferred_spends = self.charges.iter_mut().filter_map(part).collect();
    }

    /// Leaves a measured request's lost fee to `settle`, which writes to the same queue anyway.
    /// The lock keeps that room free until then.
    pub fn defer_lost_fee(&mut self) {
        if self.settlement.loss_fits.is_some() {
            self.defer(Charge::defer_lost_fee);
        }
    }

    /// For an entry that authorizes the messages again once they have run.
    pub fn keep_only_the_fee(&mut self) {
        self.defer_spends();
        self.outflows.clear();
    }

    /// Adds the acting key and what it was charged for.
    pub fn with_figures(&self, response: Response) -> Response {
        let response = response.add_attribute("by", self.by.to_string());
        with_coins(with_coins(response, "spent", &self.outflows), "fee", self.fee.own())
            .add_events(self.charges.iter().filter_map(Charge::loss_event))
    }
}

fn denied(key: &Key, why: &str) -> Refusal {
    Refusal::new(Code::RouteDenied, format!("key {} {why}", key.number))
}

/// A key that has expired or not started can still take a right away, but has nobody pay for it.
fn require_active(need: Need, fee: &Fee, line: &Line) -> Result<()> {
    let gives_up = matches!(need, Need::Removal(_))
        || (matches!(need, Need::OwnRequests) && !line.has_expired());
    if gives_up && fee.coins.is_empty() { Ok(()) } else { line.require_active() }
}

/// Prices are read once, before the messages. A request with no messages needs only its fee's, so
/// no source can keep a key from being deleted.
fn appraise(
    deps: Deps,
    env: &Env,
    need: Need,
    fee: &Fee,
    line: &Line,
    stage: Stage,
) -> Result<(Appraisal, bool)> {
    if stage == Stage::MessagesRan {
        return Ok(Default::default());
    }
    let wanted = |denom: &str| {
        matches!(need, Need::Routes(_)) || fee.lost().iter().any(|coin| coin.denom == denom)
    };
    Appraisal::read(deps, env, line.members(), &wanted)
}

/// Refuses a key of the wrong class. Returns the messages that its routes have yet to allow.
fn require_right<'a>(
    deps: Deps,
    caller: &Caller,
    need: Need<'a>,
    line: &mut Line,
) -> Result<&'a [CosmosMsg]> {
    let key = &caller.key;
    match (need, key.class()) {
        (Need::AnyKey | Need::OwnRequests, _)
        | (Need::Guardian, Class::Guardian)
        | (Need::FullAccess | Need::Parenthood(_) | Need::Removal(_), Class::Full) => Ok(&[]),
        (Need::Removal(number), _) if number == key.number => Ok(&[]),
        (Need::Removal(child), Class::Limited) => {
            require_child(deps, caller, child).map(|()| &[][..])
        }
        (Need::Routes(msgs), Class::Full | Class::Limited) => check_batch(msgs).map(|()| msgs),
        (Need::Parenthood(child), Class::Limited) => {
            line.admit(&Reading::bare(Action::ManageChild))?;
            child.map(|child| require_child(deps, caller, child)).transpose()?;
            Ok(&[])
        }
        (Need::NoKey, _) => Err(Refusal::invalid("no key can send that message")),
        (Need::Guardian, Class::Full | Class::Limited) => Err(denied(key, "is no guardian")),
        (Need::FullAccess, Class::Limited) => {
            Err(denied(key, "is limited and may not manage the account"))
        }
        (
            Need::Routes(_) | Need::FullAccess | Need::Parenthood(_) | Need::Removal(_),
            Class::Guardian,
        ) => Err(denied(key, "is a guardian and can only propose a recovery")),
    }
}

fn require_child(deps: Deps, caller: &Caller, number: u64) -> Result<()> {
    if Key::load(deps.storage, &caller.header, number)?.parent() != Some(caller.key.number) {
        return Err(denied(&caller.key, &format!("is not the parent of key {number}")));
    }
    Ok(())
}

fn require_wallet_if_asked(deps: Deps, msg: Option<&ExecuteMsg>) -> Result<Option<Addr>> {
    if !matches!(msg, Some(ExecuteMsg::ExecuteAsWallet { .. })) {
        return Ok(None);
    }
    let unbound = || Refusal::new(Code::GrantMissing, "no wallet is bound to the account");
    Setup::load(deps.storage)?.wallet.ok_or_else(unbound).map(Some)
}
