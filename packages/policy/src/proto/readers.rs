//! Reads the protobuf form of the messages that have a route.

use subkey_api::{
    Refusal, StakingAction,
    bounds::{MAX_COINS, MAX_MESSAGE_BYTES},
};

use super::{
    fields::{coins, one_coin, require_signer, some_coins},
    forbidden::{self, is_forbidden},
    plain::decode,
    transfer, types, urls,
};
use crate::{
    Action, Result, action::Detail, add_coins, address_bytes, call::Call, check_len, denied,
    normalize_address,
};

/// Takes a message's bytes and the address that it must come from.
type Reader = fn(&[u8], &str) -> Result<(Action, Detail)>;

fn reader(type_url: &str) -> Option<Reader> {
    Some(match type_url {
        urls::SEND => send,
        urls::MULTI_SEND => multi_send,
        urls::DELEGATE => |bytes, sender| delegation(StakingAction::Delegate, bytes, sender),
        urls::UNDELEGATE => |bytes, sender| delegation(StakingAction::Undelegate, bytes, sender),
        urls::BEGIN_REDELEGATE => redelegation,
        urls::WITHDRAW_DELEGATOR_REWARD => withdraw_reward,
        urls::FUND_COMMUNITY_POOL => fund_community_pool,
        urls::FUND_PROTOCOL_POOL => fund_protocol_pool,
        urls::VOTE | urls::OLD_VOTE => vote,
        urls::VOTE_WEIGHTED | urls::OLD_VOTE_WEIGHTED => weighted_vote,
        urls::DEPOSIT | urls::OLD_DEPOSIT => deposit,
        urls::UNJAIL => unjail,
        urls::VERIFY_INVARIANT => verify_invariant,
        urls::TRANSFER => transfer::standard,
        urls::EXECUTE_CONTRACT => execute_contract,
        _ => return None,
    })
}

pub(crate) fn has_route(type_url: &str) -> bool {
    reader(type_url).is_some()
}

/// Whether a message is known to run no contract: it has a route, and is no call.
pub fn runs_no_contract(type_url: &str) -> bool {
    has_route(type_url) && type_url != urls::EXECUTE_CONTRACT
}

/// Whether a message can use the authz grants that its sender has been given, or pass them on.
pub fn can_reach_grants(type_url: &str) -> bool {
    !has_route(type_url)
        && forbidden::may_wrap_or_grant(type_url)
        && !forbidden::is_about_own_rights(type_url)
}

pub(crate) fn read(type_url: &str, bytes: &[u8], sender: &str) -> Result<(Action, Detail)> {
    check_len("bytes of protobuf", bytes.len(), MAX_MESSAGE_BYTES)?;
    if let Some(read) = reader(type_url) {
        return read(bytes, sender);
    }
    if is_forbidden(type_url) {
        return Err(denied(format!(
            "only a full-access key can send {}",
            Refusal::quote(type_url)
        )));
    }
    // `unmetered` can name a commission too, whatever its bytes, so it stays opaque.
    let operator =
        (type_url == urls::WITHDRAW_COMMISSION).then(|| own_validator(bytes, sender).ok());
    let detail = operator.flatten().map_or(Detail::Nothing, Detail::Validator);
    Ok((Action::Opaque { type_url: type_url.to_owned() }, detail))
}

fn alone(action: Action) -> Result<(Action, Detail)> {
    Ok((action, Detail::Nothing))
}

fn send(bytes: &[u8], sender: &str) -> Result<(Action, Detail)> {
    let msg: types::Send = decode(bytes)?;
    require_signer(&msg.from_address, sender)?;
    let recipients = vec![normalize_address(&msg.to_address)];
    alone(Action::Send { recipients, coins: some_coins(&msg.amount)? })
}

