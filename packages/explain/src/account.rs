//! What an owner has to know of an account, whatever its keys. Every text is [escaped](escape).

use std::fmt::Display;

use subkey_api::account::{AccountResponse, Recovery};

use crate::{escape, words};

/// `admin` is the wasm admin of the account at `address`.
pub fn warnings(address: &str, admin: Option<&str>, account: &AccountResponse) -> Vec<String> {
    let admin = admin.filter(|admin| *admin != address).map(|admin| {
        format!("{admin} is its wasm admin, and can replace its code and take everything.")
    });
    let destroyed = (account.refund_address.as_ref())
        .map(|refund| format!("it is destroyed, and whatever it holds goes to {refund}."));
    admin.iter().chain(&destroyed).map(|warning| escape(warning)).collect()
}

/// Every key that can send messages can send them for this wallet too, as far as its grants go.
pub fn wallet(account: &AccountResponse) -> Option<String> {
    account
        .wallet
        .as_ref()
        .map(|wallet| escape(&format!("Its keys can act for the wallet {wallet}.")))
}

/// The credential is not checked, since nothing may keep an owner from hearing of a recovery.
pub fn recovery(recovery: &Recovery) -> String {
    recovery_naming(recovery, words::credential(&recovery.credential))
}

/// As [`recovery`], with the caller's name for the credential.
pub fn recovery_naming(recovery: &Recovery, holder: impl Display) -> String {
    escape(&format!(
        "Guardian key {} can give full access to {holder} from {}.",
        recovery.sub_key_number,
        words::deadline(recovery.effective_at),
    ))
}
