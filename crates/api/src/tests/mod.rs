//! The TCP side in process, where the time, the wiring and a client's address can be chosen.

mod dashboard;
mod document;
mod forward_auth;
mod guard;
mod openapi;
mod origins;
mod pages;
mod people;
mod sign_in;
mod upstream;

use std::{
    net::SocketAddr,
    sync::{Arc, Mutex},
};

use axum::{
    Router,
    body::{Body, to_bytes},
    extract::ConnectInfo,
    http::{HeaderMap, HeaderValue, Request},
    response::Response,
};
use bloud_catalog::{Catalog, Host};
use bloud_configurator::Registry;
use bloud_identity::{Application, Protocol, Wiring, accounts::Accounts, oidc::Provider};
use bloud_orchestrator::{Agent, DataDir, Settings};
use jiff::{SignedDuration, Timestamp};
use secrecy::ExposeSecret;
use serde_json::{Value, json};
use tokio::sync::watch;
use tower::ServiceExt;

use crate::routes::oidc::Issuer;

const PASSWORD: &str = "correct horse";

struct Server {
    agent: Arc<Agent>,
    accounts: Arc<Accounts>,
    wiring: watch::Sender<Arc<Wiring>>,
    now: Arc<Mutex<Timestamp>>,
    router: Router,
    folder: tempfile::TempDir,
}

impl Server {
    /// A host at `http://bloud.test` with no account, and an app of each kind.
    async fn new() -> Self {
        let folder = tempfile::tempdir().unwrap();
        let mut host = Host::default();
        host.url = "http://bloud.test".parse().unwrap();
        host.is_url_pinned = true;
        let settings = Settings::new(host, || Catalog::new([]), Registry::default());
        let lock = DataDir::new(folder.path()).unwrap().lock().unwrap();
        let agent = Arc::new(Agent::open(lock, settings).await.unwrap());

        let (wiring, feed) = watch::channel(Arc::new(apps()));
        let now = Arc::new(Mutex::new(Timestamp::now()));
        let clock = now.clone();
        let accounts =
            Accounts::new(agent.store().clone(), feed.clone(), move || *clock.lock().unwrap());
        let accounts = Arc::new(accounts.unwrap());
        let key = folder.path().join("key");
        let provider = Provider::new(agent.store().clone(), accounts.clone(), feed, key);
        let issuer = Issuer::front(provider, || "http://bloud.test".to_owned());
        let (_, router) =
            crate::listen::routers(agent.clone(), accounts.clone(), issuer, document::FILES);
        Self { agent, accounts, wiring, now, router, folder }
    }

    /// The same with the admin `ada`, whose session's cookie is returned.
    async fn with_admin() -> (Self, String) {
        let server = Self::new().await;
        server.call("POST /api/setup/create-user").json(&login("ada")).expect(200).await;
        let admin = server.sign_in("ada").await;
        (server, admin)
    }

    /// Adds a member, and returns their session's cookie.
    async fn member(&self, admin: &str, username: &str) -> String {
        self.call("POST /api/users").by(admin).json(&login(username)).expect(200).await;
        self.sign_in(username).await
    }

    async fn sign_in(&self, username: &str) -> String {
        self.call("POST /auth/login").json(&login(username)).expect(200).await.cookie()
    }

    async fn is_signed_in(&self, cookie: &str) -> bool {
        self.call("GET /api/auth/me").by(cookie).send().await.status == 200
    }

    fn wait_minutes(&self, minutes: i64) {
        *self.now.lock().unwrap() += SignedDuration::from_mins(minutes);
    }

    /// A request from loopback, as in `GET /path`.
    fn call(&self, route: &str) -> Call<'_> {
        let (method, uri) = route.split_once(' ').unwrap();
        let request = Request::builder().method(method).uri(uri).body(Body::empty()).unwrap();
        Call { server: self, request }.header("host", "bloud.test").peer("127.0.0.1")
    }
}

fn apps() -> Wiring {
    let app = |name: &str, protocol| {
        Application::new(name, format!("http://bloud.test/embed/{name}"), protocol)
    };
    let api_paths = vec!["/embed/torrents/api".to_owned()];
    let oidc = Protocol::Oidc { secret: "secret".into(), redirect_uris: Vec::new() };
    let mut feeds = app("feeds", oidc);
    feeds.required_groups = vec!["Readers".to_owned()];
    let apps =
        [app("torrents", Protocol::ForwardAuth { api_paths }), feeds, app("wiki", Protocol::Open)];
    let mut wiring = Wiring::default();
    wiring.applications = apps.into_iter().map(|app| (app.name.clone(), app)).collect();
    wiring
}

fn login(username: &str) -> Value {
    json!({ "username": username, "password": PASSWORD })
}

struct Call<'a> {
    server: &'a Server,
    request: Request<Body>,
}

impl Call<'_> {
    fn header(mut self, name: &'static str, value: &str) -> Self {
        self.request.headers_mut().insert(name, HeaderValue::from_bytes(value.as_bytes()).unwrap());
        self
    }

    fn by(self, cookie: &str) -> Self {
        self.header("cookie", cookie)
    }

    fn in_browser(self) -> Self {
        self.header("accept", "text/html,*/*")
    }

    fn peer(mut self, address: &str) -> Self {
        let peer = SocketAddr::new(address.parse().unwrap(), 40000);
        self.request.extensions_mut().insert(ConnectInfo(peer));
        self
    }

    /// As the proxy passes it on for `address`.
    fn proxied_for(self, address: &str) -> Self {
        let token = self.server.agent.proxy_token().expose_secret();
        self.header("x-bloud-proxy", token).header("x-forwarded-for", address)
    }

    fn json(mut self, body: &Value) -> Self {
        *self.request.body_mut() = body.to_string().into();
        self.header("content-type", "application/json")
    }

    fn form(mut self, fields: &[(&str, &str)]) -> Self {
        *self.request.body_mut() = serde_urlencoded::to_string(fields).unwrap().into();
        self.header("content-type", "application/x-www-form-urlencoded").in_browser()
    }

    async fn open(self) -> Response {
        self.server.router.clone().oneshot(self.request).await.unwrap()
    }

    async fn send(self) -> Reply {
        let (parts, body) = self.open().await.into_parts();
        let text = String::from_utf8(to_bytes(body, 1 << 20).await.unwrap().into()).unwrap();
        Reply { status: parts.status.as_u16(), headers: parts.headers, text }
    }

    async fn expect(self, status: u16) -> Reply {
        let request = format!("{:?}", self.request);
        let reply = self.send().await;
        assert_eq!(reply.status, status, "{request}\n{}", reply.text);
        reply
    }
}

struct Reply {
    status: u16,
    headers: HeaderMap,
    text: String,
}

impl Reply {
    fn header(&self, name: &str) -> Option<&str> {
        self.headers.get(name).map(|value| str::from_utf8(value.as_bytes()).unwrap())
    }

    /// The first cookie that is set, as a browser would send it back.
    fn cookie(&self) -> String {
        self.header("set-cookie").unwrap().split(';').next().unwrap().to_owned()
    }

    fn json(&self) -> Value {
        serde_json::from_str(&self.text).unwrap()
    }

    /// The text at a JSON pointer.
    fn at(&self, pointer: &str) -> String {
        self.json().pointer(pointer).unwrap().as_str().unwrap().to_owned()
    }

    fn between(&self, before: &str, after: &str) -> &str {
        self.text.split_once(before).unwrap().1.split_once(after).unwrap().0
    }

    fn field(&self, name: &str) -> &str {
        self.between(&format!(r#"name="{name}" value=""#), "\"")
    }
}
