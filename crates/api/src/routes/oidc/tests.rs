//! The real routers and real accounts, on loopback. The protocol's rules are tested where they are
//! made, in `bloud-identity`.

use std::{
    collections::HashMap,
    io::{self, Write},
    net::SocketAddr,
    path::Path,
    sync::Arc,
};

use bloud_catalog::{Catalog, Host};
use bloud_configurator::Registry;
use bloud_identity::{Application, Protocol, Wiring, accounts::Accounts, oidc::Provider};
use bloud_orchestrator::{Agent, DataDir, Settings};
use jiff::Timestamp;
use reqwest::{Client, Method, RequestBuilder, Response, Url, redirect::Policy};
use serde_json::{Value, json};
use tempfile::TempDir;
use tokio::{net::TcpListener, process::Command, sync::watch};

use super::{Issuer, back_channel};
use crate::listen::routers;

const SECRET: &str = "s3cret: +/=%";
const PASSWORD: &str = "correct horse";
const READER: &str = "http://reader.test";
const REQUEST: &str =
    "client_id=reader&redirect_uri=http://reader.test/callback&response_type=code&scope=openid";

/// A host with the admin Ada, and the app `reader`, which is for the group `readers`.
struct Server {
    front: String,
    /// The reader's back channel.
    back: String,
    http: Client,
    _folder: TempDir,
}

impl Server {
    async fn start() -> Self {
        let (front_door, front) = listen().await;
        let (back_door, back) = listen().await;
        let folder = tempfile::tempdir().unwrap();
        let mut host = Host::default();
        host.url = front.parse().unwrap();
        let settings = Settings::new(host, || Catalog::new([]), Registry::default());
        let lock = DataDir::new(folder.path()).unwrap().lock().unwrap();
        let agent = Arc::new(Agent::open(lock, settings).await.unwrap());

        let redirect_uris = vec![format!("{READER}/callback")];
        let protocol = Protocol::Oidc { secret: SECRET.into(), redirect_uris };
        let mut reader = Application::new("reader", READER, protocol);
        reader.required_groups = vec!["readers".to_owned()];
        let mut wiring = Wiring::default();
        wiring.applications.insert(reader.name.clone(), reader);
        let (_, feed) = watch::channel(Arc::new(wiring));

        let store = agent.store().clone();
        let accounts =
            Arc::new(Accounts::new(store.clone(), feed.clone(), Timestamp::now).unwrap());
        let provider = Provider::new(store, accounts.clone(), feed, folder.path().join("key"));
        let url = front.clone();
        let issuer = Issuer::front(provider, move || url.clone());
        tokio::spawn(axum::serve(back_door, back_channel(&issuer, "reader", &back)).into_future());
        let (_, remote) = routers(agent, accounts, issuer, crate::Dashboard(|_| None));
        let remote = remote.into_make_service_with_connect_info::<SocketAddr>();
        tokio::spawn(axum::serve(front_door, remote).into_future());

        let http = Client::builder().no_proxy().redirect(Policy::none()).build().unwrap();
        let server = Self { front, back, http, _folder: folder };
        let ada = json!({"username": "ada", "password": PASSWORD});
        succeed(server.ask(Method::POST, "/api/setup/create-user", "").json(&ada)).await;
        server
    }

    fn ask(&self, method: Method, path: &str, cookie: &str) -> RequestBuilder {
        self.http.request(method, format!("{}{path}", self.front)).header("cookie", cookie)
    }

    async fn open(&self, path: &str, cookie: &str) -> Response {
        self.ask(Method::GET, path, cookie).header("accept", "text/html").send().await.unwrap()
    }

    /// The cookie of a new session.
    async fn sign_in(&self, username: &str) -> String {
        let typed = json!({"username": username, "password": PASSWORD});
        let response = succeed(self.ask(Method::POST, "/auth/login", "").json(&typed)).await;
        header(&response, "set-cookie").split(';').next().unwrap().to_owned()
    }

    /// Makes an account, and returns its path in the API.
    async fn add_member(&self, admin: &str, username: &str, groups: &[&str]) -> String {
        let member = json!({"username": username, "password": PASSWORD, "groups": groups});
        let made = succeed(self.ask(Method::POST, "/api/users", admin).json(&member)).await;
        format!("/api/users/{}", made.json::<Value>().await.unwrap()["id"])
    }

    async fn token(&self, form: &[(&str, &str)]) -> Response {
        let form = [form, &[("client_id", "reader"), ("client_secret", SECRET)]].concat();
        let request = self.http.post(format!("{}/oidc/token", self.back));
        request.body(serde_urlencoded::to_string(form).unwrap()).send().await.unwrap()
    }
}

async fn listen() -> (TcpListener, String) {
    let listener = TcpListener::bind("127.0.0.1:0").await.unwrap();
    let url = format!("http://{}", listener.local_addr().unwrap());
    (listener, url)
}

async fn succeed(request: RequestBuilder) -> Response {
    request.send().await.unwrap().error_for_status().unwrap()
}

fn header<'a>(response: &'a Response, name: &str) -> &'a str {
    response.headers().get(name).map_or("", |value| value.to_str().unwrap())
}

