//! What stands between TCP and every route.

mod caller;
mod origin;
pub(crate) mod policy;

use std::{net::SocketAddr, sync::Arc, time::Duration};

use axum::{
    body::Body,
    extract::{ConnectInfo, MatchedPath, Request, State},
    http::{HeaderMap, HeaderValue, Method, StatusCode, header},
    middleware::Next,
    response::{IntoResponse, Redirect, Response},
};
use bloud_identity::accounts::Accounts;
use bloud_orchestrator::Agent;
use futures_util::StreamExt;

pub(crate) use self::{
    caller::Caller,
    origin::{is_cross_site, unnamed_host},
};
use self::{
    origin::{Client, Site},
    policy::Access,
};
use crate::{
    error::{Error, Result},
    html::{self, Page},
    input::{header_text, with_next},
};

/// How long an event stream can outlive a session that expires.
const STREAM_RECHECK: Duration = Duration::from_mins(1);

pub(crate) struct Guard {
    accounts: Arc<Accounts>,
    agent: Arc<Agent>,
}

/// Lets a request through if its route's policy allows. A browser gets errors as pages.
pub(crate) async fn check(
    State(guard): State<Arc<Guard>>,
    ConnectInfo(peer): ConnectInfo<SocketAddr>,
    route: MatchedPath,
    request: Request,
    next: Next,
) -> Response {
    let access = policy::access(request.method(), route.as_str());
    let is_page = !route.as_str().starts_with("/api/")
        && access != Access::Protocol
        && html::is_wanted(request.headers());
    let mut response = guard.pass(access, is_page, peer, request, next).await.into_response();
    if let Some(error) = response.extensions().get::<Error>().filter(|_| is_page) {
        response = Page::of_error(error).into_response();
    }
    let headers = response.headers_mut();
    headers.entry(header::CACHE_CONTROL).or_insert(HeaderValue::from_static("no-store"));
    headers.insert(header::X_CONTENT_TYPE_OPTIONS, HeaderValue::from_static("nosniff"));
    response
}

impl Guard {
    pub(crate) fn new(agent: Arc<Agent>, accounts: Arc<Accounts>) -> Self {
        Self { accounts, agent }
    }

    async fn pass(
        self: Arc<Self>,
        access: Access,
        is_page: bool,
        peer: SocketAddr,
        mut request: Request,
        next: Next,
    ) -> Result<Response> {
        let (method, uri) = (request.method().clone(), request.uri().clone());
        let headers = request.headers();
        let site = Site { url: &self.agent.host().url, proxy_token: self.agent.proxy_token() };
        let client = site.client(peer.ip(), uri.path(), headers)?;
        let host = header_text(headers, header::HOST).unwrap_or_default();
        if access != Access::Protocol && !method.is_safe() && is_cross_site(headers, host) {
            return Err(Error::forbidden("another site may not ask for this"));
        }

        let caller = Caller::identify(&self.accounts, client, headers, access).await?;
        if let Err(refusal) = caller.require(access) {
            if !(is_page && caller.is_stranger()) {
                return Err(refusal);
            }
            let here = uri.path_and_query().map_or("/", |here| here.as_str());
            return Ok(Redirect::to(&with_next("/auth/login", here)).into_response());
        }

        let credentials = credentials(headers);
        request.extensions_mut().insert(caller.clone());
        let response = next.run(request).await;
        if response.status() == StatusCode::ACCEPTED || shows_secret(&method, access, uri.path()) {
            let detail = format!("{method} {}: {}", uri.path(), response.status().as_u16());
            self.accounts.record(&caller.actor(), "request", &detail).await;
        }
        if header_text(response.headers(), header::CONTENT_TYPE) != Some("text/event-stream") {
            return Ok(response);
        }
        let revoked = self.revoked(access, client, credentials);
        Ok(response.map(|body| Body::from_stream(body.into_data_stream().take_until(revoked))))
    }

    /// Resolves once these credentials are no longer enough for `access`.
    async fn revoked(self: Arc<Self>, access: Access, client: Client, credentials: HeaderMap) {
        let mut revocations = self.accounts.revocations();
        // In a task of its own: a stream that nobody reads is not polled, and would otherwise keep
        // its place in the queue for the store's one connection.
        loop {
            let (accounts, credentials) = (self.accounts.clone(), credentials.clone());
            let check = tokio::spawn(async move {
                Caller::identify(&accounts, client, &credentials, access).await?.require(access)
            });
            if !matches!(check.await, Ok(Ok(()))) {
                return;
            }
            drop(tokio::time::timeout(STREAM_RECHECK, revocations.changed()).await);
        }
    }
}

fn credentials(headers: &HeaderMap) -> HeaderMap {
    let names = [header::COOKIE, header::AUTHORIZATION];
    let credentials = headers.iter().filter(|(name, _)| names.contains(name));
    credentials.map(|(name, value)| (name.clone(), value.clone())).collect()
}

/// What the API gives out only after the password is a secret.
fn shows_secret(method: &Method, access: Access, path: &str) -> bool {
    method.is_safe() && access.needs_confirmation() && path.starts_with("/api/")
}
