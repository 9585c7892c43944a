//! The API, over the socket and over TCP.

use reqwest::{Client, Method, Response};
use serde_json::{Value, json};

use crate::{
    Home,
    agent::{Agent, SOCKET},
    assert_mentions,
};

/// Sends `GET /api/health`, or `POST /api/plans BODY`, over the socket.
pub(crate) async fn send(home: &Home, line: &str) -> Response {
    let mut words = line.splitn(3, ' ');
    let method: Method = words.next().unwrap().parse().unwrap();
    let client = Client::builder().unix_socket(home.path(SOCKET)).build().unwrap();
    let mut request = client.request(method, format!("http://bloud{}", words.next().unwrap()));
    if let Some(body) = words.next() {
        request = request.header("Content-Type", "application/json").body(body.to_owned());
    }
    request.send().await.unwrap()
}

async fn assert_is_error(response: Response, context: &str) -> String {
    let body: Value = response.json().await.unwrap();
    let (code, message) = (body["error"]["code"].as_str(), body["error"]["message"].as_str());
    assert_eq!(body, json!({ "error": { "code": code, "message": message } }), "{context}");
    format!("{}: {}", code.unwrap(), message.unwrap())
}

#[tokio::test]
async fn questions_are_answered() {
    let home = Home::new();
    let _agent = Agent::start(&home, "");
    let plan = r#"POST /api/plans {"action": "install", "apps": ["redis"]}"#;
    for (line, pointer, expected) in [
        ("GET /api/health", "/status", json!("degraded")),
        ("GET /api/apps", "/apps/0/installed", json!(false)),
        ("GET /api/apps/installed", "", json!([])),
        ("GET /api/apps/miniflux/metadata", "/displayName", json!("Miniflux")),
        ("GET /api/apps/miniflux/plan-install", "/levels", json!([["postgres"], ["miniflux"]])),
        ("GET /api/apps/miniflux/plan-remove", "/ok", json!(false)),
        (plan, "/levels", json!([["redis"]])),
        ("GET /api/operations", "", json!([])),
        ("GET /api/system/graph", "/nodes/0/name", json!("bloud")),
        ("GET /api/system/history", "", json!([])),
        ("GET /api/system/status", "/url", json!("http://localhost:8080")),
        ("GET /api/system/storage", "/path", json!(home.path(".local/share/bloud"))),
        ("GET /api/system/versions", "/bloud", json!(env!("CARGO_PKG_VERSION"))),
        ("GET /api/openapi.json", "", home.bloud("openapi", 0).json()),
    ] {
        let response = send(&home, line).await;
        assert_eq!(response.status(), 200, "{line}");
        let body: Value = response.json().await.unwrap();
        assert_eq!(body.pointer(pointer), Some(&expected), "{line}");
    }
    let icon = send(&home, "GET /api/apps/miniflux/icon").await;
    assert!(icon.bytes().await.unwrap().starts_with(b"\x89PNG"));
    let events = send(&home, "GET /api/apps/events").await;
    assert_eq!(events.headers()["Content-Type"], "text/event-stream");
}

#[tokio::test]
async fn a_catalog_entry_has_what_a_page_shows() {
    let home = Home::new();
    let _agent = Agent::start(&home, "");
    let listing: Value = send(&home, "GET /api/apps").await.json().await.unwrap();
    let apps = listing["apps"].as_array().unwrap();
    let app = apps.iter().find(|app| app["name"] == "miniflux").unwrap();
    assert_eq!(app["signIn"], "native-oidc");
    assert_eq!(app["options"][0]["type"], "integer");
    let need = json!({
        "integration": "database", "kind": "database", "required": true, "candidates": ["postgres"],
    });
    assert_eq!(app["needs"], json!([need]));

    let icon = send(&home, &format!("GET {}", app["icon"].as_str().unwrap())).await;
    assert_mentions(icon.headers()["Cache-Control"].to_str().unwrap(), &["immutable"]);
    let outdated = send(&home, "GET /api/apps/miniflux/icon?v=0").await;
    assert_eq!(outdated.headers()["Cache-Control"], "no-cache");
}

#[tokio::test]
async fn usage_is_within_what_the_machine_has() {
    let home = Home::new();
    let _agent = Agent::start(&home, "");
    let usage: Value = send(&home, "GET /api/system/usage").await.json().await.unwrap();
    let number = |key: &str| usage[key].as_f64().unwrap();
    assert!((0.0..=100.0).contains(&number("cpuPercent")) && number("cores") >= 1.0, "{usage}");
    for (used, all) in [("memoryUsedBytes", "memoryBytes"), ("diskUsedBytes", "diskBytes")] {
        assert!((1.0..=number(all)).contains(&number(used)), "{usage}");
    }
}

#[tokio::test]
async fn every_error_has_the_one_shape() {
    let home = Home::new();
    let _agent = Agent::start(&home, "");
    for (line, status, said) in [
        ("GET /api/nothing", 404, "not-found: "),
        ("GET /api/apps/minflux/metadata", 404, "miniflux"),
        ("POST /api/apps/minflux/install", 404, "miniflux"),
        ("GET /api/apps/miniflux/logs", 404, "not installed"),
        ("GET /api/operations/7", 404, "no operation 7"),
        ("GET /api/operations/seven", 400, "bad-request: "),
        ("GET /api/apps/No%20Name/metadata", 400, "bad-request: "),
        ("GET /api/apps?all=perhaps", 400, "bad-request: "),
        ("DELETE /api/apps", 405, "method-not-allowed: "),
        ("POST /api/operations {", 400, "JSON"),
        ("POST /api/operations", 415, "Content-Type"),
        (r#"POST /api/operations {"action": "install"}"#, 400, "at least one app"),
        (r#"POST /api/apps/miniflux/install {"option": {}}"#, 400, "unknown field"),
        (r#"POST /api/apps/miniflux/install {"options": {"x": 1}}"#, 409, "no option"),
        ("POST /api/apps/miniflux/uninstall", 409, "not installed"),
        ("POST /api/apps/miniflux/clear-data", 409, "no data"),
        ("POST /api/system/rollback", 409, "no earlier generation"),
        ("POST /api/apps/miniflux/install", 503, "systemd"),
    ] {
        let response = send(&home, line).await;
        assert_eq!(response.status(), status, "{line}");
        assert_mentions(&assert_is_error(response, line).await, &[said]);
    }
}

#[tokio::test]
async fn loopback_is_not_trusted() {
    let home = Home::new();
    let agent = Agent::start(&home, "");
    let client = Client::builder().no_proxy().build().unwrap();
    let send =
        |method, path| client.request(method, format!("http://{}{path}", agent.address)).send();

    assert_eq!(send(Method::GET, "/api/health").await.unwrap().status(), 200);
    for (method, path) in [
        (Method::GET, "/api/apps"),
        (Method::GET, "/api/apps/events"),
        (Method::GET, "/api/apps/miniflux/secrets"),
        (Method::POST, "/api/apps/miniflux/install"),
        (Method::POST, "/api/system/rollback"),
    ] {
        let response = send(method, path).await.unwrap();
        assert!(matches!(response.status().as_u16(), 401 | 403), "{path}: {response:?}");
        assert_is_error(response, path).await;
    }
}