fn multi_send(bytes: &[u8], sender: &str) -> Result<(Action, Detail)> {
    let msg: types::MultiSend = decode(bytes)?;
    let [input] = msg.inputs.as_slice() else {
        return Err(Refusal::invalid("a multi-send has exactly one input"));
    };
    require_signer(&input.address, sender)?;
    check_len("outputs", msg.outputs.len(), MAX_COINS)?;
    let coins = some_coins(&input.coins)?;
    let mut paid = Vec::new();
    for output in &msg.outputs {
        add_coins(&mut paid, &some_coins(&output.coins)?)?;
    }
    if paid.len() != coins.len() || !paid.iter().all(|coin| coins.contains(coin)) {
        return Err(Refusal::invalid("a multi-send's outputs must add up to its input"));
    }
    let recipients = msg.outputs.iter().map(|output| normalize_address(&output.address)).collect();
    alone(Action::Send { recipients, coins })
}

fn delegation(action: StakingAction, bytes: &[u8], sender: &str) -> Result<(Action, Detail)> {
    let msg: types::Delegation = decode(bytes)?;
    require_signer(&msg.delegator, sender)?;
    alone(Action::stake(action, &[&msg.validator], &one_coin(msg.amount)?)?)
}

fn redelegation(bytes: &[u8], sender: &str) -> Result<(Action, Detail)> {
    let msg: types::Redelegation = decode(bytes)?;
    require_signer(&msg.delegator, sender)?;
    let validators = [msg.source.as_str(), &msg.destination];
    alone(Action::stake(StakingAction::Redelegate, &validators, &one_coin(msg.amount)?)?)
}

fn withdraw_reward(bytes: &[u8], sender: &str) -> Result<(Action, Detail)> {
    let msg: types::WithdrawReward = decode(bytes)?;
    require_signer(&msg.delegator, sender)?;
    Ok(Action::claim(&msg.validator))
}

fn fund_community_pool(bytes: &[u8], sender: &str) -> Result<(Action, Detail)> {
    let msg: types::FundCommunityPool = decode(bytes)?;
    require_signer(&msg.depositor, sender)?;
    alone(Action::FundCommunityPool { coins: some_coins(&msg.amount)? })
}

fn fund_protocol_pool(bytes: &[u8], sender: &str) -> Result<(Action, Detail)> {
    let msg: types::Share = decode(bytes)?;
    require_signer(&msg.address, sender)?;
    alone(Action::FundCommunityPool { coins: some_coins(&msg.coins)? })
}

fn vote(bytes: &[u8], sender: &str) -> Result<(Action, Detail)> {
    require_signer(&decode::<types::Vote>(bytes)?.voter, sender)?;
    alone(Action::Vote)
}

fn weighted_vote(bytes: &[u8], sender: &str) -> Result<(Action, Detail)> {
    require_signer(&decode::<types::WeightedVote>(bytes)?.voter, sender)?;
    alone(Action::Vote)
}

fn deposit(bytes: &[u8], sender: &str) -> Result<(Action, Detail)> {
    let msg: types::Deposit = decode(bytes)?;
    require_signer(&msg.depositor, sender)?;
    alone(Action::Deposit { coins: some_coins(&msg.amount)? })
}

/// The signer is the validator's operator: the same bytes under another prefix.
fn own_validator(bytes: &[u8], sender: &str) -> Result<String> {
    let msg: types::Operator = decode(bytes)?;
    if address_bytes(&msg.validator)? != address_bytes(sender)? {
        return Err(denied(format!(
            "{sender} does not operate {}",
            Refusal::quote(&msg.validator)
        )));
    }
    Ok(normalize_address(&msg.validator))
}

fn unjail(bytes: &[u8], sender: &str) -> Result<(Action, Detail)> {
    own_validator(bytes, sender)?;
    alone(Action::Unjail)
}

fn verify_invariant(bytes: &[u8], sender: &str) -> Result<(Action, Detail)> {
    require_signer(&decode::<types::VerifyInvariant>(bytes)?.sender, sender)?;
    alone(Action::VerifyInvariant)
}

fn execute_contract(bytes: &[u8], sender: &str) -> Result<(Action, Detail)> {
    let msg: types::ExecuteContract = decode(bytes)?;
    require_signer(&msg.sender, sender)?;
    alone(Action::Call(Call::read(&msg.contract, &msg.msg, &coins(&msg.funds)?)?))
}
