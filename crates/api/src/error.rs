//! The one shape that every error has.

use axum::{
    Json,
    body::to_bytes,
    http::{StatusCode, header},
    response::{IntoResponse, Response},
};
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

/// The body of every response with a status of 400 or above.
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

#[derive(Debug)]
pub(crate) struct Error {
    status: StatusCode,
    message: String,
}

impl Error {
    pub(crate) fn new(status: StatusCode, message: impl Into<String>) -> Self {
        Self { status, message: message.into() }
    }

    pub(crate) fn internal(cause: impl std::fmt::Display) -> Self {
        tracing::error!("{cause}");
        Self::new(StatusCode::INTERNAL_SERVER_ERROR, cause.to_string())
    }
}

impl From<bloud_orchestrator::Error> for Error {
    fn from(error: bloud_orchestrator::Error) -> Self {
        use bloud_orchestrator::Error::{Invalid, NotFound, Refused, Unavailable};
        let status = match error {
            Invalid(_) => StatusCode::BAD_REQUEST,
            NotFound(_) => StatusCode::NOT_FOUND,
            Refused(_) => StatusCode::CONFLICT,
            Unavailable(_) => StatusCode::SERVICE_UNAVAILABLE,
            _ => return Self::internal(error),
        };
        Self::new(status, error.to_string())
    }
}

impl IntoResponse for Error {
    fn into_response(self) -> Response {
        let code =
            self.status.canonical_reason().unwrap_or("error").to_lowercase().replace(' ', "-");
        let error = ErrorDetail { code, message: self.message };
        (self.status, Json(ErrorBody { error })).into_response()
    }
}

/// Gives the shape to the errors that axum makes itself, such as for a body that is not JSON.
pub(crate) async fn reshape(response: Response) -> Response {
    let kind = response.headers().get(header::CONTENT_TYPE);
    if response.status().as_u16() < 400 || kind.is_some_and(|kind| kind == "application/json") {
        return response;
    }
    let (parts, body) = response.into_parts();
    let text = to_bytes(body, 4096).await.unwrap_or_default();
    let message = match String::from_utf8_lossy(&text).trim() {
        "" => parts.status.canonical_reason().unwrap_or_default().to_lowercase(),
        text => text.to_owned(),
    };
    let mut reshaped = Error::new(parts.status, message).into_response();
    if let Some(allowed) = parts.headers.get(header::ALLOW) {
        reshaped.headers_mut().insert(header::ALLOW, allowed.clone());
    }
    reshaped
}
