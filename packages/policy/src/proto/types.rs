//! The protobuf messages that the account reads. Messages with the same fields share a type.

use prost::Message;

use super::plain::{Field, Kind::*, Shaped, shapes};

shapes! {
    Coin { 1 denom Text, 2 amount Text }
    Send { 1 from_address Text, 2 to_address Text, 3 amount Many(Coin::FIELDS) }
    Share { 1 address Text, 2 coins Many(Coin::FIELDS) }
    MultiSend { 1 inputs Many(Share::FIELDS), 2 outputs Many(Share::FIELDS) }
    Delegation { 1 delegator_address Text, 2 validator_address Text, 3 amount One(Coin::FIELDS) }
    Redelegation {
        1 delegator_address Text, 2 validator_src_address Text, 3 validator_dst_address Text,
        4 amount One(Coin::FIELDS)
    }
    WithdrawReward { 1 delegator_address Text, 2 validator_address Text }
    FundCommunityPool { 1 amount Many(Coin::FIELDS), 2 depositor Text }
    Vote { 1 proposal_id Number, 2 voter Text, 3 option Number, 4 metadata Text }
    WeightedVote { 1 proposal_id Number, 2 voter Text, 3 options List, 4 metadata Text }
    Deposit { 1 proposal_id Number, 2 depositor Text, 3 amount Many(Coin::FIELDS) }
    Operator { 1 validator_address Text }
    VerifyInvariant { 1 sender Text, 2 invariant_module_name Text, 3 invariant_route Text }
    Transfer {
        1 source_port Text, 2 source_channel Text, 3 token One(Coin::FIELDS), 4 sender Text,
        5 receiver Text, 6 timeout_height Text, 7 timeout_timestamp Number, 8 memo Text,
        9 encoding_or_fee Text
    }
    RelayFee {
        1 recv_fee Many(Coin::FIELDS), 2 ack_fee Many(Coin::FIELDS), 3 timeout_fee Many(Coin::FIELDS)
    }
    ExecuteContract { 1 sender Text, 2 contract Text, 3 msg Text, 5 funds Many(Coin::FIELDS) }
    Any { 1 type_url Text, 2 value Text }
}

#[derive(Clone, PartialEq, Message)]
pub struct Coin {
    #[prost(string, tag = "1")]
    pub denom: String,
    #[prost(string, tag = "2")]
    pub amount: String,
}

#[derive(Clone, PartialEq, Message)]
pub struct Send {
    #[prost(string, tag = "1")]
    pub from_address: String,
    #[prost(string, tag = "2")]
    pub to_address: String,
    #[prost(message, repeated, tag = "3")]
    pub amount: Vec<Coin>,
}

/// An input or output of a multi-send, and x/protocolpool's `MsgFundCommunityPool`.
#[derive(Clone, PartialEq, Message)]
pub struct Share {
    #[prost(string, tag = "1")]
    pub address: String,
    #[prost(message, repeated, tag = "2")]
    pub coins: Vec<Coin>,
}

#[derive(Clone, PartialEq, Message)]
pub struct MultiSend {
    #[prost(message, repeated, tag = "1")]
    pub inputs: Vec<Share>,
    #[prost(message, repeated, tag = "2")]
    pub outputs: Vec<Share>,
}

/// `MsgDelegate` and `MsgUndelegate`.
#[derive(Clone, PartialEq, Message)]
pub struct Delegation {
    #[prost(string, tag = "1")]
    pub delegator: String,
    #[prost(string, tag = "2")]
    pub validator: String,
    #[prost(message, optional, tag = "3")]
    pub amount: Option<Coin>,
}

#[derive(Clone, PartialEq, Message)]
pub struct Redelegation {
    #[prost(string, tag = "1")]
    pub delegator: String,
    #[prost(string, tag = "2")]
    pub source: String,
    #[prost(string, tag = "3")]
    pub destination: String,
    #[prost(message, optional, tag = "4")]
    pub amount: Option<Coin>,
}

#[derive(Clone, PartialEq, Message)]
pub struct WithdrawReward {
    #[prost(string, tag = "1")]
    pub delegator: String,
    #[prost(string, tag = "2")]
    pub validator: String,
}

#[derive(Clone, PartialEq, Message)]
pub struct FundCommunityPool {
    #[prost(message, repeated, tag = "1")]
    pub amount: Vec<Coin>,
    #[prost(string, tag = "2")]
    pub depositor: String,
}

