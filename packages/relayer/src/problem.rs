//! Why a request is not taken.

use std::fmt;

use axum::http::StatusCode;
use subkey_api::{Code, Refusal};
use subkey_node::{
    Rejection,
    relayer::{Complaint, Standing, Status},
};

/// Of the chain's own text in a message.
const MAX_MESSAGE_CHARS: usize = 500;

/// The relayer's own codes.
#[derive(Clone, Copy, Debug, PartialEq, serde::Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Own {
    BadRequest,
    NotFound,
    MethodNotAllowed,
    TooSlow,
    TooLarge,
    UnknownAccount,
    FeeTooLow,
    GasTooHigh,
    NoncePending,
    MayHaveRun,
    NotOffered,
    RateLimited,
    TooManyPending,
    BackedOff,
    BudgetUsed,
    QueueFull,
    Paused,
    Unavailable,
}

impl Own {
    fn status(self) -> StatusCode {
        match self {
            Self::BadRequest | Self::UnknownAccount | Self::FeeTooLow | Self::GasTooHigh => {
                StatusCode::BAD_REQUEST
            }
            Self::NotOffered => StatusCode::FORBIDDEN,
            Self::NotFound => StatusCode::NOT_FOUND,
            Self::MethodNotAllowed => StatusCode::METHOD_NOT_ALLOWED,
            Self::TooSlow => StatusCode::REQUEST_TIMEOUT,
            Self::NoncePending | Self::MayHaveRun => StatusCode::CONFLICT,
            Self::TooLarge => StatusCode::PAYLOAD_TOO_LARGE,
            Self::RateLimited | Self::TooManyPending | Self::BackedOff | Self::BudgetUsed => {
                StatusCode::TOO_MANY_REQUESTS
            }
            Self::QueueFull | Self::Paused | Self::Unavailable => StatusCode::SERVICE_UNAVAILABLE,
        }
    }

    pub fn because(self, message: impl Into<String>) -> Problem {
        Problem { status: self.status(), complaint: Complaint::new(self, message) }
    }
}

impl fmt::Display for Own {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        serde::Serialize::serialize(self, f)
    }
}

#[derive(Clone, Debug)]
pub struct Problem {
    pub status: StatusCode,
    pub complaint: Complaint,
}

impl Problem {
    pub fn is(&self, code: impl ToString) -> bool {
        self.complaint.code == code.to_string()
    }
}

impl From<Refusal> for Problem {
    fn from(Refusal { code, message, .. }: Refusal) -> Self {
        let message: String = message.chars().take(MAX_MESSAGE_CHARS).collect();
        Self { status: StatusCode::BAD_REQUEST, complaint: Complaint::new(code, message) }
    }
}

impl From<&Rejection> for Problem {
    fn from(no: &Rejection) -> Self {
        no.refusal().unwrap_or_else(|| Refusal::new(Code::ChainError, &no.log)).into()
    }
}

/// A fault of the node or the journal. Its text names the operator's hosts and files, so only the log
/// gets it.
impl From<anyhow::Error> for Problem {
    fn from(error: anyhow::Error) -> Self {
        tracing::warn!(error = format!("{error:#}"), "cannot serve a request");
        Own::Unavailable.because("the relayer cannot use its node or its journal; try again")
    }
}

impl From<subkey_node::Error> for Problem {
    fn from(error: subkey_node::Error) -> Self {
        anyhow::Error::from(error).into()
    }
}

/// For a request that had been taken.
impl From<Problem> for Standing {
    fn from(problem: Problem) -> Self {
        let mut standing = Self::default();
        standing.status =
            if problem.is(Code::RequestExpired) { Status::Expired } else { Status::Refused };
        (standing.code, standing.message) =
            (Some(problem.complaint.code), Some(problem.complaint.message));
        standing
    }
}
