//! The one check that every request passes. It reads and decides, and writes nothing.

use std::iter;

use cosmwasm_std::{Addr, BlockInfo, Coin, CosmosMsg, Deps, Env, Storage, WasmMsg, to_json_binary};
use subkey_api::{
    Code, Permission, Refusal,
    account::{ExecuteMsg, NewSubKey},
    bounds::MAX_BATCH,
    dapp::{Attestation, DappMsg},
};
use subkey_policy::{Action, Effect, add_coins, check_len, classify, subtract_coins};

use crate::{
    Result,
    authenticate::Caller,
    funds::{self, Guard},
    store::{
        account::Setup,
        corrupt,
        keys::{Class, Key},
        prepaid,
    },
    tally::{Charge, Tally},
};

/// What an allowed request costs, and how it has to go out.
#[derive(Default)]
pub struct Verdict {
    pub charges: Vec<Charge>,
    /// The gas key that pays the fee, and its balance afterwards.
    pub gas_key: Option<(Key, Vec<Coin>)>,
    /// What a limited key's messages move.
    pub outflows: Vec<Coin>,
    /// Attested calls, each with the position of the message that it replaces.
    pub attested: Vec<(usize, CosmosMsg)>,
    pub guard: Guard,
    /// The acting key, if it is limited.
    pub limited_key: Option<u64>,
    /// The wallet whose authz grants the messages use.
    pub granter: Option<Addr>,
}

/// A request as its entry found it.
#[derive(Clone, Copy, Default)]
pub struct Ask<'a> {
    /// `None` asks about the fee alone.
    pub msg: Option<&'a ExecuteMsg>,
    /// Checked coins. Empty if someone else pays.
    pub fee: &'a [Coin],
    pub stage: Stage,
    /// The bound wallet, if the transaction is that wallet's: its messages, and its fee.
    pub wallet: Option<&'a Addr>,
}

/// What has already happened to the balances.
#[derive(Clone, Copy, Default, PartialEq)]
pub enum Stage {
    #[default]
    Nothing,
    FeePaid,
    MessagesRan,
}

impl Verdict {
    /// The only writes of a spend.
    pub fn charge(&mut self, storage: &mut dyn Storage, block: &BlockInfo) -> Result<()> {
        self.charges.iter().try_for_each(|charge| charge.apply(storage, block))?;
        match self.gas_key.take() {
            Some((gas_key, left)) => prepaid::set_balance(storage, &gas_key, left),
            None => Ok(()),
        }
    }
}

/// A request has to pass its key's permission and every ancestor's, and is charged to each.
pub fn authorize(deps: Deps, env: &Env, caller: &Caller, ask: Ask) -> Result<Verdict> {
    let (key, fee) = (&caller.key, ask.fee);
    let ancestors = key.ancestors(deps.storage, &caller.header)?;
    let mut tallies = Vec::new();
    for member in iter::once(key).chain(&ancestors) {
        if let Some(limited) = member.limited() {
            limited.rules.require_active(member.number, &env.block)?;
            tallies.push(Tally::new(deps.storage, &env.block, member.number, limited));
        }
    }
    let mut verdict = Verdict::default();

    if !fee.is_empty() {
        // Only a root can be a gas key. Its whole tree then pays from its balance.
        let root = ancestors.last().unwrap_or(key);
        verdict.gas_key = gas_key_after(deps, root, fee)?;
        if verdict.gas_key.is_none() && key.class() == Class::Guardian {
            return Err(Refusal::new(Code::FeeExceeded, "a guardian has no allowance for fees"));
        }
        if verdict.gas_key.is_some() && ask.wallet.is_some() {
            let message = "a gas key's balance is in the account, and the wallet pays this fee";
            return Err(Refusal::new(Code::FeeExceeded, message));
        }
        let counted = tallies.len().saturating_sub(verdict.gas_key.is_some().into());
        tallies.iter_mut().take(counted).try_for_each(|tally| tally.pay_fee(fee))?;
    }

    let mut batch: &[CosmosMsg] = &[];
    match (ask.msg.map_or(Need::AnyKey, |msg| need(key, msg)), key.class()) {
        (Need::AnyKey, _)
        | (Need::Guardian, Class::Guardian)
        | (Need::FullAccess | Need::Parenthood(_), Class::Full) => {}
        (Need::Routes(msgs), Class::Full | Class::Limited) => {
            check_batch(msgs)?;
            batch = msgs;
        }
        (Need::Parenthood(child), Class::Limited) => {
            admit(&mut tallies, &Action::ManageChild)?;
            child.map(|child| require_child(deps, caller, child)).transpose()?;
        }
        (Need::NoKey, _) => return Err(Refusal::invalid("no key can send that message")),
        (Need::Guardian, Class::Full | Class::Limited) => {
            return Err(denied(key, "is no guardian"));
        }
        (Need::FullAccess, Class::Limited) => {
            return Err(denied(key, "is limited and may not manage the account"));
        }
        (Need::Routes(_) | Need::FullAccess | Need::Parenthood(_), Class::Guardian) => {
            return Err(denied(key, "is a guardian and can only propose a recovery"));
        }
    }

    if matches!(ask.msg, Some(ExecuteMsg::ExecuteAsWallet { .. })) {
        let unbound = || Refusal::new(Code::GrantMissing, "no wallet is bound to the account");
        verdict.granter = Some(Setup::load(deps.storage)?.wallet.ok_or_else(unbound)?);
    }
    let sender = verdict.granter.as_ref().or(ask.wallet).unwrap_or(&env.contract.address);
    if key.class() == Class::Limited {
        verdict.limited_key = Some(key.number);
        for (index, msg) in batch.iter().enumerate() {
            let mut check = || {
                let action = classify(msg, sender.as_str())?;
                // Its signer is unreadable too, and could be anyone who has granted to the account.
                if verdict.granter.is_some() && matches!(action, Action::Opaque { .. }) {
                    return Err(denied(key, "cannot send an unmetered message as the wallet"));
                }
                let effect = admit(&mut tallies, &action)?;
                // A callee can relay an owner's request, such as one that deletes this key.
                if !action.shows_all_outflows() && index + 1 < batch.len() {
                    verdict.guard = Guard::Afterwards;
                }
                if effect.attested {
                    verdict.attested.push((index, attest(key.number, action)?));
                }
                add_coins(&mut verdict.outflows, &effect.outflows)
            };
            check().map_err(|refusal| Refusal { msg_index: index.try_into().ok(), ..refusal })?;
        }
    }
    verdict.charges = tallies.into_iter().flat_map(Tally::into_charges).collect();
    let own_batch = if verdict.granter.is_none() { batch } else { &[] };
    if ask.wallet.is_none()
        && funds::check(deps, env, own_batch, ask, verdict.gas_key.is_some())? == Guard::Afterwards
    {
        verdict.guard = Guard::Afterwards;
    }
    Ok(verdict)
}

