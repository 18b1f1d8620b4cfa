//! Reads the protobuf forms of an ICS-20 transfer, which differ in field 9.

use cosmwasm_std::Coin;
use subkey_api::Refusal;

use super::{
    fields::{coins, one_coin, require_signer},
    plain::decode,
    types,
};
use crate::{Action, Result, action::Detail, add_coins, check_coins, denied};

/// All that ibc-go 10 knows. ibc-go 9 would take the field for a coin to send, and fails on these:
/// read so, their tenth byte has a wire type that does not exist.
const ENCODINGS: [&str; 4] =
    ["", "application/json", "application/x-protobuf", "application/x-solidity-abi"];

pub(super) fn standard(bytes: &[u8], sender: &str) -> Result<(Action, Detail)> {
    let msg: types::Transfer = decode(bytes)?;
    if !ENCODINGS.iter().any(|known| known.as_bytes() == msg.encoding_or_fee) {
        return Err(Refusal::invalid("field 9 of the protobuf is no `encoding` of ibc-go 10"));
    }
    read(msg, sender)
}

/// Also returns the relayer's fees, which are among the action's coins. The chain takes them all at
/// once, and later gives back one, as it does the coin of a transfer that times out.
pub(crate) fn neutron(bytes: &[u8], sender: &str) -> Result<(Action, Detail, Vec<Coin>)> {
    let msg: types::Transfer = decode(bytes)?;
    let types::RelayFee { recv, ack, timeout } = decode(&msg.encoding_or_fee)?;
    let mut fees = Vec::new();
    for list in [&recv, &ack, &timeout] {
        let mut list = coins(list)?;
        // Neutron takes a `recv_fee` only if it is zero.
        list.retain(|coin| !coin.amount.is_zero());
        add_coins(&mut fees, &check_coins(&list)?)?;
    }
    let (mut action, detail) = read(msg, sender)?;
    if let Action::Transfer { coins, .. } = &mut action {
        add_coins(coins, &fees)?;
    }
    Ok((action, detail, fees))
}

fn read(msg: types::Transfer, sender: &str) -> Result<(Action, Detail)> {
    require_signer(&msg.sender, sender)?;
    // A channel's name means something only together with its port.
    if msg.source_port != "transfer" {
        return Err(denied("an IBC transfer must use the port `transfer`"));
    }
    Action::transfer(&msg.source_channel, &msg.receiver, &msg.memo, &one_coin(msg.token)?)
}

#[cfg(test)]
mod tests {
    use prost::Message;

    use super::*;

    #[test]
    fn no_encoding_reads_as_a_coin() {
        for encoding in ENCODINGS.iter().filter(|it| !it.is_empty()) {
            assert!(types::Coin::decode(encoding.as_bytes()).is_err(), "{encoding}");
        }
    }
}
