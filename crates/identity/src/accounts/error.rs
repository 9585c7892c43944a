use std::time::Duration;

use bloud_store::accounts::Refusal;

pub(super) type Result<T, E = Error> = std::result::Result<T, E>;

/// Why the accounts could not do what was asked. Only `Internal` is unfit to show to a stranger.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// What was typed breaks a rule.
    #[error("{0}")]
    Invalid(String),
    /// They did not prove who they are.
    #[error("{0}")]
    Unproven(&'static str),
    /// They may not do that.
    #[error("{0}")]
    Forbidden(String),
    /// There is no such thing.
    #[error("{0}")]
    NotFound(String),
    /// It cannot be done in the present state.
    #[error("{0}")]
    Conflict(String),
    /// There were too many tries. The next is allowed after this long.
    #[error("too many tries; wait {} seconds", .0.as_secs())]
    Limited(Duration),
    /// What is named, such as the upstream provider, does not answer.
    #[error("{0} is not available; try again later")]
    Unavailable(String),
    /// Something broke that is not the asker's doing.
    #[error("{0:#}")]
    Internal(#[from] anyhow::Error),
}

impl From<bloud_store::Error> for Error {
    fn from(error: bloud_store::Error) -> Self {
        match error {
            bloud_store::Error::Damaged { .. } => Self::Unavailable("the agent's database".into()),
            error => Self::Internal(error.into()),
        }
    }
}

impl From<Refusal> for Error {
    fn from(refusal: Refusal) -> Self {
        let kind = match refusal {
            Refusal::UsernameTaken => Self::Invalid,
            Refusal::SubjectUsed => Self::Forbidden,
            Refusal::NotInvited | Refusal::NoSuchUser => Self::NotFound,
            Refusal::NotFirst | Refusal::LastAdmin => Self::Conflict,
        };
        kind(refusal.to_string())
    }
}
