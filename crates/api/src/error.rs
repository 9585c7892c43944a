//! The one shape that every error has.

use std::time::Duration;

use axum::{
    Extension, Json,
    body::to_bytes,
    http::{StatusCode, header},
    response::{IntoResponse, Response},
};
use bloud_identity::accounts;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

/// The body of every response with a status of 400 or above, but for pages.
#[derive(Debug, Clone, Serialize, Deserialize, ToSchema)]
#[non_exhaustive]
pub struct ErrorBody {
    /// What went wrong.
    pub error: ErrorDetail,
}

/// What went wrong.
#[derive(Debug, Clone, Serialize, Deserialize, ToSchema)]
#[non_exhaustive]
pub struct ErrorDetail {
    /// A word for programs, such as `not-found`.
    pub code: String,
    /// The cause, for people.
    pub message: String,
}

pub(crate) type Result<T, E = Error> = std::result::Result<T, E>;

#[derive(Debug, Clone)]
pub(crate) struct Error {
    pub(crate) status: StatusCode,
    pub(crate) message: String,
    /// The code, where the status does not say enough.
    code: Option<&'static str>,
    retry_after: Option<Duration>,
}

impl Error {
    pub(crate) fn new(status: StatusCode, message: impl Into<String>) -> Self {
        Self { status, message: message.into(), code: None, retry_after: None }
    }

    pub(crate) fn forbidden(message: impl Into<String>) -> Self {
        Self::new(StatusCode::FORBIDDEN, message)
    }

    pub(crate) fn with_code(self, code: &'static str) -> Self {
        Self { code: Some(code), ..self }
    }

    /// A response with this error's status and headers, and the given body.
    pub(crate) fn respond(&self, body: impl IntoResponse) -> Response {
        let retry = self.retry_after.map(|wait| [(header::RETRY_AFTER, wait.as_secs())]);
        let challenge = (self.status == StatusCode::UNAUTHORIZED)
            .then_some([(header::WWW_AUTHENTICATE, "Bearer")]);
        (self.status, retry, challenge, body).into_response()
    }

    pub(crate) fn internal(cause: impl std::fmt::Display) -> Self {
        tracing::error!("{cause}");
        Self::new(StatusCode::INTERNAL_SERVER_ERROR, cause.to_string())
    }
}

impl From<bloud_orchestrator::Error> for Error {
    fn from(error: bloud_orchestrator::Error) -> Self {
        use bloud_orchestrator::Error::{Busy, Invalid, NotFound, Refused, Unavailable};
        let status = match error {
            Invalid(_) => StatusCode::BAD_REQUEST,
            NotFound(_) => StatusCode::NOT_FOUND,
            Refused(_) => StatusCode::CONFLICT,
            Busy(_) => StatusCode::TOO_MANY_REQUESTS,
            Unavailable(_) => StatusCode::SERVICE_UNAVAILABLE,
            _ => return Self::internal(error),
        };
        Self::new(status, error.to_string())
    }
}

impl From<accounts::Error> for Error {
    fn from(error: accounts::Error) -> Self {
        use accounts::Error::{
            Conflict, Forbidden, Invalid, Limited, NotFound, Unavailable, Unproven,
        };
        let status = match error {
            Invalid(_) => StatusCode::BAD_REQUEST,
            Unproven(_) => StatusCode::UNAUTHORIZED,
            Forbidden(_) => StatusCode::FORBIDDEN,
            NotFound(_) => StatusCode::NOT_FOUND,
            Conflict(_) => StatusCode::CONFLICT,
            Limited(_) => StatusCode::TOO_MANY_REQUESTS,
            Unavailable(_) => StatusCode::SERVICE_UNAVAILABLE,
            _ => {
                // Strangers reach this code, so the cause stays in the log.
                let message = "something broke; the agent's log says what".to_owned();
                return Self { message, ..Self::internal(error) };
            }
        };
        let retry_after = if let Limited(wait) = error { Some(wait) } else { None };
        Self { retry_after, ..Self::new(status, error.to_string()) }
    }
}

impl IntoResponse for Error {
    fn into_response(self) -> Response {
        let code = self.code.or(self.status.canonical_reason()).unwrap_or("error");
        let code = code.to_lowercase().replace(' ', "-");
        let error = ErrorDetail { code, message: self.message.clone() };
        // The extension lets the guard show a browser the same error as a page.
        self.respond((Extension(self.clone()), Json(ErrorBody { error })))
    }
}

/// Gives the shape to the errors that axum makes itself, such as for a body that is not JSON.
pub(crate) async fn reshape(response: Response) -> Response {
    let kind = response.headers().get(header::CONTENT_TYPE);
    let is_ours = kind.is_some_and(|kind| {
        ["application/json", "text/html"]
            .iter()
            .any(|ours| kind.as_bytes().starts_with(ours.as_bytes()))
    });
    if response.status().as_u16() < 400 || is_ours {
        return response;
    }
    let (parts, body) = response.into_parts();
    let text = to_bytes(body, 4096).await.unwrap_or_default();
    let message = match String::from_utf8_lossy(&text).trim() {
        "" => parts.status.canonical_reason().unwrap_or_default().to_lowercase(),
        text => text.to_owned(),
    };
    // JSON of the wrong shape is a bad request like any other.
    let is_misshapen = parts.status == StatusCode::UNPROCESSABLE_ENTITY;
    let status = if is_misshapen { StatusCode::BAD_REQUEST } else { parts.status };
    let mut reshaped = Error::new(status, message).into_response();
    if let Some(allowed) = parts.headers.get(header::ALLOW) {
        reshaped.headers_mut().insert(header::ALLOW, allowed.clone());
    }
    reshaped
}
