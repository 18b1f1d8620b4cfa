//! Asks another contract to pay the relayer, and makes sure that it does.

use cosmwasm_std::{Addr, Binary, Coin, DepsMut, Event, Response, Storage, SubMsg, wasm_execute};
use subkey_api::{
    Code, Refusal,
    account::SPONSOR_PAID,
    dapp::{Charges, DappMsg},
};

use crate::{
    error::Result,
    store::{
        layout,
        records::{self, decode, encode},
    },
};

/// The id of the reply to [`ask`].
pub const REPLY: u64 = 2;

/// The call to the sponsor. While it runs, and only then, the account vouches for it in a query.
pub fn ask(deps: DepsMut, sponsor: &Addr, charges: Charges, fee: &[Coin]) -> Result<SubMsg> {
    let mut due = Vec::new();
    for Coin { denom, amount } in fee {
        let held = deps.querier.query_balance(&charges.relayer, denom)?.amount;
        due.push(Coin::new(held.saturating_add(*amount), denom));
    }
    let payload = encode(&(&charges.relayer, due))?;
    deps.storage.set(layout::PENDING_CHARGES, &charges.digest(sponsor));
    let call = wasm_execute(sponsor, &DappMsg::AcceptCharges(charges), vec![])?;
    Ok(SubMsg::reply_always(call, REPLY).with_payload(payload))
}

/// Refuses the whole request unless the relayer now has its fee.
pub fn confirm(deps: DepsMut, payload: &[u8], error: Option<String>) -> Result<Response> {
    let refuse = |why: String| Refusal::new(Code::SponsorRefused, why);
    if let Some(error) = error {
        return Err(refuse(format!("it said {}", Refusal::quote(&error))));
    }
    clear(deps.storage);
    let (relayer, due): (Addr, Vec<Coin>) = decode(payload)?;
    for coin in due {
        if deps.querier.query_balance(&relayer, &coin.denom)?.amount < coin.amount {
            return Err(refuse(format!("it did not pay the fee in {}", coin.denom)));
        }
    }
    // Marks where the sponsor's events end, so that a reader can tell whose a later failure is.
    Ok(Response::new().add_event(Event::new(SPONSOR_PAID)))
}

pub fn pending(storage: &dyn Storage) -> Option<Binary> {
    records::get(storage, layout::PENDING_CHARGES).map(Binary::new)
}

pub fn clear(storage: &mut dyn Storage) {
    storage.remove(layout::PENDING_CHARGES);
}
