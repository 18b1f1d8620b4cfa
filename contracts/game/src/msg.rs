use cosmwasm_schema::{QueryResponses, cw_serde};
use cosmwasm_std::{Binary, Coin};
use subkey_api::{
    Credential, Proof,
    dapp::{Attestation, Charges},
};

#[cw_serde]
pub struct InstantiateMsg {
    /// Without it the game has no guests.
    pub hosting: Option<Hosting>,
}

#[cw_serde]
pub struct Hosting {
    /// Who invites guests.
    pub host: String,
    /// What the game pays a relayer for one ticket, at most.
    pub fee: Coin,
    /// The code of the accounts that it sponsors.
    pub account_code_id: u64,
}

#[cw_serde]
pub enum ExecuteMsg {
    /// Moves the sender one to six steps on.
    Move { steps: u8 },
    /// Takes any payment, and doubles the sender's next move.
    BuyBoost {},
    /// One of the two above, by one key of the sending account.
    SubKeyCall(Attestation),
    /// From the host: sets how many calls the game pays for. The guest is a key, or an account.
    Invite { guest: Credential, tickets: u32 },
    /// A move by a guest who has only a key, brought by anyone.
    Signed { call: Binary, proof: Proof },
    /// From a guest's account, whose request names the game as its sponsor.
    AcceptCharges(Charges),
}

#[cw_serde]
#[derive(QueryResponses)]
pub enum QueryMsg {
    /// An address, or with `sub_key_number` one of its keys.
    #[returns(Player)]
    Player { address: String, sub_key_number: Option<u64> },
    #[returns(GuestResponse)]
    Guest { guest: Credential },
}

#[cw_serde]
pub struct GuestResponse {
    pub tickets: u32,
    /// Of its next signed call.
    pub nonce: u64,
    /// Where its signed calls have brought it.
    pub player: Player,
}

#[cw_serde]
#[derive(Default)]
pub struct Player {
    pub position: u64,
    pub boosted: bool,
}