#[derive(Clone, PartialEq, Message)]
pub struct Vote {
    #[prost(uint64, tag = "1")]
    pub proposal_id: u64,
    #[prost(string, tag = "2")]
    pub voter: String,
    #[prost(int32, tag = "3")]
    pub option: i32,
    #[prost(string, tag = "4")]
    pub metadata: String,
}

#[derive(Clone, PartialEq, Message)]
pub struct WeightedVote {
    #[prost(uint64, tag = "1")]
    pub proposal_id: u64,
    #[prost(string, tag = "2")]
    pub voter: String,
    /// Left encoded: no option changes the verdict.
    #[prost(bytes = "vec", repeated, tag = "3")]
    pub options: Vec<Vec<u8>>,
    #[prost(string, tag = "4")]
    pub metadata: String,
}

#[derive(Clone, PartialEq, Message)]
pub struct Deposit {
    #[prost(uint64, tag = "1")]
    pub proposal_id: u64,
    #[prost(string, tag = "2")]
    pub depositor: String,
    #[prost(message, repeated, tag = "3")]
    pub amount: Vec<Coin>,
}

/// `MsgUnjail` and `MsgWithdrawValidatorCommission`.
#[derive(Clone, PartialEq, Message)]
pub struct Operator {
    #[prost(string, tag = "1")]
    pub validator: String,
}

#[derive(Clone, PartialEq, Message)]
pub struct VerifyInvariant {
    #[prost(string, tag = "1")]
    pub sender: String,
    #[prost(string, tag = "2")]
    pub module: String,
    #[prost(string, tag = "3")]
    pub route: String,
}

/// The `MsgTransfer` of ibc-go, and that of Neutron.
#[derive(Clone, PartialEq, Message)]
pub struct Transfer {
    #[prost(string, tag = "1")]
    pub source_port: String,
    #[prost(string, tag = "2")]
    pub source_channel: String,
    #[prost(message, optional, tag = "3")]
    pub token: Option<Coin>,
    #[prost(string, tag = "4")]
    pub sender: String,
    #[prost(string, tag = "5")]
    pub receiver: String,
    /// Left encoded: no timeout changes the verdict.
    #[prost(bytes = "vec", optional, tag = "6")]
    pub timeout_height: Option<Vec<u8>>,
    #[prost(uint64, tag = "7")]
    pub timeout_timestamp: u64,
    #[prost(string, tag = "8")]
    pub memo: String,
    /// A text in ibc-go 10, more tokens in ibc-go 9, and a [`RelayFee`] on Neutron.
    #[prost(bytes = "vec", tag = "9")]
    pub encoding_or_fee: Vec<u8>,
}

#[derive(Clone, PartialEq, Message)]
pub struct RelayFee {
    #[prost(message, repeated, tag = "1")]
    pub recv: Vec<Coin>,
    #[prost(message, repeated, tag = "2")]
    pub ack: Vec<Coin>,
    #[prost(message, repeated, tag = "3")]
    pub timeout: Vec<Coin>,
}

#[derive(Clone, PartialEq, Message)]
pub struct ExecuteContract {
    #[prost(string, tag = "1")]
    pub sender: String,
    #[prost(string, tag = "2")]
    pub contract: String,
    #[prost(bytes = "vec", tag = "3")]
    pub msg: Vec<u8>,
    #[prost(message, repeated, tag = "5")]
    pub funds: Vec<Coin>,
}

#[derive(Clone, PartialEq, Message)]
pub struct Any {
    #[prost(string, tag = "1")]
    pub type_url: String,
    #[prost(bytes = "vec", tag = "2")]
    pub value: Vec<u8>,
}

#[derive(Clone, PartialEq, Message)]
pub struct Exec {
    #[prost(string, tag = "1")]
    pub grantee: String,
    #[prost(message, repeated, tag = "2")]
    pub msgs: Vec<Any>,
}

#[derive(Clone, PartialEq, Message)]
pub struct VoteWeight {
    #[prost(int32, tag = "1")]
    pub option: i32,
    #[prost(string, tag = "2")]
    pub weight: String,
}

#[derive(Clone, PartialEq, Message)]
pub struct Height {
    #[prost(uint64, tag = "1")]
    pub revision: u64,
    #[prost(uint64, tag = "2")]
    pub height: u64,
}
