use cosmwasm_schema::{QueryResponses, cw_serde};
use subkey_api::dapp::Attestation;

#[cw_serde]
pub struct InstantiateMsg {}

#[cw_serde]
pub enum ExecuteMsg {
    /// Moves the sender one to six steps on.
    Move { steps: u8 },
    /// Takes any payment, and doubles the sender's next move.
    BuyBoost {},
    /// One of the two above, by one key of the sending account.
    SubKeyCall(Attestation),
}

#[cw_serde]
#[derive(QueryResponses)]
pub enum QueryMsg {
    /// An address, or with `sub_key_number` one of its keys.
    #[returns(Player)]
    Player { address: String, sub_key_number: Option<u64> },
}

#[cw_serde]
#[derive(Default)]
pub struct Player {
    pub position: u64,
    pub boosted: bool,
}
