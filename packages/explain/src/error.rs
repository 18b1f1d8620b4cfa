use subkey_api::Refusal;

/// Why something cannot be explained. The text may repeat input, so [`escape`](crate::escape) it.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The account would refuse it.
    #[error("{}", .0.message)]
    Refused(Refusal),
    /// It is not JSON, or not of the kind that was wanted.
    #[error("{0}")]
    Unreadable(String),
    #[error("the messages are nested too deeply to explain")]
    TooDeep,
    /// Names were needed for the protobuf type with this URL.
    #[error("the fields of {} are not known here; give a descriptor set", Refusal::quote(.0))]
    UnknownType(String),
}

impl Error {
    pub(crate) fn unreadable(cause: impl ToString) -> Self {
        Self::Unreadable(cause.to_string())
    }
}

impl From<Refusal> for Error {
    fn from(refusal: Refusal) -> Self {
        Self::Refused(refusal)
    }
}