fn denied(key: &Key, why: &str) -> Refusal {
    Refusal::new(Code::RouteDenied, format!("key {} {why}", key.number))
}

/// Returns the effect by the root's rules, which the owner wrote. So a child can neither add nor
/// drop an attestation.
fn admit(tallies: &mut [Tally], action: &Action) -> Result<Effect> {
    let mut effect = None;
    for tally in tallies {
        effect = Some(tally.admit(action)?);
    }
    effect.ok_or_else(corrupt)
}

fn require_child(deps: Deps, caller: &Caller, number: u64) -> Result<()> {
    if Key::load(deps.storage, &caller.header, number)?.parent() != Some(caller.key.number) {
        return Err(denied(&caller.key, &format!("is not the parent of key {number}")));
    }
    Ok(())
}

/// What a key must be or have in order to send a message.
enum Need<'a> {
    AnyKey,
    Routes(&'a [CosmosMsg]),
    /// Full access, or the `auth` route and being the parent of this key, if it is not a new one.
    Parenthood(Option<u64>),
    FullAccess,
    Guardian,
    NoKey,
}

fn need<'a>(key: &Key, msg: &'a ExecuteMsg) -> Need<'a> {
    match msg {
        ExecuteMsg::Execute { msgs } | ExecuteMsg::ExecuteAsWallet { msgs } => Need::Routes(msgs),
        ExecuteMsg::Prune { .. }
        | ExecuteMsg::Sweep { .. }
        | ExecuteMsg::CompleteRecovery { .. } => Need::AnyKey,
        ExecuteMsg::VoidRequests { sub_key_number: whose }
            if whose.is_none_or(|number| number == key.number) =>
        {
            Need::AnyKey
        }
        ExecuteMsg::AddSubKey(NewSubKey {
            permission: Permission::Limited(_),
            gas_key: false,
            ..
        }) => Need::Parenthood(None),
        ExecuteMsg::EditSubKeyPermission { sub_key_number, permission: Permission::Limited(_) }
        | ExecuteMsg::DeleteSubKey { sub_key_number, .. } => {
            Need::Parenthood(Some(*sub_key_number))
        }
        ExecuteMsg::AddSubKey(_)
        | ExecuteMsg::EditSubKeyPermission { .. }
        | ExecuteMsg::SwapSubKey { .. }
        | ExecuteMsg::RevokeLimitedKeys {}
        | ExecuteMsg::VoidRequests { .. }
        | ExecuteMsg::TransferToGasKey { .. }
        | ExecuteMsg::WithdrawFromGasKey { .. }
        | ExecuteMsg::SetAnteHook { .. }
        | ExecuteMsg::BindWallet { .. }
        | ExecuteMsg::UnbindWallet {}
        | ExecuteMsg::HandOver { .. }
        | ExecuteMsg::CancelRecovery { .. }
        | ExecuteMsg::DestroySubKeyAccount { .. } => Need::FullAccess,
        ExecuteMsg::ProposeRecovery { .. } => Need::Guardian,
        ExecuteMsg::Relay { .. } | ExecuteMsg::RunBatch { .. } => Need::NoKey,
    }
}

fn check_batch(msgs: &[CosmosMsg]) -> Result<()> {
    if msgs.is_empty() {
        return Err(Refusal::invalid("there are no messages to execute"));
    }
    check_len("messages", msgs.len(), MAX_BATCH)
}

/// If `key` is a gas key, it and what it holds after `fee`.
fn gas_key_after(deps: Deps, key: &Key, fee: &[Coin]) -> Result<Option<(Key, Vec<Coin>)>> {
    let Some(balance) = prepaid::balance(deps.storage, key.number)? else { return Ok(None) };
    let left = subtract_coins(&balance, fee).map_err(|due| {
        let (number, held) = (key.number, subkey_policy::amount_of(&balance, &due.denom));
        Refusal::new(Code::FeeExceeded, format!("gas key {number} holds {held} of a fee of {due}"))
    })?;
    Ok(Some((key.clone(), left)))
}

fn attest(sub_key_number: u64, action: Action) -> Result<CosmosMsg> {
    let Action::Call(call) = action else {
        return Err(Refusal::invalid("only a contract call can be attested"));
    };
    let msg = to_json_binary(&DappMsg::SubKeyCall(Attestation { sub_key_number, msg: call.msg }))?;
    Ok(WasmMsg::Execute { contract_addr: call.contract, msg, funds: call.funds }.into())
}
