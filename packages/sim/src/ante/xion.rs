//! XION's x/abstractaccount.

use cosmwasm_std::{Addr, Binary, Event, Storage};
use serde_json::json;

use super::run::Run;
use super::tx::Signer;
use super::{Handler, refusal};
use crate::Error;
use crate::host::Host;
use crate::store::Store;

/// `max_gas_before` and `max_gas_after`, as the module's defaults have them.
const MAX_HOOK_GAS: u64 = 2_000_000;
const NIL_PUBLIC_KEY: &str = "/abstractaccount.v1.NilPubKey";

pub(super) fn fee_grants(host: &Host, granter: &Addr) -> Store {
    host.module_store("feegrant").namespace(granter.as_str())
}

fn registered(host: &Host) -> Store {
    host.module_store("abstract accounts")
}

/// The last step of `MsgRegisterAccount`.
pub(crate) fn register(host: &Host, account: &Addr) -> Result<Event, Error> {
    if !matches!(host.ante.handler.get(), Some(Handler::Xion | Handler::StrictXion)) {
        return Err(Error::Unsupported("abstract accounts without XION's ante handler".into()));
    }
    registered(host).put(account.as_bytes(), Some(&[1]));
    Ok(Event::new("abstractaccount.v1.EventAccountRegistered")
        .add_attribute("contract_addr", account))
}

fn is_abstract(host: &Host, signer: &Addr) -> bool {
    match host.ante.handler.get() {
        Some(Handler::Xion) => host.is_contract(signer),
        Some(Handler::StrictXion | Handler::Osmosis) | None => {
            registered(host).get(signer.as_bytes()).is_some()
        }
    }
}

/// Where the ante handler names the account for the post handler. It lasts for the block.
fn marker(host: &Host) -> (Store, [u8; 8]) {
    (host.module_store("abstractaccount"), host.block().height.to_be_bytes())
}

pub(super) fn ante(run: &Run) -> Result<(), Error> {
    let (host, tx) = (run.host, &run.tx);
    host.branch(|| {
        let source = tx.granter.as_ref().unwrap_or(&tx.payer);
        if source != tx.payer && fee_grants(host, source).get(tx.payer.as_bytes()).is_none() {
            return Err(refusal("fee-grant not found"));
        }
        run.deduct_fee(source)?;
        match &tx.signers[..] {
            [signer] if is_abstract(host, &signer.address) => before_tx(run, signer)?,
            _ => run.verify_wallets()?,
        }
        run.increment_sequences();
        Ok(())
    })
}

fn before_tx(run: &Run, signer: &Signer) -> Result<(), Error> {
    if signer.info.public_key.as_ref().is_some_and(|key| key.type_url != NIL_PUBLIC_KEY) {
        return Err(refusal("pubKey does not match signer address"));
    }
    run.check_sequence(signer)?;
    let (store, key) = marker(run.host);
    store.put(&key, Some(signer.address.as_bytes()));

    let msgs: Vec<_> = (run.tx.body.messages.iter())
        .map(|msg| json!({"type_url": msg.type_url, "value": Binary::from(&msg.value[..])}))
        .collect();
    let tx_bytes = Binary::from(&run.tx.sign_bytes[..]);
    let mut fields = json!({"msgs": msgs, "tx_bytes": tx_bytes, "simulate": run.simulate});
    if !signer.signature.is_empty() {
        fields["cred_bytes"] = json!(Binary::from(&signer.signature[..]));
    }
    let msg = json!({"before_tx": fields});
    run.host.limited(MAX_HOOK_GAS, || run.hook("before_tx", &signer.address, &msg))
}

/// A failed transaction loses this step's writes, so its marker is left for the next one to find.
pub(super) fn post(run: &Run) -> Result<(), Error> {
    let (store, key) = marker(run.host);
    let Some(account) = store.get(&key) else { return Ok(()) };
    store.put(&key, None);
    let account = Addr::unchecked(String::from_utf8_lossy(&account));
    let msg = json!({"after_tx": {"simulate": run.simulate}});
    run.host.limited(MAX_HOOK_GAS, || run.hook("after_tx", &account, &msg))
}
