//! How a command ends: its exit code, and what it says of an error.

use std::fmt;

use anyhow::Result;
use serde_json::{Value, json};
use subkey_api::Refusal;
use subkey_node::{
    Error, TxHash,
    relayer::{self, Complaint},
};

use crate::{Status, terminal};

/// The account or the chain said no, or the request ran and failed.
#[derive(Debug)]
pub struct Refused {
    code: String,
    message: String,
    /// Set if it is in a block.
    tx: Option<TxHash>,
}

impl Refused {
    pub fn by_account(refusal: Refusal) -> Self {
        Self { code: refusal.code.to_string(), message: refusal.message, tx: None }
    }

    pub fn request_failed(error: &str, tx: Option<TxHash>) -> Self {
        let message = format!("the account allows it, but the chain does not ({error})");
        Self { code: subkey_api::account::REQUEST_FAILED.to_owned(), message, tx }
    }

    pub fn by_relayer(no: &Complaint) -> Self {
        Self { code: no.code.clone(), message: no.message.clone(), tx: None }
    }

    pub fn by_chain(no: &subkey_node::Rejection) -> Self {
        let of_chain = || {
            let code = format!("{} {}", no.codespace, no.code);
            Self { code, message: no.log.clone(), tx: None }
        };
        Self { tx: no.in_block, ..no.refusal().map_or_else(of_chain, Self::by_account) }
    }
}

impl fmt::Display for Refused {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}: {}", self.code, self.message)
    }
}

impl std::error::Error for Refused {}

/// The node is up, but of no use for this.
#[derive(Debug)]
pub struct Unusable(pub String);

impl fmt::Display for Unusable {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for Unusable {}

/// A relayer may have the request.
#[derive(Debug)]
pub struct Undecided {
    pub id: String,
    pub cause: String,
}

impl fmt::Display for Undecided {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "the outcome of request {} is not known: {}", self.id, self.cause)
    }
}

impl std::error::Error for Undecided {}

pub fn conclude(result: Result<()>, as_json: bool) -> Status {
    let Err(error) = result else { return Status::Success };
    let message = format!("{error:#}");
    let (status, report, mut lines) = match (error.downcast_ref(), error.downcast_ref()) {
        (Some(refused), _) => refusal(refused),
        (_, Some(Error::Rejected(no))) => refusal(&Refused::by_chain(no)),
        (_, Some(Error::Unconfirmed { hash, .. })) => {
            unknown("tx", &hash.to_string(), "", &message)
        }
        (_, Some(Error::BadUrl | Error::BadInput(_))) => {
            plain(Status::BadInput, "bad_input", &message)
        }
        (_, Some(_)) => plain(Status::NoAnswer, "no_answer", &message),
        _ if error.is::<Unusable>() => plain(Status::NoAnswer, "no_answer", &message),
        (None, None) => match (error.downcast_ref(), error.downcast_ref()) {
            (Some(Undecided { id, .. }), _) => unknown("id", id, " --relayer URL", &message),
            (_, Some(relayer::Error::Refused(no))) => refusal(&Refused::by_relayer(no)),
            (None, Some(relayer::Error::BadUrl) | None) => {
                plain(Status::BadInput, "bad_input", &message)
            }
            (_, Some(_)) => plain(Status::NoAnswer, "no_answer", &message),
        },
    };
    if as_json && terminal::print_message(&report).is_err() {
        lines.push("error: cannot write the output".to_owned());
    }
    terminal::print_notes(lines);
    status
}

fn unknown(field: &str, name: &str, flags: &str, message: &str) -> (Status, Value, Vec<String>) {
    let advice =
        format!("It may have run. Before you send it again, look with `subkey tx {name}{flags}`.");
    let report = json!({"status": "unknown", field: name, "message": message});
    (Status::NoAnswer, report, vec![format!("error: {message}"), advice])
}

fn plain(status: Status, name: &str, message: &str) -> (Status, Value, Vec<String>) {
    (status, json!({"status": name, "message": message}), vec![format!("error: {message}")])
}

fn refusal(refused: &Refused) -> (Status, Value, Vec<String>) {
    let Refused { code, message, tx } = refused;
    let (status, cost) = match tx {
        Some(hash) => {
            ("failed", format!("Transaction {hash} has paid its fee, and done nothing else."))
        }
        None => ("refused", "This transaction has cost nothing.".to_owned()),
    };
    let tx = tx.map(|hash| hash.to_string());
    let report = json!({"status": status, "code": code, "message": message, "tx": tx});
    (Status::Unmet, report, vec![format!("{status}: {refused}"), cost])
}