#[tokio::test]
async fn openid_client_signs_in_refreshes_and_signs_out() {
    let checkout = Path::new(env!("CARGO_MANIFEST_DIR")).join("../..");
    let node = checkout.join("node_modules/.bin/node");
    if !node.exists() {
        // Unlike `eprintln!`, this gets past the test harness's capture.
        writeln!(io::stderr(), "skipped the test with openid-client: run `npm ci`").unwrap();
        return;
    }
    let server = Server::start().await;
    for origin in [&server.front, &server.back] {
        let mut script = Command::new(&node);
        script.arg(checkout.join("integration/clients/openid-client.ts")).env_clear().envs([
            ("ISSUER", format!("{origin}/oidc").as_str()),
            ("CLIENT_ID", "reader"),
            ("CLIENT_SECRET", SECRET),
            ("APP_URL", READER),
            ("USERNAME", "ada"),
            ("PASSWORD", PASSWORD),
        ]);
        let output = script.output().await.unwrap();
        let complaint = String::from_utf8_lossy(&output.stderr);
        assert!(output.status.success(), "at {origin}: {complaint}");
        assert_eq!(output.stdout, b"signed in, refreshed and signed out\n");
    }
}

#[tokio::test]
async fn a_deleted_member_loses_their_grants_and_starts_no_sign_in() {
    let server = Server::start().await;
    let ada = server.sign_in("ada").await;
    let account = server.add_member(&ada, "bob", &["readers"]).await;
    let (bob, authorize) = (server.sign_in("bob").await, format!("/oidc/authorize?{REQUEST}"));
    let callback = Url::parse(header(&server.open(&authorize, &bob).await, "location")).unwrap();
    let answer: HashMap<_, _> = callback.query_pairs().collect();
    let uri = format!("{READER}/callback");
    let form =
        [("grant_type", "authorization_code"), ("code", &answer["code"]), ("redirect_uri", &uri)];
    let tokens = server.token(&form).await;
    assert_eq!(header(&tokens, "cache-control"), "no-store");
    let tokens: Value = tokens.json().await.unwrap();
    let [access, refresh] =
        ["access_token", "refresh_token"].map(|key| tokens[key].as_str().unwrap());
    let get = |path| server.ask(Method::GET, path, "").bearer_auth(access).send();
    assert_eq!(get("/oidc/userinfo").await.unwrap().status(), 200);
    assert_eq!(get("/api/auth/me").await.unwrap().status(), 401, "an app's token opens the API");

    succeed(server.ask(Method::DELETE, &account, &ada)).await;
    let refused = get("/oidc/userinfo").await.unwrap();
    assert_eq!(header(&refused, "www-authenticate"), r#"Bearer error="invalid_token""#);
    let refused =
        server.token(&[("grant_type", "refresh_token"), ("refresh_token", refresh)]).await;
    assert_eq!(refused.status(), 400);
    assert_eq!(refused.json::<Value>().await.unwrap()["error"], "invalid_grant");
    let again = server.open(&authorize, &bob).await;
    assert!(header(&again, "location").starts_with("/auth/login?next=%2Foidc%2Fauthorize%3F"));
}

#[tokio::test]
async fn people_get_pages_and_no_redirect() {
    let server = Server::start().await;
    let ada = server.sign_in("ada").await;
    server.add_member(&ada, "eve", &[]).await;
    let eve = server.sign_in("eve").await;
    let foreign = REQUEST.replace("reader.test", "elsewhere.test");
    for (path, cookie, status, text) in [
        (format!("/oidc/authorize?{REQUEST}"), &eve, 403, "you may not use reader"),
        (format!("/oidc/authorize?{foreign}"), &ada, 400, "redirect_uri is not one of"),
        ("/oidc/logout".to_owned(), &ada, 200, r#"action="/auth/logout""#),
    ] {
        let page = server.open(&path, cookie).await;
        assert_eq!((page.status().as_u16(), header(&page, "location")), (status, ""), "{path}");
        assert!(header(&page, "content-type").starts_with("text/html"), "{path}");
        assert!(page.text().await.unwrap().contains(text), "{path}");
    }
    assert_eq!(server.open("/api/auth/me", &ada).await.status(), 200);
}

#[tokio::test]
async fn a_form_from_another_site_becomes_a_get() {
    let server = Server::start().await;
    for path in ["/oidc/authorize", "/oidc/logout"] {
        let post =
            |form| server.ask(Method::POST, path, "").header("origin", READER).body(form).send();
        assert_eq!(header(&post(REQUEST).await.unwrap(), "location"), format!("{path}?{REQUEST}"));
        assert_eq!(post("a=b\r\nset-cookie: c").await.unwrap().status(), 400);
    }
}

#[tokio::test]
async fn the_back_channel_serves_programs_and_nothing_else() {
    let server = Server::start().await;
    for path in ["/oidc/authorize", "/oidc/logout", "/auth/login", "/api/health"] {
        let response = server.http.get(format!("{}{path}", server.back)).send().await.unwrap();
        assert_eq!(response.status(), 404, "{path}");
    }
    let request = server.http.post(format!("{}/oidc/token", server.back));
    let refused = request.basic_auth("reader", Some("wrong")).send().await.unwrap();
    assert_eq!(refused.status(), 401);
    assert_eq!(header(&refused, "www-authenticate"), r#"Basic realm="Bloud""#);
}
