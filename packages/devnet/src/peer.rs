//! A second validator.

use anyhow::Result;
use cosmrs::{
    Any,
    proto::cosmos::{crypto::ed25519::PubKey, staking::v1beta1 as staking},
};

use crate::{
    Client, Wallet,
    client::{coins, poll},
    home::{Home, SELF_STAKE},
    node::Node,
};

/// Dropping it stops it, and with that the chain.
pub struct Peer {
    node: Node,
    pub client: Client,
}

impl Peer {
    pub(crate) fn join(first: &Home, chain: &Client) -> Result<Self> {
        let home = Home::create(first.binaries.clone(), first.module, None)?;
        home.join(first, &chain.status()?.node_info.id.to_string())?;
        let peer = Self { client: Client::new(home.rpc_url()), node: Node::start(home)? };
        poll("the second node to catch up", || Ok(!peer.client.status()?.sync_info.catching_up))?;

        let key = peer.client.status()?.validator_info.pub_key.to_bytes();
        chain.create_validator(&Wallet::named("second validator"), key, SELF_STAKE)?;
        poll("the second validator to vote", || {
            Ok(peer.client.status()?.validator_info.power() > 0)
        })?;
        Ok(peer)
    }

    /// Kills the node and starts it again from its files.
    pub fn restart(&mut self) -> Result<()> {
        self.node.restart()
    }
}

impl Client {
    /// Funds `operator` with `stake`, and makes it a validator with this ed25519 consensus key.
    pub fn create_validator(&self, operator: &Wallet, key: Vec<u8>, stake: &str) -> Result<()> {
        self.fund(&[(&operator.address, stake)])?;
        let zero = || "0".to_owned();
        let create = staking::MsgCreateValidator {
            description: Some(staking::Description {
                moniker: operator.address.clone(),
                ..Default::default()
            }),
            commission: Some(staking::CommissionRates {
                rate: zero(),
                max_rate: zero(),
                max_change_rate: zero(),
            }),
            min_self_delegation: "1".to_owned(),
            validator_address: operator.operator(),
            pubkey: Some(Any::from_msg(&PubKey { key })?),
            value: coins(stake)?.pop(),
            ..Default::default()
        };
        self.send(operator, vec![Any::from_msg(&create)?]).map(drop)
    }
}
