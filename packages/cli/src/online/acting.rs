//! Finds the signer's key in an account, and the path by which its message can reach the account.

use anyhow::{Result, bail, ensure};
use cosmrs::{Any, proto::cosmos::authz::v1beta1::MsgExec, proto::traits::Message};
use cosmwasm_std::{Coin, CosmosMsg};
use cw_utils::Expiration;
use serde_json::json;
use subkey_api::account::{
    AccountResponse, DryRunReport, ExecuteMsg, NonceResponse, QueryMsg, Request, SubKey,
};
use subkey_api::{Code, Credential, Permission, Refusal, Route};
use subkey_auth::{Signer, sign_bytes};
use subkey_explain::Statement;
use subkey_node::{
    Tx,
    draft::{address_of, execute},
    relayer::Relayer,
};

use super::{
    chain::Chain,
    outcome::Refused,
    relaying, screen,
    transaction::{Draft, Sender},
};

/// Time to read the summary, or to fetch a Ledger. Only its payer can relay the request.
const REQUEST_SECONDS: u64 = 30 * 60;

pub struct Actor<'a> {
    chain: &'a Chain,
    pub account: String,
    pub state: AccountResponse,
    key: SubKey,
    holder: Holder,
}

enum Holder {
    /// An address, which calls the account.
    Address(Sender),
    Signing(Signer),
}

enum Path {
    /// A transaction that is written here, and whether it relays a request.
    Own {
        sender: Sender,
        messages: Vec<Any>,
        is_relayed: bool,
    },
    Relayer(Relayer, Signer),
}

impl<'a> Actor<'a> {
    pub fn find(chain: &'a Chain, given: Option<String>) -> Result<Self> {
        let (account, state) = chain.account(given)?;
        let (key, holder) = Self::key_and_holder(chain, &account)?.ok_or_else(|| {
            let message = format!("the signer is no key of {account}");
            Refused::by_account(Refusal::new(Code::UnknownKey, message))
        })?;
        Ok(Self { chain, account, state, key, holder })
    }

    fn key_and_holder(chain: &Chain, account: &str) -> Result<Option<(SubKey, Holder)>> {
        if chain.flags.from.is_some() {
            let sender = Sender::wallet(chain)?;
            let key = chain.key_of(account, Credential::Address(sender.address().into()))?;
            return Ok(key.map(|key| (key, Holder::Address(sender))));
        }
        let signer = chain.signer()?;
        let credential = signer.credential()?;
        // An address key signs no requests, so it is no use to a relayer.
        if chain.flags.relayer.is_some()
            && let Some(key) = chain.key_of(account, credential.clone())?
        {
            return Ok(Some((key, Holder::Signing(signer))));
        }
        if let Some(address) = address_of(&credential, &chain.prefix)?
            && let Some(key) = chain.key_of(account, Credential::Address(address.clone()))?
        {
            return Ok(Some((key, Holder::Address(Sender::Wallet { address, signer }))));
        }
        Ok(chain.key_of(account, credential)?.map(|key| (key, Holder::Signing(signer))))
    }

    /// Says what `msg` does, has the account judge it, and sends it. `None` if it was only printed.
    pub fn act(self, msg: &ExecuteMsg, words: &[Statement]) -> Result<Option<Tx>> {
        let (chain, account, number) = (self.chain, self.account.clone(), self.key.sub_key_number);
        screen::tell([format!("Key {number} of {account}:")]);
        screen::tell(words.iter().map(|statement| format!("  {statement}")));
        let judge = |fee: &[Coin]| {
            let question = json!({"dry_run": {"sub_key_number": number, "msg": msg, "fee": fee}});
            match chain.ask(&account, &question)? {
                DryRunReport { refusal: Some(refusal), .. } => bail!(Refused::by_account(refusal)),
                report => Ok(report.loss_unknown),
            }
        };
        if judge(&[])? {
            screen::tell(["Its loss is measured when it runs, and may then be too much."]);
        }
        match self.path(msg)? {
            Path::Own { sender, messages, is_relayed } => {
                let relays_to = is_relayed.then_some(account.as_str());
                Draft { sender: &sender, messages, relays_to }.send(chain, chain.flags.yes)
            }
            Path::Relayer(relayer, signer) => {
                let request = request(chain, &account, number, msg)?;
                relaying::send(chain, &relayer, &signer, request, |fee| judge(fee).map(drop))
                    .map(Some)
            }
        }
    }

