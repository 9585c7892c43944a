//! Calls to an app's JSON API, for set-up that is a sequence of steps and not a resource.

use anyhow::{Context, anyhow};
use bloud_configurator::{Method, Result, Value, client};
use reqwest::{Client, StatusCode, header::HeaderValue};

/// An API on the host's loopback.
pub(crate) struct JsonApi {
    client: Client,
    base: String,
    credentials: Option<(&'static str, HeaderValue)>,
}

/// A call that the app answered with anything but success.
#[derive(Debug, thiserror::Error)]
#[error("{call} answered {status}")]
struct Refusal {
    call: String,
    status: StatusCode,
}

impl JsonApi {
    /// The API whose paths follow `base`.
    pub(crate) fn at(base: &str) -> Result<Self> {
        Ok(Self { client: client()?, base: base.to_owned(), credentials: None })
    }

    /// The same, with this header in every request.
    pub(crate) fn signed(self, header: &'static str, value: &str) -> Result<Self> {
        let value = value.parse().with_context(|| format!("a key does not fit into {header}"))?;
        Ok(Self { credentials: Some((header, value)), ..self })
    }

    pub(crate) async fn get(&self, path: &str) -> Result<Value> {
        self.call(Method::GET, path, &[], None).await
    }

    pub(crate) async fn post(&self, path: &str, body: &Value) -> Result<Value> {
        self.call(Method::POST, path, &[], Some(body)).await
    }

    /// Returns the answer, which is `null` if it is empty. An error holds no query and no body.
    pub(crate) async fn call(
        &self,
        method: Method,
        path: &str,
        query: &[(&str, &str)],
        body: Option<&Value>,
    ) -> Result<Value> {
        let url = format!("{}{path}", self.base);
        let call = format!("{method} {url}");
        let mut request = self.client.request(method, url).query(query);
        if let Some((header, value)) = &self.credentials {
            request = request.header(*header, value);
        }
        if let Some(body) = body {
            request = request.json(body);
        }
        let failed = |error: reqwest::Error| {
            anyhow!("{call} failed: {}", anyhow!(error.without_url()).root_cause())
        };
        let response = request.send().await.map_err(failed)?;
        let status = response.status();
        if !status.is_success() {
            return Err(Refusal { call, status }.into());
        }
        match &*response.bytes().await.map_err(failed)? {
            [] => Ok(Value::Null),
            bytes => serde_json::from_slice(bytes).with_context(|| format!("{call} gave no JSON")),
        }
    }
}

/// The answer, or `None` if the app refused with just this status.
pub(crate) fn unless_refused(outcome: Result<Value>, status: StatusCode) -> Result<Option<Value>> {
    match outcome {
        Err(error) if error.downcast_ref().is_some_and(|r: &Refusal| r.status == status) => {
            Ok(None)
        }
        outcome => outcome.map(Some),
    }
}

/// Reads an answer as a `T`.
pub(crate) fn read<T: serde::de::DeserializeOwned>(answer: Value, what: &str) -> Result<T> {
    serde_json::from_value(answer).with_context(|| format!("cannot understand {what}"))
}
