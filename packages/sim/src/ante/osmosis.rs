//! Osmosis's x/smart-account. The hooks' messages are those of the cw-authenticator crate.

use std::rc::Rc;

use cosmwasm_std::{Addr, Event, Storage, from_json};
use cosmwasm_std_1 as v1;
use cw_authenticator::{
    Any, AuthenticationRequest, AuthenticatorSudoMsg as Sudo, ConfirmExecutionRequest,
    OnAuthenticatorAddedRequest, OnAuthenticatorRemovedRequest, SignModeTxData, SignatureData,
    TrackRequest, TxData,
};
use prost::Message;
use serde::Deserialize;

use super::run::Run;
use super::tx::Signer;
use super::{ACCOUNT_NUMBER, Handler, refusal};
use crate::Error;
use crate::chain::to_json;
use crate::host::{self, Host};
use crate::store::Store;

/// `maximum_unauthenticated_gas` since v26.
const MAX_GAS_BEFORE_FEE: u64 = 250_000;
/// Osmosis takes the fee inside that cap. This is an estimate, at the SDK's prices, of the reads and
/// writes of a bank transfer, and of reading the account and its authenticator before.
const FEE_GAS: u64 = 30_000;
const EXTENSION: &str = "/osmosis.smartaccount.v1beta1.TxExtension";
const CONTRACT_TYPE: &str = "CosmwasmAuthenticatorV1";
const SIMULATED_SIGN_BYTES: &[u8] = b"signBytes";
const LAST_ID: &[u8] = b"last id";

#[derive(Message)]
struct TxExtension {
    #[prost(uint64, repeated, tag = "1")]
    selected_authenticators: Vec<u64>,
}

/// A message of the module.
pub(crate) enum Change {
    Add { kind: String, data: Vec<u8> },
    Remove { id: u64 },
}

/// The `data` that an authenticator was added with.
#[derive(Deserialize)]
struct Authenticator {
    contract: String,
    params: Option<v1::Binary>,
}

impl Authenticator {
    fn store(host: &Host, account: &Addr) -> Store {
        host.module_store("authenticators").namespace(account.as_str())
    }

    /// Its contract and its params.
    fn load(host: &Host, account: &Addr, id: u64) -> Result<(Addr, Option<v1::Binary>), Error> {
        let data = Self::store(host, account).get(&id.to_be_bytes());
        let data = data.ok_or_else(|| refusal(format!("{account} has no authenticator {id}")))?;
        let Self { contract, params } =
            serde_json::from_slice(&data).map_err(|error| refusal(error.to_string()))?;
        Ok((host::address(&contract)?, params.filter(|params| !params.is_empty())))
    }
}

/// The contract can veto either change.
pub(crate) fn change(host: &Rc<Host>, sender: &Addr, change: Change) -> Result<Vec<Event>, Error> {
    if host.ante.handler.get() != Some(Handler::Osmosis) {
        return Err(Error::Unsupported("authenticators without Osmosis's ante handler".into()));
    }
    let (store, account) = (Authenticator::store(host, sender), v1::Addr::unchecked(sender));
    let (id, contract, msg) = match change {
        Change::Add { kind, data } if kind == CONTRACT_TYPE => {
            let ids = host.module_store("smartaccount");
            let id = ids.get(LAST_ID).and_then(|json| from_json(json).ok()).unwrap_or(0_u64) + 1;
            ids.put(LAST_ID, Some(id.to_string().as_bytes()));
            store.put(&id.to_be_bytes(), Some(&data));
            let (contract, authenticator_params) = Authenticator::load(host, sender, id)?;
            let authenticator_id = id.to_string();
            let request =
                OnAuthenticatorAddedRequest { account, authenticator_id, authenticator_params };
            (id, contract, Sudo::OnAuthenticatorAdded(request))
        }
        Change::Add { kind, .. } => {
            return Err(Error::Unsupported(format!("an authenticator of type {kind}")));
        }
        Change::Remove { id } => {
            let (contract, authenticator_params) = Authenticator::load(host, sender, id)?;
            store.put(&id.to_be_bytes(), None);
            let authenticator_id = id.to_string();
            let request =
                OnAuthenticatorRemovedRequest { account, authenticator_id, authenticator_params };
            (id, contract, Sudo::OnAuthenticatorRemoved(request))
        }
    };
    let mut events = host.sudo(&contract, to_json(&msg)?).map_err(|failure| failure.cause)?.events;
    events.push(Event::new("message").add_attribute("authenticator_id", id.to_string()));
    Ok(events)
}

/// One id for each message, or `None` if the transaction leaves the module out.
fn selection(run: &Run) -> Result<Option<Vec<u64>>, Error> {
    let options = &run.tx.body.non_critical_extension_options;
    let Some(option) = options.iter().find(|it| it.type_url == EXTENSION) else { return Ok(None) };
    let extension = TxExtension::decode(&option.value[..]);
    let ids = extension.map_err(|error| refusal(error.to_string()))?.selected_authenticators;
    if ids.len() != run.tx.body.messages.len() {
        return Err(refusal("there must be one selected authenticator for each message"));
    }
    Ok(Some(ids))
}

