//! Authentik as the sign-in provider of a Bloud host.
//!
//! Providers, applications and outposts come from blueprints, which `bloud-nixgen` renders. This
//! crate does what a blueprint cannot: it signs people in to Bloud, keeps Authentik told of them,
//! and relays the requests of apps that have no route to it.

mod api;
mod people;
mod relay;
mod sign_in;

use std::{fmt, time::Duration};

use anyhow::{Context, Result};
use async_trait::async_trait;
use bloud_identity::{Delivery, Person, Upstream, UpstreamPerson};
use reqwest::{Client, redirect};
use secrecy::SecretString;
use tokio::sync::Mutex;

use crate::api::Api;

/// The client id of Bloud itself.
const CLIENT_ID: &str = "bloud";

/// The prefix of the groups that open apps. They are no part of a person's groups.
const ACCESS_GROUP_PREFIX: &str = "bloud-app-";

const REQUEST_TIMEOUT: Duration = Duration::from_secs(30);

/// Where an Authentik is, and what Bloud proves itself with.
#[derive(Debug, Clone)]
pub struct Settings {
    /// Where the agent reaches it: `http://127.0.0.1:9001/embed/authentik`.
    pub local_url: String,
    /// Where browsers reach it: `http://bloud.local/embed/authentik`.
    pub public_url: String,
    /// Where browsers reach Bloud: `http://bloud.local`.
    pub host_url: String,
    /// The token of an administrator.
    pub api_token: SecretString,
    /// The secret of Bloud's own client.
    pub client_secret: SecretString,
}

/// One Authentik server.
pub struct Authentik {
    settings: Settings,
    http: Client,
    /// A change to people reads before it writes, so only one runs at a time.
    changing: Mutex<()>,
}

impl Authentik {
    /// Makes no request, so it works while Authentik is down.
    pub fn new(mut settings: Settings) -> Result<Self> {
        for url in [&mut settings.local_url, &mut settings.public_url, &mut settings.host_url] {
            url::Url::parse(url).with_context(|| format!("`{url}` is not a URL"))?;
            url.truncate(url.trim_end_matches('/').len());
        }
        // Credentials go to the address that was named, and nowhere else.
        let http = Client::builder().no_proxy().redirect(redirect::Policy::none());
        let http = http.timeout(REQUEST_TIMEOUT).build().context("cannot set up an HTTP client")?;
        Ok(Self { settings, http, changing: Mutex::default() })
    }

    fn api(&self) -> Api<'_> {
        Api::new(&self.http, &self.settings)
    }
}

impl fmt::Debug for Authentik {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Authentik").field("url", &self.settings.local_url).finish_non_exhaustive()
    }
}

#[async_trait]
impl Upstream for Authentik {
    fn title(&self) -> &'static str {
        "Authentik"
    }

    async fn begin_sign_in(&self, afresh: bool) -> Result<(String, SecretString)> {
        sign_in::begin(&self.http, &self.settings, afresh).await
    }

    async fn finish_sign_in(&self, kept: &SecretString, query: &str) -> Result<Person> {
        sign_in::finish(&self.http, &self.settings, kept, query).await
    }

    /// A flow from Bloud's blueprint, which comes back to the dashboard.
    fn sign_out_url(&self) -> String {
        format!("{}/if/flow/bloud-leave/", self.settings.public_url)
    }

    async fn put(&self, people: &[UpstreamPerson]) -> Result<Vec<Result<Delivery>>> {
        let _turn = self.changing.lock().await;
        people::put(self.api(), people).await
    }

    async fn deactivate(&self, subject: &str) -> Result<()> {
        let _turn = self.changing.lock().await;
        people::deactivate(self.api(), subject).await
    }

    async fn is_active(&self, subject: &str) -> Result<Option<bool>> {
        Ok(people::find(self.api(), subject).await?.map(|user| user.is_active))
    }
}

/// Reads a whole response.
async fn read(response: reqwest::Response) -> reqwest::Result<http::Response<bytes::Bytes>> {
    let (status, headers) = (response.status(), response.headers().clone());
    let mut whole = http::Response::new(response.bytes().await?);
    (*whole.status_mut(), *whole.headers_mut()) = (status, headers);
    Ok(whole)
}
