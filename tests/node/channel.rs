//! An ICS-20 channel with one node at both ends, and its relayer.

use std::sync::LazyLock;

use cosmrs::Any;
use cosmwasm_std::{Addr, Checksum, from_hex};
use subkey_devnet::{Devnet, Tx, Wallet};

use crate::support::{
    proto::{field, number},
    start_devnet,
};

/// Not the shared devnet, where other tests count on no channel being open.
pub static NODE: LazyLock<Devnet> = LazyLock::new(start_devnet);

pub const PORT: &str = "transfer";
const VERSION: &str = "ics20-1";
const INIT: u64 = 1;
const TRY_OPEN: u64 = 2;
const UNORDERED: u64 = 1;

pub struct Channel {
    /// The end that the tests send from.
    pub near: String,
    far: String,
    relayer: Wallet,
}

pub struct Packet {
    /// ICS-20's JSON.
    pub data: serde_json::Value,
    encoded: Vec<u8>,
}

/// A proof, and its height in the next field. The localhost client reads the chain's own store, so
/// it takes this one byte as any proof.
fn proof(tag: u32) -> Vec<u8> {
    [field(tag, [1]), field(tag + 1, number(2, 1))].concat()
}

fn channel_end(state: u64, counterparty: &str) -> Vec<u8> {
    [
        number(1, state),
        number(2, UNORDERED),
        field(3, [field(1, PORT), field(2, counterparty)].concat()),
        field(4, "connection-localhost"),
        field(5, VERSION),
    ]
    .concat()
}

/// The relayer signs each of the channel module's messages in the field `signer`.
fn relay(relayer: &Wallet, name: &str, fields: &[Vec<u8>], signer: u32) -> Tx {
    let value = [fields.concat(), field(signer, &relayer.address)].concat();
    let msg = Any { type_url: format!("/ibc.core.channel.v1.{name}"), value };
    NODE.client.send(relayer, vec![msg]).unwrap_or_else(|error| panic!("{name}: {error:#}"))
}

impl Channel {
    pub fn open(test: &str) -> Self {
        let relayer = Wallet::named(&format!("{test}/relayer"));
        NODE.client.fund(&[(&relayer.address, "1ustake")]).unwrap();
        let port = || field(1, PORT);

        let init = [port(), field(2, channel_end(INIT, ""))];
        let tx = relay(&relayer, "MsgChannelOpenInit", &init, 3);
        let near = tx.attribute("channel_open_init", "channel_id").unwrap();
        let answer = [port(), field(3, channel_end(TRY_OPEN, &near)), field(4, VERSION), proof(5)];
        let tx = relay(&relayer, "MsgChannelOpenTry", &answer, 7);
        let far = tx.attribute("channel_open_try", "channel_id").unwrap();
        let ack = [port(), field(2, &near), field(3, &far), field(4, VERSION), proof(5)];
        relay(&relayer, "MsgChannelOpenAck", &ack, 7);
        relay(&relayer, "MsgChannelOpenConfirm", &[port(), field(2, &far), proof(3)], 5);
        Self { near, far, relayer }
    }

    /// The other end, which is just as open.
    pub fn far(&self) -> &str {
        &self.far
    }

    /// What `tx` sent. Its packets must time out by the clock only.
    pub fn packets(&self, tx: &Tx) -> Vec<Packet> {
        let [data, sequences, timeouts] =
            ["packet_data_hex", "packet_sequence", "packet_timeout_timestamp"]
                .map(|key| tx.attributes("send_packet", key));
        let packet = |i: usize| {
            let data = from_hex(&data[i]).unwrap();
            let fields = [
                number(1, sequences[i].parse().unwrap()),
                field(2, PORT),
                field(3, &self.near),
                field(4, PORT),
                field(5, &self.far),
                field(6, &data),
                number(8, timeouts[i].parse().unwrap()),
            ];
            Packet { data: serde_json::from_slice(&data).unwrap(), encoded: fields.concat() }
        };
        (0..data.len()).map(packet).collect()
    }

    /// Hands the packet to the far end, and its answer to the near one.
    pub fn deliver(&self, packet: &Packet) {
        let packet = || field(1, &packet.encoded);
        let tx = relay(&self.relayer, "MsgRecvPacket", &[packet(), proof(2)], 4);
        let ack = from_hex(tx.attribute("write_acknowledgement", "packet_ack_hex").unwrap());
        relay(
            &self.relayer,
            "MsgAcknowledgement",
            &[packet(), field(2, ack.unwrap()), proof(3)],
            5,
        );
    }

    /// Shows the near end that the packet never arrived.
    pub fn time_out(&self, packet: &Packet) {
        // An unordered channel ignores the next sequence, but it may not be zero.
        relay(&self.relayer, "MsgTimeout", &[field(1, &packet.encoded), proof(2), number(4, 1)], 5);
    }

    /// How much of `denom` has reached `owner` over this channel.
    pub fn arrived(&self, owner: &Addr, denom: &str) -> u128 {
        // A voucher is named by the SHA-256 of its path, which is also what a checksum is.
        let hash = Checksum::generate(format!("{PORT}/{}/{denom}", self.far).as_bytes());
        let voucher = format!("ibc/{}", hash.to_hex().to_uppercase());
        NODE.client.balance(owner.as_str(), &voucher).unwrap()
    }
}
