//! Reading what a client sent.

use axum::{
    body::Bytes,
    extract::{FromRequest, Request},
    http::{HeaderMap, StatusCode, header::AsHeaderName},
};
use percent_encoding::{NON_ALPHANUMERIC, utf8_percent_encode};
use serde::{Deserialize, de::DeserializeOwned};

use crate::error::{Error, Result};

/// A body that is a JSON object or a form. Whatever is wrong with it is a 400.
pub(crate) struct Input<T>(pub(crate) T, pub(crate) Encoding);

/// How a body was written, which is also how its sender is answered: with JSON or with a page.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Encoding {
    Json,
    Form,
}

impl<S: Send + Sync, T: DeserializeOwned> FromRequest<S> for Input<T> {
    type Rejection = Error;

    async fn from_request(request: Request, state: &S) -> Result<Self> {
        let body = Bytes::from_request(request, state).await;
        let body = body.map_err(|error| Error::new(error.status(), error.body_text()))?;
        // A form would have escaped the brace.
        let input = if body.trim_ascii_start().starts_with(b"{") {
            let value = serde_json::from_slice(&body).map_err(|error| error.to_string());
            value.map(|value| Self(value, Encoding::Json))
        } else {
            let value = serde_urlencoded::from_bytes(&body).map_err(|error| error.to_string());
            value.map(|value| Self(value, Encoding::Form))
        };
        input.map_err(|why| Error::new(StatusCode::BAD_REQUEST, format!("invalid request: {why}")))
    }
}

/// A path on this host to go to next. Anything else that is given becomes `/`.
#[derive(Debug, Clone, Deserialize)]
#[serde(from = "String")]
pub(crate) struct LocalPath(String);

impl LocalPath {
    pub(crate) fn as_str(&self) -> &str {
        &self.0
    }
}

impl Default for LocalPath {
    fn default() -> Self {
        Self("/".to_owned())
    }
}

impl From<String> for LocalPath {
    fn from(text: String) -> Self {
        // A browser takes `//` and `/\` to begin a host's name, and first drops tabs and newlines.
        let path = text.split(['?', '#']).next().unwrap_or_default();
        let is_local = path.starts_with('/') && !path.contains("//") && !path.contains('\\');
        if !is_local || text.contains(char::is_control) || text.len() > 8192 {
            return Self::default();
        }
        let unsafe_in_header = &const { percent_encoding::CONTROLS.add(b' ') };
        Self(utf8_percent_encode(&text, unsafe_in_header).to_string())
    }
}

/// The address of one of our pages, which is to go on to `next`.
pub(crate) fn with_next(page: &str, next: &str) -> String {
    let separator = if page.contains('?') { '&' } else { '?' };
    match next {
        "/" => page.to_owned(),
        _ => format!("{page}{separator}next={}", utf8_percent_encode(next, NON_ALPHANUMERIC)),
    }
}

pub(crate) fn header_text(headers: &HeaderMap, name: impl AsHeaderName) -> Option<&str> {
    headers.get(name)?.to_str().ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_local_paths_are_kept() {
        for (text, expected) in [
            ("/embed/app/?from=http://a/b#c", "/embed/app/?from=http://a/b#c"),
            ("/é t", "/%C3%A9%20t"),
            ("", "/"),
            ("//example.org", "/"),
            ("/.//example.org", "/"),
            ("/\\example.org", "/"),
            ("/\t/example.org", "/"),
            ("/a\r\nSet-Cookie: b", "/"),
            ("https://example.org", "/"),
            ("javascript:alert(1)", "/"),
        ] {
            assert_eq!(LocalPath::from(text.to_owned()).as_str(), expected, "{text:?}");
        }
    }
}
