//! The types that are known without a descriptor set.

use std::sync::LazyLock;

use prost_reflect::DescriptorPool;
use prost_reflect::prost_types::{
    DescriptorProto, EnumDescriptorProto, EnumValueDescriptorProto, FieldDescriptorProto,
    FileDescriptorProto,
    field_descriptor_proto::{Label, Type},
};

use self::Holds::{Bytes, Coin, Coins, Many, Named, Number, Text};

#[derive(Clone, Copy)]
enum Holds {
    Text,
    Bytes,
    Number,
    Coin,
    Coins,
    /// A message or an enum, by a name that is looked up as in a .proto file.
    Named(&'static str),
    Many(&'static str),
}

type Message = (&'static str, &'static [(i32, &'static str, Holds)]);

const COIN: &str = "cosmos.base.v1beta1.Coin";

/// Each package comes after those that it uses.
#[rustfmt::skip]
const PACKAGES: &[(&str, &[Message])] = &[
    ("cosmos.base.v1beta1", &[("Coin", &[(1, "denom", Text), (2, "amount", Text)])]),
    ("cosmos.bank.v1beta1", &[
        ("MsgSend", &[(1, "from_address", Text), (2, "to_address", Text), (3, "amount", Coins)]),
        ("MsgMultiSend", &[(1, "inputs", Many("Input")), (2, "outputs", Many("Output"))]),
        ("Input", &[(1, "address", Text), (2, "coins", Coins)]),
        ("Output", &[(1, "address", Text), (2, "coins", Coins)]),
    ]),
    ("cosmos.staking.v1beta1", &[
        DELEGATE,
        ("MsgUndelegate", DELEGATE.1),
        ("MsgBeginRedelegate", &[
            (1, "delegator_address", Text), (2, "validator_src_address", Text),
            (3, "validator_dst_address", Text), (4, "amount", Coin),
        ]),
    ]),
    ("cosmos.distribution.v1beta1", &[
        ("MsgWithdrawDelegatorReward", &[
            (1, "delegator_address", Text), (2, "validator_address", Text),
        ]),
        ("MsgWithdrawValidatorCommission", &[(1, "validator_address", Text)]),
        ("MsgFundCommunityPool", &[(1, "amount", Coins), (2, "depositor", Text)]),
    ]),
    ("cosmos.protocolpool.v1", &[
        ("MsgFundCommunityPool", &[(1, "depositor", Text), (2, "amount", Coins)]),
    ]),
    ("cosmos.gov.v1", &[
        ("MsgVote", &[
            (1, "proposal_id", Number), (2, "voter", Text), (3, "option", Named("VoteOption")),
            (4, "metadata", Text),
        ]),
        ("MsgVoteWeighted", &[
            (1, "proposal_id", Number), (2, "voter", Text),
            (3, "options", Many("WeightedVoteOption")), (4, "metadata", Text),
        ]),
        VOTE_WEIGHT,
        DEPOSIT,
    ]),
    ("cosmos.gov.v1beta1", &[
        ("MsgVote", &[
            (1, "proposal_id", Number), (2, "voter", Text), (3, "option", Named("VoteOption")),
        ]),
        ("MsgVoteWeighted", &[
            (1, "proposal_id", Number), (2, "voter", Text),
            (3, "options", Many("WeightedVoteOption")),
        ]),
        VOTE_WEIGHT,
        DEPOSIT,
    ]),
    ("cosmos.slashing.v1beta1", &[("MsgUnjail", &[(1, "validator_addr", Text)])]),
    ("cosmos.crisis.v1beta1", &[
        ("MsgVerifyInvariant", &[
            (1, "sender", Text), (2, "invariant_module_name", Text), (3, "invariant_route", Text),
        ]),
    ]),
    ("ibc.core.client.v1", &[
        ("Height", &[(1, "revision_number", Number), (2, "revision_height", Number)]),
    ]),
    ("ibc.applications.transfer.v1", &[
        ("MsgTransfer", &[
            (1, "source_port", Text), (2, "source_channel", Text), (3, "token", Coin),
            (4, "sender", Text), (5, "receiver", Text),
            (6, "timeout_height", Named("ibc.core.client.v1.Height")),
            (7, "timeout_timestamp", Number), (8, "memo", Text), (9, "encoding", Text),
        ]),
    ]),
    ("neutron.feerefunder", &[
        ("Fee", &[(1, "recv_fee", Coins), (2, "ack_fee", Coins), (3, "timeout_fee", Coins)]),
    ]),
    ("neutron.transfer", &[
        ("MsgTransfer", &[
            (1, "source_port", Text), (2, "source_channel", Text), (3, "token", Coin),
            (4, "sender", Text), (5, "receiver", Text),
            (6, "timeout_height", Named("ibc.core.client.v1.Height")),
            (7, "timeout_timestamp", Number), (8, "memo", Text),
            (9, "fee", Named("neutron.feerefunder.Fee")),
        ]),
    ]),
    ("cosmwasm.wasm.v1", &[
        ("MsgExecuteContract", &[
            (1, "sender", Text), (2, "contract", Text), (3, "msg", Bytes), (5, "funds", Coins),
        ]),
    ]),
    ("osmosis.poolmanager.v1beta1", &[
        ("MsgSwapExactAmountIn", &[
            (1, "sender", Text), (2, "routes", Many("SwapAmountInRoute")), (3, "token_in", Coin),
            (4, "token_out_min_amount", Text),
        ]),
        ("MsgSwapExactAmountOut", &[
            (1, "sender", Text), (2, "routes", Many("SwapAmountOutRoute")),
            (3, "token_in_max_amount", Text), (4, "token_out", Coin),
        ]),
        ("MsgSplitRouteSwapExactAmountIn", &[
            (1, "sender", Text), (2, "routes", Many("SwapAmountInSplitRoute")),
            (3, "token_in_denom", Text), (4, "token_out_min_amount", Text),
        ]),
        ("SwapAmountInRoute", &[(1, "pool_id", Number), (2, "token_out_denom", Text)]),
        ("SwapAmountOutRoute", &[(1, "pool_id", Number), (2, "token_in_denom", Text)]),
        ("SwapAmountInSplitRoute", &[
            (1, "pools", Many("SwapAmountInRoute")), (2, "token_in_amount", Text),
        ]),
    ]),
    ("osmosis.tokenfactory.v1beta1", &[
        ("MsgMint", &[(1, "sender", Text), (2, "amount", Coin), (3, "mintToAddress", Text)]),
    ]),
];

const DELEGATE: Message = (
    "MsgDelegate",
    &[(1, "delegator_address", Text), (2, "validator_address", Text), (3, "amount", Coin)],
);
const DEPOSIT: Message =
    ("MsgDeposit", &[(1, "proposal_id", Number), (2, "depositor", Text), (3, "amount", Coins)]);
const VOTE_WEIGHT: Message =
    ("WeightedVoteOption", &[(1, "option", Named("VoteOption")), (2, "weight", Text)]);

/// The one enum, which both versions of gov have. Its values count from 0.
const VOTE_OPTIONS: [&str; 5] = ["UNSPECIFIED", "YES", "ABSTAIN", "NO", "NO_WITH_VETO"];

/// Of these fields, the first that a message has names its signer.
#[rustfmt::skip]
pub(super) const SIGNERS: [&str; 9] = [
    "sender", "from_address", "inputs", "address", "delegator_address", "voter", "depositor",
    "validator_addr", "validator_address",
];

/// The Go types that give a field another form in JSON. In gov's v1, a weight is plain text.
pub(super) fn go_type(field: &str) -> Option<&'static str> {
    match field {
        "cosmos.gov.v1beta1.WeightedVoteOption.weight" => Some("math.LegacyDec"),
        "cosmwasm.wasm.v1.MsgExecuteContract.msg" => Some("RawContractMessage"),
        _ => None,
    }
}

pub(super) fn pool() -> &'static DescriptorPool {
    static POOL: LazyLock<DescriptorPool> = LazyLock::new(|| {
        let mut pool = DescriptorPool::new();
        pool.add_file_descriptor_protos((0..PACKAGES.len()).map(file))
            .expect("the table is consistent, whatever the input");
        pool
    });
    &POOL
}

fn file(place: usize) -> FileDescriptorProto {
    let (package, messages) = PACKAGES[place];
    FileDescriptorProto {
        name: Some(package.into()),
        package: Some(package.into()),
        dependency: PACKAGES[..place].iter().map(|(earlier, _)| (*earlier).into()).collect(),
        message_type: messages.iter().map(message).collect(),
        enum_type: package.starts_with("cosmos.gov.").then(vote_option).into_iter().collect(),
        syntax: Some("proto3".into()),
        ..Default::default()
    }
}

fn message((name, fields): &Message) -> DescriptorProto {
    let field = |&(number, name, holds): &(i32, &str, Holds)| {
        let (label, scalar, type_name) = match holds {
            Text => (Label::Optional, Some(Type::String), None),
            Bytes => (Label::Optional, Some(Type::Bytes), None),
            Number => (Label::Optional, Some(Type::Uint64), None),
            Coin => (Label::Optional, None, Some(COIN)),
            Coins => (Label::Repeated, None, Some(COIN)),
            Named(name) => (Label::Optional, None, Some(name)),
            Many(name) => (Label::Repeated, None, Some(name)),
        };
        FieldDescriptorProto {
            name: Some(name.into()),
            number: Some(number),
            label: Some(label.into()),
            r#type: scalar.map(Into::into),
            type_name: type_name.map(Into::into),
            ..Default::default()
        }
    };
    DescriptorProto {
        name: Some((*name).into()),
        field: fields.iter().map(field).collect(),
        ..Default::default()
    }
}

fn vote_option() -> EnumDescriptorProto {
    let value = |(number, name)| EnumValueDescriptorProto {
        name: Some(format!("VOTE_OPTION_{name}")),
        number: Some(number),
        options: None,
    };
    EnumDescriptorProto {
        name: Some("VoteOption".into()),
        value: (0..).zip(VOTE_OPTIONS).map(value).collect(),
        ..Default::default()
    }
}