pub(super) fn ante(run: &Run) -> Result<(), Error> {
    let (host, tx) = (run.host, &run.tx);
    let deduct_fee = || match tx.granter {
        Some(_) => Err(refusal("fee grants are not enabled")),
        None => run.deduct_fee(&tx.payer),
    };
    let Some(ids) = selection(run)? else {
        return host.branch(|| {
            deduct_fee()?;
            run.verify_wallets().map(|()| run.increment_sequences())
        });
    };
    if tx.payer != tx.signers[0].address {
        return Err(refusal("the fee payer must be the first signer"));
    }
    // The fee has a branch of its own, which no later failure undoes.
    host.branch(|| {
        host.limited(MAX_GAS_BEFORE_FEE - FEE_GAS, || authenticate(run, 0, ids[0]))?;
        deduct_fee()
    })?;
    host.branch(|| {
        let mut selected = ids.iter().copied().enumerate();
        selected.clone().skip(1).try_for_each(|(index, id)| authenticate(run, index, id))?;
        selected.try_for_each(|(index, id)| {
            let (contract, request) = request(run, index, id)?;
            run.hook("track", &contract, &Sudo::Track(request))
        })?;
        run.increment_sequences();
        Ok(())
    })
}

/// Each authenticator is looked up again, so a transaction cannot remove its own.
pub(super) fn post(run: &Run) -> Result<(), Error> {
    selection(run)?.into_iter().flatten().enumerate().try_for_each(|(index, id)| {
        let (contract, request) = request(run, index, id)?;
        let request = ConfirmExecutionRequest {
            authenticator_id: request.authenticator_id,
            account: request.account,
            fee_payer: request.fee_payer,
            fee_granter: request.fee_granter,
            fee: request.fee,
            msg: request.msg,
            msg_index: request.msg_index,
            authenticator_params: request.authenticator_params,
        };
        run.hook("confirm_execution", &contract, &Sudo::ConfirmExecution(request))
    })
}

fn authenticate(run: &Run, index: usize, id: u64) -> Result<(), Error> {
    let (tx, signer) = (&run.tx, signer(run, index));
    let (contract, request) = request(run, index, id)?;
    run.check_sequence(signer)?;
    let sign_bytes = if run.simulate { SIMULATED_SIGN_BYTES } else { &tx.sign_bytes };
    let request = AuthenticationRequest {
        authenticator_id: request.authenticator_id,
        account: request.account,
        fee_payer: request.fee_payer,
        fee_granter: request.fee_granter,
        fee: request.fee,
        msg: request.msg,
        msg_index: request.msg_index,
        authenticator_params: request.authenticator_params,
        signature: signer.signature.clone().into(),
        sign_mode_tx_data: SignModeTxData {
            sign_mode_direct: sign_bytes.into(),
            sign_mode_textual: Some(String::new()),
        },
        tx_data: TxData {
            chain_id: run.host.block().chain_id,
            account_number: ACCOUNT_NUMBER,
            sequence: signer.info.sequence,
            timeout_height: tx.body.timeout_height,
            msgs: tx.body.messages.iter().map(any).collect(),
            memo: tx.body.memo.clone(),
        },
        signature_data: SignatureData {
            signers: tx.signers.iter().map(|it| v1::Addr::unchecked(&it.address)).collect(),
            signatures: tx.signers.iter().map(|it| it.signature.clone().into()).collect(),
        },
        simulate: run.simulate,
    };
    let msg = Sudo::Authenticate(Box::new(request));
    run.host.discarding(|| run.hook("authenticate", &contract, &msg))
}

/// The contract to ask about a message, and the fields that all three hooks have.
fn request(run: &Run, index: usize, id: u64) -> Result<(Addr, TrackRequest), Error> {
    let (tx, account) = (&run.tx, &signer(run, index).address);
    let (contract, authenticator_params) = Authenticator::load(run.host, account, id)?;
    let fee = tx.fee.amount.iter().map(|coin| {
        let amount = coin.amount.parse();
        let unsupported = |_| Error::Unsupported(format!("a fee of {:?}", coin.amount));
        Ok(v1::Coin::new(amount.map_err(unsupported)?, &coin.denom))
    });
    let request = TrackRequest {
        authenticator_id: id.to_string(),
        account: v1::Addr::unchecked(account),
        fee_payer: v1::Addr::unchecked(&tx.payer),
        fee_granter: tx.granter.as_ref().map(v1::Addr::unchecked),
        fee: fee.collect::<Result<_, Error>>()?,
        msg: any(&tx.body.messages[index]),
        msg_index: index as u64,
        authenticator_params,
    };
    Ok((contract, request))
}

fn signer<'a>(run: &'a Run, index: usize) -> &'a Signer {
    &run.tx.signers[run.tx.signer_of[index]]
}

fn any(msg: &cosmrs::Any) -> Any {
    Any { type_url: msg.type_url.clone(), value: msg.value.clone().into() }
}
