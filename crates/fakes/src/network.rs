//! How one fake calls another, as their containers would.

use std::{
    collections::BTreeMap,
    sync::{Arc, Mutex},
};

use axum::http::{HeaderMap, HeaderName, Uri};
use serde_json::Value;

use crate::{
    Fake,
    server::{Handler, lock},
};

/// Fakes by the host and port at which other containers find them. Clones are the same network.
#[derive(Clone, Default)]
pub struct Network(Arc<Mutex<BTreeMap<String, Handler>>>);

impl Network {
    /// Lets `fake` answer at an address such as `radarr:7878`.
    pub fn join<P>(&self, address: &str, fake: &Fake<P>) {
        lock(&self.0).insert(address.to_owned(), fake.handler.clone());
    }

    /// Lets nothing answer at `address`.
    pub fn leave(&self, address: &str) {
        lock(&self.0).remove(address);
    }

    /// The status and JSON of the answer, or `None` if nothing is at that URL. A `body` of `null`
    /// is none. The request is checked and recorded like any other, but opens no socket.
    pub fn ask(
        &self,
        method: &str,
        url: &str,
        headers: &[(&str, &str)],
        body: &Value,
    ) -> Option<(u16, Value)> {
        let url: Uri = url.parse().ok()?;
        let handler = lock(&self.0).get(url.authority()?.as_str())?.clone();
        let headers = headers.iter().chain(&[("content-type", "application/json")]);
        let headers: HeaderMap = headers
            .map(|(name, value)| (name.parse::<HeaderName>().unwrap(), value.parse().unwrap()))
            .collect();
        let body = if body.is_null() { String::new() } else { body.to_string() };
        let answer = handler(method.parse().unwrap(), url, headers, body).0;
        Some((answer.status().as_u16(), serde_json::from_slice(answer.body()).unwrap_or_default()))
    }
}
