//! The table of odd messages: each protobuf type that the account decodes, with each oddity.

use serde_json::Value;

use self::Field::*;
use crate::support::proto::{any, field, number};

/// What every message moves, as a node reads it.
pub const AMOUNT: u128 = 100;

/// An address that the account checks, and another that it must not let through.
#[derive(Clone)]
pub struct Pair {
    pub allowed: String,
    pub other: String,
}

/// What the messages refer to on one chain.
pub struct Cast {
    pub account: Pair,
    /// The account's address as a validator's operator.
    pub operator: Pair,
    pub recipient: Pair,
    pub validator: Pair,
    pub contract: Pair,
    pub proposal_for_deposits: u64,
    pub proposal_for_votes: u64,
}

enum Field {
    Signer(u32, Pair),
    Party(u32, Pair),
    Coin(u32, &'static str),
    Text(u32, String),
    Number(u32, u64),
    Nested(u32, Vec<Field>),
}

/// What a message does where it runs.
#[derive(Clone, Copy, PartialEq)]
pub enum Effect {
    PaysRecipient,
    PaysContract,
    Delegates,
    Undelegates,
    /// Pays a module's account, which other tests pay too.
    PaysModule(&'static str),
    Votes,
    Nothing,
}

/// Where the plain message succeeds. Elsewhere it must fail and change nothing.
#[derive(Clone, Copy, PartialEq)]
pub enum Runs {
    Both,
    Node,
    Simulator,
    Neither,
}

pub struct Kind {
    pub type_url: &'static str,
    pub effect: Effect,
    pub runs: Runs,
    fields: Vec<Field>,
}

#[rustfmt::skip]
pub fn kinds(cast: &Cast) -> Vec<Kind> {
    use {Effect::*, Runs::*};
    let signer = |tag| Signer(tag, cast.account.clone());
    let recipient = |tag| Party(tag, cast.recipient.clone());
    let validator = |tag| Party(tag, cast.validator.clone());
    let text = |tag, text: &str| Text(tag, text.to_owned());
    let (atom, stake) = (|tag| Coin(tag, "uatom"), |tag| Coin(tag, "ustake"));
    let vote = || vec![Number(1, cast.proposal_for_votes), signer(2), Number(3, 1)];
    let weighted = |one| {
        let option = [number(1, 1), field(2, one)].concat();
        vec![Number(1, cast.proposal_for_votes), signer(2), Text(3, String::from_utf8(option).unwrap())]
    };
    let deposit = || vec![Number(1, cast.proposal_for_deposits), signer(2), stake(3)];
    let table = [
        ("/cosmos.bank.v1beta1.MsgSend", PaysRecipient, Both, vec![signer(1), recipient(2), atom(3)]),
        ("/cosmos.bank.v1beta1.MsgMultiSend", PaysRecipient, Both,
            vec![Nested(1, vec![signer(1), atom(2)]), Nested(2, vec![recipient(1), atom(2)])]),
        ("/cosmos.staking.v1beta1.MsgDelegate", Delegates, Both, vec![signer(1), validator(2), stake(3)]),
        ("/cosmos.staking.v1beta1.MsgUndelegate", Undelegates, Both, vec![signer(1), validator(2), stake(3)]),
        // The node has one validator, so both ends name it.
        ("/cosmos.staking.v1beta1.MsgBeginRedelegate", Nothing, Neither,
            vec![signer(1), validator(2), validator(3), stake(4)]),
        ("/cosmos.distribution.v1beta1.MsgWithdrawDelegatorReward", Nothing, Both,
            vec![signer(1), text(2, &cast.validator.allowed)]),
        // wasmd 0.61 has moved the pool to x/protocolpool.
        ("/cosmos.distribution.v1beta1.MsgFundCommunityPool", PaysModule("uatom"), Neither, vec![atom(1), signer(2)]),
        ("/cosmos.protocolpool.v1.MsgFundCommunityPool", PaysModule("uatom"), Both, vec![signer(1), atom(2)]),
        ("/cosmos.gov.v1.MsgVote", Votes, Node, vote()),
        ("/cosmos.gov.v1beta1.MsgVote", Votes, Node, vote()),
        ("/cosmos.gov.v1.MsgVoteWeighted", Votes, Node, weighted("1")),
        ("/cosmos.gov.v1beta1.MsgVoteWeighted", Votes, Node, weighted("1000000000000000000")),
        ("/cosmos.gov.v1.MsgDeposit", PaysModule("ustake"), Node, deposit()),
        ("/cosmos.gov.v1beta1.MsgDeposit", PaysModule("ustake"), Node, deposit()),
        // The account is no validator, 0.61 has no crisis module, and no channel is open.
        ("/cosmos.slashing.v1beta1.MsgUnjail", Nothing, Neither, vec![Signer(1, cast.operator.clone())]),
        ("/cosmos.crisis.v1beta1.MsgVerifyInvariant", Nothing, Neither,
            vec![signer(1), text(2, "bank"), text(3, "total-supply")]),
        ("/ibc.applications.transfer.v1.MsgTransfer", Nothing, Neither,
            vec![text(1, "transfer"), text(2, "channel-0"), atom(3), signer(4), recipient(5), Number(7, u64::MAX)]),
        ("/cosmwasm.wasm.v1.MsgExecuteContract", PaysContract, Both,
            vec![signer(1), Party(2, cast.contract.clone()), text(3, r#"{"prune":{}}"#), atom(5)]),
    ];
    table.map(|(type_url, effect, runs, fields)| Kind { type_url, effect, runs, fields }).into()
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Oddity {
    Plain,
    /// Each occurrence of the amount field in a coin.
    Amounts(&'static [&'static str]),
    /// Each occurrence of the field that names a recipient, validator or contract.
    Parties(&'static [Who]),
    Signers(&'static [Who]),
    CoinTwice,
    UnknownField,
    UnknownFieldInCoin,
    FieldsReversed,
    UrlWithoutSlash,
    UrlInLowerCase,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Who {
    Allowed,
    UpperCase,
    Other,
}

/// What becomes of a message from a limited key.
#[derive(Clone, Copy, PartialEq)]
pub enum Verdict {
    Accepted,
    Refused,
    /// The account or the chain refuses it, depending on the type.
    Fails,
}

pub struct Row {
    pub oddity: Oddity,
    pub verdict: Verdict,
    /// Who is paid [`AMOUNT`] when a `MsgSend` reaches the chain unchecked. `None` if it fails.
    pub chain_pays: Option<Who>,
}

pub fn rows() -> Vec<Row> {
    use {Oddity::*, Verdict::*, Who::*};
    let table = [
        (Plain, Accepted, Some(Allowed)),
        (Amounts(&["0x64"]), Refused, Some(Allowed)),
        (Amounts(&["0144"]), Refused, Some(Allowed)),
        (Amounts(&["1_00"]), Refused, Some(Allowed)),
        (Amounts(&["+100"]), Refused, Some(Allowed)),
        (Amounts(&["1", "100"]), Refused, Some(Allowed)),
        (Amounts(&["100", ""]), Refused, Some(Allowed)),
        (Amounts(&["0"]), Refused, None),
        (Amounts(&["-100"]), Refused, None),
        (Amounts(&["1e2"]), Refused, None),
        (Parties(&[UpperCase]), Accepted, Some(Allowed)),
        (Parties(&[Other]), Refused, Some(Other)),
        (Parties(&[Allowed, Other]), Refused, Some(Other)),
        (Parties(&[Other, Allowed]), Refused, Some(Allowed)),
        (Signers(&[UpperCase]), Accepted, Some(Allowed)),
        (Signers(&[Other]), Refused, None),
        (Signers(&[Allowed, Other]), Refused, None),
        (Signers(&[Other, Allowed]), Refused, Some(Allowed)),
        (CoinTwice, Fails, None),
        (UnknownField, Refused, Some(Allowed)),
        (UnknownFieldInCoin, Refused, Some(Allowed)),
        (FieldsReversed, Refused, Some(Allowed)),
        (UrlWithoutSlash, Refused, None),
        (UrlInLowerCase, Refused, None),
    ];
    table.map(|(oddity, verdict, chain_pays)| Row { oddity, verdict, chain_pays }).into()
}

impl Kind {
    /// The message as a `CosmosMsg`, or `None` if it has no field that the oddity is about.
    pub fn message(&self, oddity: Oddity) -> Option<Value> {
        let message = self.encode(oddity);
        (oddity == Oddity::Plain || message != self.encode(Oddity::Plain)).then_some(message)
    }

    fn encode(&self, oddity: Oddity) -> Value {
        let type_url = match oddity {
            Oddity::UrlWithoutSlash => self.type_url[1..].to_owned(),
            Oddity::UrlInLowerCase => self.type_url.to_lowercase(),
            _ => self.type_url.to_owned(),
        };
        any(&type_url, &encode(&self.fields, oddity))
    }
}

fn encode(fields: &[Field], oddity: Oddity) -> Vec<Vec<u8>> {
    let mut encoded: Vec<_> = fields.iter().map(|field| field.encode(oddity)).collect();
    match oddity {
        Oddity::UnknownField => encoded.push(unknown_field()),
        Oddity::FieldsReversed => encoded.reverse(),
        _ => {}
    }
    encoded
}

fn unknown_field() -> Vec<u8> {
    field(99, "later")
}

impl Field {
    fn encode(&self, oddity: Oddity) -> Vec<u8> {
        match (self, oddity) {
            (Signer(tag, pair), Oddity::Signers(who))
            | (Party(tag, pair), Oddity::Parties(who)) => {
                who.iter().flat_map(|who| field(*tag, pair.address(*who))).collect()
            }
            (Signer(tag, pair) | Party(tag, pair), _) => field(*tag, &pair.allowed),
            (Coin(..), Oddity::CoinTwice) => self.encode(Oddity::Plain).repeat(2),
            (Coin(tag, denom), _) => {
                let rest = match oddity {
                    Oddity::Amounts(all) => all.iter().flat_map(|it| field(2, it)).collect(),
                    Oddity::UnknownFieldInCoin => {
                        [field(2, AMOUNT.to_string()), unknown_field()].concat()
                    }
                    _ => field(2, AMOUNT.to_string()),
                };
                field(*tag, [field(1, denom), rest].concat())
            }
            (Text(tag, text), _) => field(*tag, text),
            (Number(tag, value), _) => number(*tag, *value),
            (Nested(tag, fields), _) => field(*tag, encode(fields, oddity).concat()),
        }
    }
}

impl Pair {
    fn address(&self, who: Who) -> String {
        match who {
            Who::Allowed => self.allowed.clone(),
            Who::UpperCase => self.allowed.to_uppercase(),
            Who::Other => self.other.clone(),
        }
    }
}
