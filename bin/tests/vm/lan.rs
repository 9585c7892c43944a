//! HTTP from the host: to the proxy, as from another device, and to the agent's socket.

use serde_json::Value;

use crate::{guest::eventually, machine::control};

pub(crate) const PASSWORD: &str = "correct-horse";

/// The status, which is 0 if nothing answered, and the body. `curl` has further arguments.
fn fetch(url: &str, curl: &[&str]) -> (u16, String) {
    let usual = ["lan", "curl", "--silent", "--noproxy", "*", "--location", "--max-time", "120"];
    let output = control(&[&usual[..], &["--write-out", "\n%{http_code}", url], curl].concat());
    let text = String::from_utf8_lossy(&output.stdout);
    let (body, status) = text.rsplit_once('\n').unwrap_or(("", "0"));
    (status.parse().unwrap(), body.to_owned())
}

/// Asks the proxy for a path.
pub(crate) fn request(path: &str, curl: &[&str]) -> (u16, String) {
    fetch(&format!("http://localhost{path}"), curl)
}

/// The body of a request that has to succeed.
#[track_caller]
pub(crate) fn call(path: &str, curl: &[&str]) -> String {
    let (status, body) = request(path, curl);
    assert!((200..300).contains(&status), "{path} answered {status}: {body}");
    body
}

#[track_caller]
pub(crate) fn sign_in(username: &str, curl: &[&str]) {
    let login = serde_json::json!({ "username": username, "password": PASSWORD }).to_string();
    call("/auth/login", &[&["--json", &login], curl].concat());
}

/// The agent's answer at a path below `/api/`, or null if it gives none.
pub(crate) fn api(path: &str) -> Value {
    match fetch(&format!("http://localhost:3000/api/{path}"), &[]) {
        (200, body) => serde_json::from_str(&body).unwrap(),
        _ => Value::Null,
    }
}

/// The entries of a list, of which null has none.
pub(crate) fn each(list: &Value) -> impl Iterator<Item = &Value> {
    list.as_array().into_iter().flatten()
}

/// The state of an app, or nothing if it is not installed.
pub(crate) fn state(app: &str) -> Option<String> {
    let apps = api("apps/installed");
    assert!(apps.is_array(), "the agent does not answer");
    each(&apps).find(|one| one["name"] == app).map(|one| one["state"].as_str().unwrap().to_owned())
}

/// Waits until the agent answers and has nothing to do, and returns its newest operations.
#[track_caller]
pub(crate) fn await_idle() -> Value {
    let mut operations = Value::Null;
    eventually("the agent is idle", || {
        operations = api("operations?limit=3");
        operations[0].is_object() && each(&operations).all(|one| one["finishedAt"].is_string())
    });
    operations
}

/// Waits until every installed app runs, and the dashboard answers through the proxy.
#[track_caller]
pub(crate) fn await_apps() {
    eventually("every app runs", || {
        let apps = api("apps/installed");
        apps[0].is_object() && each(&apps).all(|app| app["state"] == "running")
    });
    eventually("the dashboard answers", || request("/api/health", &[]).0 == 200);
}
