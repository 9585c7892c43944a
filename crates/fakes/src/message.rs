//! What a program is asked, and what it answers.

use axum::http::{self, HeaderMap, Method, Uri};
use percent_encoding::percent_decode_str;
use serde_json::Value;

/// A request, without the program's base path.
#[derive(Debug, Clone)]
pub struct Request {
    /// Such as `GET`.
    pub method: String,
    /// The path, as it was sent.
    pub path: String,
    /// The query's names and values, decoded.
    pub query: Vec<(String, String)>,
    /// The headers.
    pub(crate) headers: HeaderMap,
    /// The body, or nothing.
    pub(crate) body: String,
    /// Leaked, so that `route` can lend a slice to match on.
    segments: Vec<&'static str>,
}

impl Request {
    /// A request for `target`, which is a path and perhaps a query.
    pub fn new(method: &str, target: &str, headers: HeaderMap, body: String) -> Self {
        let (path, query) = target.split_once('?').unwrap_or((target, ""));
        let decoded =
            |segment| &*percent_decode_str(segment).decode_utf8_lossy().to_string().leak();
        Self {
            method: method.to_owned(),
            path: path.to_owned(),
            query: serde_urlencoded::from_str(query).unwrap(),
            segments: path.split('/').filter(|segment| !segment.is_empty()).map(decoded).collect(),
            headers,
            body,
        }
    }

    /// What follows `base`, if the request is below it.
    pub(crate) fn below(
        base: &str,
        (method, uri, headers, body): (Method, Uri, HeaderMap, String),
    ) -> Option<Self> {
        let target = uri.path_and_query()?.as_str().strip_prefix(base)?;
        let is_below = target.is_empty() || target.starts_with(['/', '?']);
        is_below.then(|| Self::new(method.as_str(), target, headers, body))
    }

    /// The method and the path's segments, to `match` on.
    pub fn route(&self) -> (&str, &[&str]) {
        (&self.method, &self.segments)
    }

    /// A header's value.
    pub fn header(&self, name: &str) -> Option<&str> {
        self.headers.get(name)?.to_str().ok()
    }

    /// The first value of a query parameter.
    pub fn parameter(&self, name: &str) -> Option<&str> {
        self.query.iter().find(|(key, _)| key == name).map(|(_, value)| value.as_str())
    }

    /// The body, or `null` if it is not JSON.
    pub fn json(&self) -> Value {
        serde_json::from_str(&self.body).unwrap_or_default()
    }

    /// Such as `GET /api/status`.
    pub fn call(&self) -> String {
        format!("{} {}", self.method, self.path)
    }
}

/// A program's answer.
#[derive(Debug)]
#[must_use]
pub struct Response(pub(crate) http::Response<Vec<u8>>);

impl Response {
    /// An answer with no body.
    pub fn status(status: u16) -> Self {
        Self::bytes(Vec::new()).with_status(status)
    }

    /// A 200 with this body.
    pub fn bytes(body: impl Into<Vec<u8>>) -> Self {
        Self(http::Response::new(body.into()))
    }

    /// A 200 with this JSON.
    pub fn json(body: impl Into<Value>) -> Self {
        Self::bytes(body.into().to_string()).with_header("content-type", "application/json")
    }

    /// The same with another status.
    pub fn with_status(mut self, status: u16) -> Self {
        *self.0.status_mut() = status.try_into().unwrap();
        self
    }

    /// The same with one more header.
    pub fn with_header(mut self, name: &'static str, value: &str) -> Self {
        self.0.headers_mut().append(name, value.parse().unwrap());
        self
    }
}
