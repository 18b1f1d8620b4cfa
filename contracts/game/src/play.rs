//! The game itself, which does not care how a player was authenticated.

use cosmwasm_std::{Addr, Coin, Response, Storage};
use cw_storage_plus::Map;
use subkey_api::Refusal;

use crate::{
    Result,
    msg::{ExecuteMsg, Player},
};

const MAX_STEPS: u8 = 6;

const PLAYERS: Map<&str, Player> = Map::new("players");

/// Who plays. Only the constructors make one, so no kind of player can pass for another.
pub struct PlayerId(String);

impl PlayerId {
    /// An attestation is the sender's word, so its key number means something only with the sender.
    pub fn address(address: &Addr, sub_key_number: Option<u64>) -> Self {
        Self(sub_key_number.map_or_else(|| address.to_string(), |key| format!("{address}/{key}")))
    }

    pub fn key(identity: &[u8]) -> Self {
        Self(format!("key:{}", cosmwasm_std::to_hex(identity)))
    }

    pub fn load(&self, storage: &dyn Storage) -> Result<Player> {
        Ok(PLAYERS.may_load(storage, &self.0)?.unwrap_or_default())
    }
}

pub fn play(
    storage: &mut dyn Storage,
    id: &PlayerId,
    msg: ExecuteMsg,
    funds: &[Coin],
) -> Result<Response> {
    let Player { position, boosted } = id.load(storage)?;
    let player = match msg {
        ExecuteMsg::Move { steps: steps @ 1..=MAX_STEPS } => {
            let distance = u64::from(steps) * if boosted { 2 } else { 1 };
            Player { position: position.saturating_add(distance), boosted: false }
        }
        ExecuteMsg::Move { .. } => {
            return Err(Refusal::invalid(format!("a move is 1 to {MAX_STEPS} steps")));
        }
        ExecuteMsg::BuyBoost {} if funds.is_empty() => {
            return Err(Refusal::invalid("a boost has to be paid for"));
        }
        ExecuteMsg::BuyBoost {} => Player { position, boosted: true },
        ExecuteMsg::SubKeyCall(_)
        | ExecuteMsg::Invite { .. }
        | ExecuteMsg::Signed { .. }
        | ExecuteMsg::AcceptCharges(_) => {
            return Err(Refusal::invalid("that is not a player's action"));
        }
    };
    PLAYERS.save(storage, &id.0, &player)?;
    Ok(Response::new()
        .add_attribute("player", &id.0)
        .add_attribute("position", player.position.to_string()))
}
