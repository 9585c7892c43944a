//! The commands that talk to the agent, over its Unix socket.

mod address;
mod alerts;
mod backups;
mod catalogs;
mod changes;
mod doctor;
mod https;
mod progress;
mod queries;
mod storage;
mod updates;
mod users;

use std::fs::File;

use anyhow::{Context, Result, bail};
use bloud_api::{ErrorBody, ErrorDetail};
use bloud_orchestrator::DataDir;
use eventsource_stream::Eventsource;
use futures_util::{Stream, StreamExt};
use reqwest::{Method, RequestBuilder, Response};
use serde::{Serialize, de::DeserializeOwned};

pub(crate) use self::{
    address::AddressArguments,
    alerts::AlertsArguments,
    backups::Backups,
    catalogs::Catalogs,
    changes::{Install, Set, Uninstall},
    doctor::doctor,
    queries::Logs,
    storage::{MoveArguments, accept_data},
    updates::{UpdateArguments, UpdatesArguments},
    users::Users,
};
use crate::failure::Coded;

pub(crate) struct Client {
    http: reqwest::Client,
    dir: DataDir,
    /// The socket's path goes through this handle.
    _folder: File,
}

/// Why no agent answers, and what to do about it.
fn absent(dir: &DataDir) -> String {
    if let Ok(Some(hindrance)) = dir.hindrance() {
        return format!("the agent waits: {hindrance}");
    }
    format!(
        "no agent answers for {}; start it with `systemctl --user start bloud`, or `bloud serve`",
        dir.path().display()
    )
}

impl Client {
    pub(crate) fn new(dir: &DataDir) -> Result<Self> {
        let (socket, folder) = dir.socket().with_context(|| absent(dir))?;
        Ok(Self {
            http: reqwest::Client::builder().unix_socket(socket).build()?,
            dir: dir.clone(),
            _folder: folder,
        })
    }

    fn request(&self, method: Method, path: &str) -> RequestBuilder {
        self.http.request(method, format!("http://bloud{path}"))
    }

    async fn send(&self, request: RequestBuilder) -> Result<Response> {
        let Ok(response) = request.send().await else { bail!(absent(&self.dir)) };
        if response.status().is_success() {
            return Ok(response);
        }
        let ErrorDetail { code, message, .. } = response.json::<ErrorBody>().await?.error;
        bail!(Coded { code, message })
    }

    async fn get<T: DeserializeOwned>(&self, path: &str) -> Result<T> {
        Ok(self.send(self.request(Method::GET, path)).await?.json().await?)
    }

    async fn post<T: DeserializeOwned>(&self, path: &str, body: &impl Serialize) -> Result<T> {
        Ok(self.send(self.request(Method::POST, path).json(body)).await?.json().await?)
    }

    async fn put<T: DeserializeOwned>(&self, path: &str, body: &impl Serialize) -> Result<T> {
        Ok(self.send(self.request(Method::PUT, path).json(body)).await?.json().await?)
    }

    /// Server-sent events, until the connection ends. Kinds from a newer agent are left out.
    async fn stream<T: DeserializeOwned>(
        &self,
        path: &str,
    ) -> Result<impl Stream<Item = T> + use<T>> {
        let events = self.send(self.request(Method::GET, path)).await?.bytes_stream().eventsource();
        let events = events.take_while(|event| std::future::ready(event.is_ok()));
        Ok(events.filter_map(|event| async { serde_json::from_str(&event.ok()?.data).ok() }))
    }
}
