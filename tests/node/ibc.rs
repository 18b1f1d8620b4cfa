//! The `ibc` and `transfer` routes over a real channel, typed and as protobuf.

use cosmwasm_std::Addr;
use serde_json::{Value, json};
use subkey_devnet::Tx;

use crate::{
    channel::{Channel, NODE, PORT},
    support::*,
};

const SECOND: u64 = 1_000_000_000;
/// In the year 2096.
const NEVER: u64 = 4_000_000_000 * SECOND;
const ORDER: &str = r#"{"order":{"id":"7"}}"#;
const FORWARD: &str = r#"{"forward":{"receiver":"eve","port":"transfer","channel":"channel-9"}}"#;

#[derive(Clone, Copy)]
struct Transfer<'a> {
    channel: &'a str,
    to: &'a str,
    uatom: u128,
    memo: &'a str,
    timeout: u64,
}

/// An account whose phone may send 100uatom a day to Bob, over a channel of its own.
struct Trial {
    account: Account,
    channel: Channel,
    bob: Addr,
    /// One that the route allows.
    memo: &'static str,
    held_at_first: u128,
}

impl Trial {
    fn ibc(test: &str) -> Self {
        Self::new(test, "ibc", json!({}), "")
    }

    fn transfer(test: &str) -> Self {
        Self::new(test, "transfer", json!({"memo": [one_of("order.id", &["7"])]}), ORDER)
    }

    fn new(test: &str, route: &str, fields: Value, memo: &'static str) -> Self {
        let test = format!("{route} {test}");
        let (account, channel) = (Account::on(&NODE, &test), Channel::open(&test));
        let bob = addr(&format!("{test}/bob"));
        let fields = merged(fields, json!({"channels": [channel.near], "recipients": [bob]}));
        account.manage(add_key(&account.phone, limited(json!([{route: fields}]), "100uatom")));
        let held_at_first = account.balance(&account.address, "uatom");
        Self { account, channel, bob, memo, held_at_first }
    }

    fn to_bob(&self, uatom: u128) -> Transfer<'_> {
        let (channel, to) = (self.channel.near.as_str(), self.bob.as_str());
        Transfer { channel, to, uatom, memo: self.memo, timeout: NEVER }
    }

    fn both_forms(&self, transfer: Transfer) -> [Value; 2] {
        let Transfer { channel, to, uatom, memo, timeout } = transfer;
        let memo = Some(memo).filter(|memo| !memo.is_empty());
        let typed = json!({"ibc": {"transfer": {"channel_id": channel, "to_address": to,
            "amount": {"denom": "uatom", "amount": uatom.to_string()}, "memo": memo,
            "timeout": {"timestamp": timeout.to_string()}}}});
        let fields = [
            proto::field(1, PORT),
            proto::field(2, channel),
            proto::coin(3, &uatom.to_string(), "uatom"),
            proto::field(4, self.account.address.as_str()),
            proto::field(5, to),
            // ibc-go's own encoder writes the timeout height even when there is none.
            proto::field(6, ""),
            proto::number(7, timeout),
            memo.map(|memo| proto::field(8, memo)).unwrap_or_default(),
        ];
        [typed, proto::any("/ibc.applications.transfer.v1.MsgTransfer", &fields)]
    }

    fn send(&self, msgs: impl IntoIterator<Item = Value>) -> anyhow::Result<Tx> {
        self.account.call(&self.account.phone, &execute(msgs))
    }

    #[track_caller]
    fn refuses(&self, transfer: Transfer, code: &str) {
        for msg in self.both_forms(transfer) {
            self.account.expect(msg, code);
        }
    }

    /// What the key has spent, what the account has lost, and what Bob has got.
    fn standing(&self) -> [u128; 3] {
        let lost = self.held_at_first - self.account.balance(&self.account.address, "uatom");
        [self.account.spent(1), lost, self.channel.arrived(&self.bob, "uatom")]
    }

    /// Sends both forms with a timeout that is near. A busy node may miss it, so it grows.
    fn send_short_lived(&self, uatom: u128) -> (Tx, u64) {
        for seconds in [4, 16, 64] {
            let timeout = self.account.client.now().unwrap() + seconds * SECOND;
            match self.send(self.both_forms(Transfer { timeout, ..self.to_bob(uatom) })) {
                Err(error) if error.to_string().contains("invalid packet timeout") => {}
                sent => return (sent.unwrap(), seconds),
            }
        }
        panic!("the node missed every timeout");
    }
}

fn arrives_within_the_rules(trial: &Trial, bad_memos: &[&str]) {
    let (allowed, eve) = (trial.to_bob(1), addr("eve"));
    for memo in bad_memos {
        trial.refuses(Transfer { memo, ..allowed }, "route_denied");
    }
    trial.refuses(Transfer { to: eve.as_str(), ..allowed }, "route_denied");
    trial.refuses(Transfer { channel: trial.channel.far(), ..allowed }, "route_denied");
    trial.refuses(trial.to_bob(101), "allowance_exceeded");
    assert_eq!(trial.standing(), [0; 3]);

    for (msg, total) in trial.both_forms(trial.to_bob(50)).into_iter().zip([50, 100]) {
        let packets = trial.channel.packets(&trial.send([msg]).unwrap());
        let [packet] = packets.as_slice() else { panic!("{} packets", packets.len()) };
        assert_eq!(packet.data["sender"], trial.account.address.as_str());
        assert_eq!(packet.data["memo"].as_str().unwrap_or_default(), trial.memo);
        assert_eq!(trial.standing(), [total, total, total - 50]);
        trial.channel.deliver(packet);
        assert_eq!(trial.standing(), [total; 3]);
    }
    trial.refuses(allowed, "allowance_exceeded");
}

fn is_refunded_and_still_counted(trial: &Trial) {
    let (tx, seconds) = trial.send_short_lived(40);
    assert_eq!(trial.standing(), [80, 80, 0]);
    trial.account.client.wait(seconds).unwrap();
    let packets = trial.channel.packets(&tx);
    assert_eq!(packets.len(), 2);
    for (packet, lost) in packets.iter().zip([40, 0]) {
        trial.channel.time_out(packet);
        assert_eq!(trial.standing(), [80, lost, 0]);
    }
    trial.refuses(trial.to_bob(21), "allowance_exceeded");
    trial.send(trial.both_forms(trial.to_bob(10))).unwrap();
    assert_eq!(trial.standing(), [100, 20, 0]);
}

#[test]
fn the_ibc_route_delivers_within_its_allowance_and_with_no_memo() {
    arrives_within_the_rules(&Trial::ibc("arrives"), &[ORDER, FORWARD]);
}

#[test]
fn the_transfer_route_delivers_within_its_allowance_and_its_memo_rules() {
    let other_order = r#"{"order":{"id":"8"}}"#;
    let also_forward = r#"{"order":{"id":"7"},"forward":{"receiver":"eve"}}"#;
    arrives_within_the_rules(&Trial::transfer("arrives"), &["", other_order, also_forward]);
}

#[test]
fn a_timeout_on_the_ibc_route_gives_back_the_coins_and_not_the_allowance() {
    is_refunded_and_still_counted(&Trial::ibc("timeout"));
}

#[test]
fn a_timeout_on_the_transfer_route_gives_back_the_coins_and_not_the_allowance() {
    is_refunded_and_still_counted(&Trial::transfer("timeout"));
}
