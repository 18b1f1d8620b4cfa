//! One transaction: estimate it, say what it costs, ask, sign and send.

use anyhow::{Context, Result, bail, ensure};
use cosmrs::{Any, proto::cosmwasm::wasm::v1::MsgExecuteContract};
use cosmwasm_std::{Binary, Coin};
use serde_json::{Value, json};
use sha2::{Digest, Sha256};
use subkey_api::{Credential, Proof};
use subkey_auth::{Signer, tx_sign_bytes};
use subkey_node::{
    Event, Tx, TxHash,
    draft::{Unsigned, address_of},
};

use super::{chain::Chain, outcome::Refused, screen};
use crate::terminal;

/// The state can change between the estimate and the block.
const GAS_PERCENT: u64 = 130;
/// After this many blocks a transaction that was lost can no longer run.
const VALID_BLOCKS: u64 = 600;

/// Whose transaction it is.
pub enum Sender {
    Wallet {
        address: String,
        signer: Signer,
    },
    /// An address whose key is elsewhere, for `--generate-only`.
    Absent {
        address: String,
    },
    /// The account itself, with one of its keys, on a chain that asks it.
    Account {
        address: String,
        signer: Signer,
        number: u64,
    },
}

impl Sender {
    /// The wallet that the flags name.
    pub fn wallet(chain: &Chain) -> Result<Self> {
        match &chain.flags.from {
            Some(address) => Ok(Self::Absent { address: chain.offline()?.address(address)? }),
            None => Self::of(chain, chain.signer()?),
        }
    }

    pub fn of(chain: &Chain, signer: Signer) -> Result<Self> {
        let address = address_of(&signer.credential()?, &chain.prefix)?;
        let address =
            address.context("only a secp256k1 key has an address that can pay for this")?;
        Ok(Self::Wallet { address, signer })
    }

    pub fn address(&self) -> &str {
        let (Self::Wallet { address, .. }
        | Self::Absent { address }
        | Self::Account { address, .. }) = self;
        address
    }

    /// A mempool tells senders apart by this, so a key that has none gets one of its own.
    fn public_key(&self) -> Result<Vec<u8>> {
        let (Self::Wallet { signer, .. } | Self::Account { signer, .. }) = self else {
            return Ok(vec![2; 33]);
        };
        Ok(match signer.credential()? {
            Credential::Secp256k1(key) => key.into(),
            other => {
                [&[2][..], &Sha256::digest(serde_json::to_vec(&(self.address(), other))?)].concat()
            }
        })
    }

    /// With no `doc`, a signature that is no use but is as long.
    fn signature(&self, doc: Option<&[u8]>) -> Result<Vec<u8>> {
        match (self, doc) {
            (Self::Account { signer, number, .. }, doc) => {
                let proof = signer.sign(&tx_sign_bytes(*number, doc.unwrap_or_default()))?;
                let signature = json!({"sub_key_number": number, "proof": proof, "numbered": true});
                Ok(signature.to_string().into())
            }
            (Self::Wallet { signer, .. }, Some(doc)) => match signer.sign(doc)? {
                Proof::Secp256k1(signature) => Ok(signature.into()),
                _ => bail!("only a secp256k1 key signs for an address"),
            },
            (Self::Wallet { .. } | Self::Absent { .. }, _) => Ok(Vec::new()),
        }
    }
}

pub struct Draft<'a> {
    pub sender: &'a Sender,
    pub messages: Vec<Any>,
    /// The account that it relays a request to, whose failure is this transaction's too.
    pub relays_to: Option<&'a str>,
}

impl Draft<'_> {
    /// `None` if it was only printed.
    pub fn send(&self, chain: &Chain, yes: bool) -> Result<Option<Tx>> {
        ensure!(
            chain.flags.relayer.is_none(),
            "this is sent by a wallet, and not through a --relayer"
        );
        let (address, price) = (self.sender.address(), chain.gas_price()?);
        let on_chain = chain.node.sender(address)?;
        let on_chain =
            on_chain.with_context(|| format!("{address} has no funds to pay for gas"))?;
        let mut tx =
            Unsigned::new(self.messages.clone(), self.sender.public_key()?, on_chain.sequence);

        // A fee costs gas too, so the trial has the smallest one.
        tx.fee = price.fee(1)?;
        let trial = tx.with_signature(self.sender.signature(None)?);
        let estimate = screen::waiting("trying it", || chain.node.simulate(&trial))?;
        self.require_no_failure(&estimate.events, None)?;
        let gas = estimate.gas.saturating_mul(GAS_PERCENT) / 100;
        let fee = price.fee(gas)?;
        let cost = fee.first().map_or("nothing".to_owned(), Coin::to_string);
        screen::tell([format!(
            "{address} pays {cost} for {gas} gas on {}.",
            chain.status.chain_id
        )]);
        if chain.flags.generate_only {
            terminal::print_message(&self.unsigned(&fee, gas)?)?;
            return Ok(None);
        }
        screen::confirm("Send it?", yes)?;

        let last_block = chain.node.status()?.height.saturating_add(VALID_BLOCKS);
        (tx.fee, tx.gas_limit, tx.timeout_height) = (fee, gas, last_block);
        let doc = tx.sign_doc(&chain.status.chain_id, on_chain.account_number);
        let signed = tx.with_signature(self.sender.signature(Some(&doc))?);
        // Before the wait, which Ctrl-C may cut short.
        let hash = TxHash::of(&signed);
        screen::tell([format!("Sending {hash}, which cannot run after block {last_block}.")]);
        let sent = screen::waiting("waiting for a block", || chain.node.send(&signed))?;
        self.require_no_failure(&sent.events, Some(&sent))?;
        Ok(Some(sent))
    }

    fn require_no_failure(&self, events: &[Event], tx: Option<&Tx>) -> Result<()> {
        match self.relays_to.and_then(|account| Event::request_failure(events, account)) {
            Some(error) => bail!(Refused::request_failed(error, tx.map(|it| it.hash))),
            None => Ok(()),
        }
    }

    /// As the SDK's own `--generate-only` prints it.
    fn unsigned(&self, fee: &[Coin], gas: u64) -> Result<Value> {
        let mut messages = Vec::new();
        for message in &self.messages {
            let call: MsgExecuteContract =
                message.to_msg().ok().context("--generate-only prints only calls to contracts")?;
            let msg: Value =
                cosmwasm_std::from_json(Binary::new(call.msg)).map_err(anyhow::Error::msg)?;
            let funds = call.funds.iter().map(|it| json!({"denom": it.denom, "amount": it.amount}));
            messages.push(json!({"@type": message.type_url, "sender": call.sender,
                "contract": call.contract, "msg": msg, "funds": Vec::from_iter(funds)}));
        }
        let fee = json!({"amount": fee, "gas_limit": gas.to_string()});
        Ok(
            json!({"body": {"messages": messages}, "auth_info": {"signer_infos": [], "fee": fee}, "signatures": []}),
        )
    }
}