    fn path(self, msg: &ExecuteMsg) -> Result<Path> {
        let Self { chain, account, state, key, holder } = self;
        let (payer, number) = (chain.payer()?, key.sub_key_number);
        let signer = match holder {
            Holder::Address(sender) => {
                let is_alone = payer.is_none() && chain.flags.relayer.is_none();
                ensure!(is_alone, "key {number} is an address, which pays its own gas");
                let call = execute(sender.address(), &account, msg, &[])?;
                return Ok(Path::Own { sender, messages: vec![call], is_relayed: false });
            }
            Holder::Signing(signer) => signer,
        };
        if let Some(relayer) = chain.named_relayer()? {
            return Ok(Path::Relayer(relayer, signer));
        }
        let relay = |relayer: &str| {
            let named = Some(relayer.to_owned());
            let request = serde_json::to_vec(&Request {
                relayer: named,
                ..request(chain, &account, number, msg)?
            })?;
            let proof = signer.sign(&sign_bytes(&request))?;
            let relay = ExecuteMsg::Relay { request: request.into(), proof };
            anyhow::Ok(execute(relayer, &account, &relay, &[])?)
        };
        if let Some(payer) = payer {
            let payer = Sender::of(chain, payer)?;
            let call = relay(payer.address())?;
            return Ok(Path::Own { sender: payer, messages: vec![call], is_relayed: true });
        }
        let own = address_of(&signer.credential()?, &chain.prefix)?;
        let funded = own.map(|it| chain.node.sender(&it).map(|found| found.map(|_| it)));
        let funded = funded.transpose()?.flatten();
        // All keys share the account's sequence, so a thief could keep voiding its own revocation.
        let manages = !matches!(msg, ExecuteMsg::Execute { .. });
        let saved = chain.saved_relayer()?;
        let has_safer_way = manages && (funded.is_some() || saved.is_some());
        if state.ante_hook && !chain.flags.generate_only && !has_safer_way {
            let own = match (as_transaction(&account, msg, &key), &key.permission) {
                (Some(messages), _) => Some((messages, false)),
                (None, Permission::FullAccess {}) => Some((vec![relay(&account)?], true)),
                (None, Permission::Limited(_) | Permission::Guardian { .. }) => None,
            };
            if let Some((messages, is_relayed)) = own {
                screen::tell(manages.then_some(
                    "warning: any other key can void this by sending first. Against a thief, use --payer or --relayer.",
                ));
                let sender = Sender::Account { address: account, signer, number };
                return Ok(Path::Own { sender, messages, is_relayed });
            }
        }
        match (funded, saved) {
            (Some(address), _) => {
                let messages = vec![relay(&address)?];
                Ok(Path::Own {
                    sender: Sender::Wallet { address, signer },
                    messages,
                    is_relayed: true,
                })
            }
            (None, Some(relayer)) => Ok(Path::Relayer(relayer, signer)),
            (None, None) => bail!(
                "key {number} has no funds to pay for gas, so name a wallet with --payer, or a --relayer"
            ),
        }
    }
}

/// The next in lane 0, with no fee and no relayer yet.
fn request(chain: &Chain, account: &str, number: u64, msg: &ExecuteMsg) -> Result<Request> {
    let nonce = QueryMsg::Nonce { sub_key_number: number, lane: None };
    Ok(Request {
        chain_id: chain.status.chain_id.clone(),
        account: account.to_owned(),
        sub_key_number: number,
        lane: 0,
        nonce: chain.ask::<NonceResponse>(account, &nonce)?.nonce,
        expires: Expiration::AtTime(chain.status.time.plus_seconds(REQUEST_SECONDS)),
        fee: Vec::new(),
        relayer: None,
        sponsor: None,
        msg: msg.clone(),
    })
}

/// The batch as the account's own transaction would hold it, unless only a request can.
fn as_transaction(account: &str, msg: &ExecuteMsg, key: &SubKey) -> Option<Vec<Any>> {
    let ExecuteMsg::Execute { msgs } = msg else { return None };
    if matches!(&key.permission, Permission::Limited(it) if it.permissioned_routes.iter().any(Route::attests))
    {
        return None;
    }
    let CosmosMsg::Any(exec) = subkey_policy::authz_exec(account, account, msgs).ok()? else {
        return None;
    };
    Some(MsgExec::decode(exec.value.as_slice()).ok()?.msgs)
}
