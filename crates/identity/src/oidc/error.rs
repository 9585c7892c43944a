//! Why a request got nothing.

use serde::Serialize;

/// Why a request got nothing.
#[derive(Debug, thiserror::Error)]
pub enum Error {
    /// The request is at fault.
    #[error(transparent)]
    Refused(#[from] Refusal),
    /// Bloud is.
    #[error(transparent)]
    Failed(#[from] anyhow::Error),
}

impl From<bloud_store::Error> for Error {
    fn from(error: bloud_store::Error) -> Self {
        Self::Failed(error.into())
    }
}

/// A refusal, which serializes as an OAuth error. It never repeats a part of the request.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, thiserror::Error)]
#[error("{description}")]
#[non_exhaustive]
pub struct Refusal {
    /// The cause, for programs.
    #[serde(rename = "error")]
    pub code: Code,
    /// The cause, for people.
    #[serde(rename = "error_description")]
    pub description: &'static str,
}

/// The error codes of RFC 6749, RFC 6750 and OpenID Connect that this provider gives.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Code {
    /// A parameter is missing, repeated or malformed.
    InvalidRequest,
    /// The client is unknown, or did not prove who it is.
    InvalidClient,
    /// The code or refresh token is no good.
    InvalidGrant,
    /// The scope lacks `openid`.
    InvalidScope,
    /// The access token is no good.
    InvalidToken,
    /// The grant is neither a code nor a refresh token.
    UnsupportedGrantType,
    /// Something other than a code was asked for.
    UnsupportedResponseType,
    /// The request came as a JWT.
    RequestNotSupported,
    /// The request came as the address of a JWT.
    RequestUriNotSupported,
    /// The person would have to sign in.
    LoginRequired,
    /// The person may not use the app.
    AccessDenied,
}

impl Code {
    pub(super) fn because(self, description: &'static str) -> Refusal {
        Refusal { code: self, description }
    }
}
