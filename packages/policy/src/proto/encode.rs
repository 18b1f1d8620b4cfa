//! Writes messages as protobuf from another sender, which authz needs.

use cosmwasm_std::{
    AnyMsg, BankMsg, Coin, CosmosMsg, DistributionMsg, GovMsg, IbcMsg, StakingMsg, VoteOption,
    WasmMsg,
};
use prost::Message;
use subkey_api::Refusal;

use super::{
    types::{self, Any},
    urls,
};
use crate::{Result, check_coins};

/// One message by which `grantee` runs `msgs` as `granter`, all or none.
pub fn authz_exec(grantee: &str, granter: &str, msgs: &[CosmosMsg]) -> Result<CosmosMsg> {
    let mut exec = types::Exec { grantee: grantee.to_owned(), msgs: Vec::new() };
    for (index, msg) in (0..).zip(msgs) {
        let any = encode(msg.clone(), granter.to_owned());
        exec.msgs.push(any.map_err(|refusal| Refusal { msg_index: Some(index), ..refusal })?);
    }
    let Any { type_url, value } = any("/cosmos.authz.v1beta1.MsgExec", exec);
    Ok(CosmosMsg::Any(AnyMsg { type_url, value: value.into() }))
}

fn encode(msg: CosmosMsg, from: String) -> Result<Any> {
    let delegation = |delegator, validator, amount| types::Delegation {
        delegator,
        validator,
        amount: Some(coin(amount)),
    };
    Ok(match msg {
        CosmosMsg::Bank(BankMsg::Send { to_address, amount }) => {
            any(urls::SEND, types::Send { from_address: from, to_address, amount: coins(&amount)? })
        }
        CosmosMsg::Staking(StakingMsg::Delegate { validator, amount }) => {
            any(urls::DELEGATE, delegation(from, validator, amount))
        }
        CosmosMsg::Staking(StakingMsg::Undelegate { validator, amount }) => {
            any(urls::UNDELEGATE, delegation(from, validator, amount))
        }
        CosmosMsg::Staking(StakingMsg::Redelegate {
            src_validator: source,
            dst_validator: destination,
            amount,
        }) => {
            let amount = Some(coin(amount));
            any(
                urls::BEGIN_REDELEGATE,
                types::Redelegation { delegator: from, source, destination, amount },
            )
        }
        CosmosMsg::Distribution(DistributionMsg::WithdrawDelegatorReward { validator }) => any(
            urls::WITHDRAW_DELEGATOR_REWARD,
            types::WithdrawReward { delegator: from, validator },
        ),
        CosmosMsg::Distribution(DistributionMsg::FundCommunityPool { amount }) => any(
            urls::FUND_COMMUNITY_POOL,
            types::FundCommunityPool { amount: coins(&amount)?, depositor: from },
        ),
        CosmosMsg::Gov(GovMsg::Vote { proposal_id, option }) => {
            let (option, metadata) = (number(option), String::new());
            any(urls::VOTE, types::Vote { proposal_id, voter: from, option, metadata })
        }
        CosmosMsg::Gov(GovMsg::VoteWeighted { proposal_id, options }) => {
            let weights = options.into_iter().map(|it| {
                types::VoteWeight { option: number(it.option), weight: it.weight.to_string() }
                    .encode_to_vec()
            });
            let (options, metadata) = (weights.collect(), String::new());
            any(
                urls::VOTE_WEIGHTED,
                types::WeightedVote { proposal_id, voter: from, options, metadata },
            )
        }
        CosmosMsg::Ibc(IbcMsg::Transfer { channel_id, to_address, amount, timeout, memo }) => {
            let height = timeout
                .block()
                .map(|at| types::Height { revision: at.revision, height: at.height });
            let transfer = types::Transfer {
                source_port: "transfer".to_owned(),
                source_channel: channel_id,
                token: Some(coin(amount)),
                sender: from,
                receiver: to_address,
                timeout_height: height.map(|height| height.encode_to_vec()),
                timeout_timestamp: timeout.timestamp().map_or(0, |time| time.nanos()),
                memo: memo.unwrap_or_default(),
                encoding_or_fee: Vec::new(),
            };
            any(urls::TRANSFER, transfer)
        }
        CosmosMsg::Wasm(WasmMsg::Execute { contract_addr: contract, msg, funds }) => {
            let (msg, funds) = (msg.into(), coins(&funds)?);
            any(
                urls::EXECUTE_CONTRACT,
                types::ExecuteContract { sender: from, contract, msg, funds },
            )
        }
        #[expect(deprecated, reason = "chains still accept the older name of `any`")]
        CosmosMsg::Any(AnyMsg { type_url, value }) | CosmosMsg::Stargate { type_url, value } => {
            Any { type_url, value: value.into() }
        }
        _ => return Err(Refusal::invalid("a wallet can send this kind of message only as `any`")),
    })
}

fn any(type_url: &str, msg: impl Message) -> Any {
    Any { type_url: type_url.to_owned(), value: msg.encode_to_vec() }
}

fn coin(Coin { denom, amount }: Coin) -> types::Coin {
    types::Coin { denom, amount: amount.to_string() }
}

/// Added up and sorted, as wasmd does for a typed message.
fn coins(list: &[Coin]) -> Result<Vec<types::Coin>> {
    let mut sorted: Vec<types::Coin> = Vec::new();
    for one in check_coins(list)? {
        sorted.insert(sorted.partition_point(|other| other.denom < one.denom), coin(one));
    }
    Ok(sorted)
}

fn number(option: VoteOption) -> i32 {
    match option {
        VoteOption::Yes => 1,
        VoteOption::Abstain => 2,
        VoteOption::No => 3,
        VoteOption::NoWithVeto => 4,
    }
}

#[cfg(test)]
mod tests {
    use cosmwasm_std::from_json;
    use serde_json::json;

    use super::*;
    use crate::classify;

    #[test]
    fn what_is_sent_is_what_was_checked() {
        let one = json!({"denom": "uatom", "amount": "7"});
        let stake = json!({"validator": "v", "amount": one});
        for typed in [
            json!({"bank": {"send": {"to_address": "bob", "amount": [one, one]}}}),
            json!({"staking": {"delegate": stake}}),
            json!({"staking": {"undelegate": stake}}),
            json!({"staking": {"redelegate": {"src_validator": "v", "dst_validator": "w", "amount": one}}}),
            json!({"distribution": {"withdraw_delegator_reward": {"validator": "v"}}}),
            json!({"distribution": {"fund_community_pool": {"amount": [one]}}}),
            json!({"gov": {"vote": {"proposal_id": 1, "option": "no"}}}),
            json!({"gov": {"vote_weighted": {"proposal_id": 1, "options": [{"option": "no", "weight": "1"}]}}}),
            json!({"ibc": {"transfer": {"channel_id": "c", "to_address": "far", "amount": one, "memo": "m",
                "timeout": {"block": {"revision": 1, "height": 2}, "timestamp": "3"}}}}),
            json!({"wasm": {"execute": {"contract_addr": "game", "msg": "eyJhIjp7fX0=", "funds": [one]}}}),
        ] {
            let typed: CosmosMsg = from_json(typed.to_string()).unwrap();
            let Any { type_url, value } = encode(typed.clone(), "wallet".to_owned()).unwrap();
            let sent = CosmosMsg::Any(AnyMsg { type_url, value: value.into() });
            assert_eq!(classify(&sent, "wallet").unwrap(), classify(&typed, "wallet").unwrap());
        }
    }
}
