//! The shapes of the SDK's and wasmd's messages; one serves all messages with the same fields.
//!
//! These are deliberately not the account's types, so that a fault in those cannot hide here.
//! Text is held as bytes, because Go does not check it for UTF-8.

use prost::Message;

#[derive(Message)]
pub struct Coin {
    #[prost(bytes, tag = "1")]
    pub denom: Vec<u8>,
    /// Every occurrence of the field, because the SDK skips an empty one.
    #[prost(bytes, repeated, tag = "2")]
    pub amounts: Vec<Vec<u8>>,
}

#[derive(Message)]
pub struct Send {
    #[prost(bytes, tag = "1")]
    pub signer: Vec<u8>,
    #[prost(bytes, tag = "2")]
    pub to: Vec<u8>,
    #[prost(message, repeated, tag = "3")]
    pub coins: Vec<Coin>,
}

#[derive(Message)]
pub struct MultiSend {
    #[prost(message, repeated, tag = "1")]
    pub inputs: Vec<Party>,
    #[prost(message, repeated, tag = "2")]
    pub outputs: Vec<Party>,
}

#[derive(Message)]
pub struct Party {
    #[prost(bytes, tag = "1")]
    pub address: Vec<u8>,
    #[prost(message, repeated, tag = "2")]
    pub coins: Vec<Coin>,
}

/// `MsgDelegate` and `MsgUndelegate`.
#[derive(Message)]
pub struct Delegate {
    #[prost(bytes, tag = "1")]
    pub signer: Vec<u8>,
    #[prost(bytes, tag = "2")]
    pub validator: Vec<u8>,
    #[prost(message, required, tag = "3")]
    pub coin: Coin,
}

#[derive(Message)]
pub struct Redelegate {
    #[prost(bytes, tag = "1")]
    pub signer: Vec<u8>,
    #[prost(bytes, tag = "2")]
    pub from: Vec<u8>,
    #[prost(bytes, tag = "3")]
    pub to: Vec<u8>,
    #[prost(message, required, tag = "4")]
    pub coin: Coin,
}

/// `MsgWithdrawDelegatorReward` and `MsgSetWithdrawAddress`.
#[derive(Message)]
pub struct Withdraw {
    #[prost(bytes, tag = "1")]
    pub signer: Vec<u8>,
    #[prost(bytes, tag = "2")]
    pub address: Vec<u8>,
}

#[derive(Message)]
pub struct FundCommunityPool {
    #[prost(message, repeated, tag = "2")]
    pub coins: Vec<Coin>,
    #[prost(bytes, tag = "1")]
    pub signer: Vec<u8>,
}

#[derive(Message)]
pub struct Execute {
    #[prost(bytes, tag = "1")]
    pub signer: Vec<u8>,
    #[prost(bytes, tag = "2")]
    pub contract: Vec<u8>,
    #[prost(bytes, tag = "3")]
    pub msg: Vec<u8>,
    #[prost(message, repeated, tag = "5")]
    pub funds: Vec<Coin>,
}

#[derive(Message)]
pub struct Migrate {
    #[prost(bytes, tag = "1")]
    pub signer: Vec<u8>,
    #[prost(bytes, tag = "2")]
    pub contract: Vec<u8>,
    #[prost(uint64, tag = "3")]
    pub code_id: u64,
    #[prost(bytes, tag = "4")]
    pub msg: Vec<u8>,
}

#[derive(Message)]
pub struct UpdateAdmin {
    #[prost(bytes, tag = "1")]
    pub signer: Vec<u8>,
    #[prost(bytes, tag = "2")]
    pub admin: Vec<u8>,
    #[prost(bytes, tag = "3")]
    pub contract: Vec<u8>,
}

#[derive(Message)]
pub struct ClearAdmin {
    #[prost(bytes, tag = "1")]
    pub signer: Vec<u8>,
    #[prost(bytes, tag = "3")]
    pub contract: Vec<u8>,
}

#[derive(Message)]
pub struct InstantiateResponse {
    #[prost(string, tag = "1")]
    pub address: String,
    #[prost(bytes, tag = "2")]
    pub data: Vec<u8>,
}

/// The response to an execution or a migration.
#[derive(Message)]
pub struct DataResponse {
    #[prost(bytes, tag = "1")]
    pub data: Vec<u8>,
}

#[cfg(feature = "ante")]
#[derive(Message)]
pub struct AddAuthenticator {
    #[prost(bytes, tag = "1")]
    pub signer: Vec<u8>,
    #[prost(string, tag = "2")]
    pub kind: String,
    #[prost(bytes, tag = "3")]
    pub data: Vec<u8>,
}

#[cfg(feature = "ante")]
#[derive(Message)]
pub struct RemoveAuthenticator {
    #[prost(bytes, tag = "1")]
    pub signer: Vec<u8>,
    #[prost(uint64, tag = "2")]
    pub id: u64,
}

#[cfg(feature = "ante")]
#[derive(Message)]
pub struct RegisterAccount {
    #[prost(bytes, tag = "1")]
    pub signer: Vec<u8>,
    #[prost(uint64, tag = "2")]
    pub code_id: u64,
    #[prost(bytes, tag = "3")]
    pub msg: Vec<u8>,
    #[prost(message, repeated, tag = "4")]
    pub funds: Vec<Coin>,
    #[prost(bytes, tag = "5")]
    pub salt: Vec<u8>,
}

#[cfg(feature = "ante")]
#[derive(Message)]
pub struct FirstField {
    #[prost(bytes, tag = "1")]
    pub bytes: Vec<u8>,
}
