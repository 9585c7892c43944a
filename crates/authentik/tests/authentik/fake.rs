//! A stand-in for Authentik that records what it is asked.

use std::{
    collections::BTreeMap,
    sync::{Arc, Mutex, MutexGuard},
};

use axum::{Json, Router, response::IntoResponse};
use base64::{Engine, engine::general_purpose::URL_SAFE_NO_PAD};
use bloud_authentik::Authentik;
use http::{HeaderMap, Method, StatusCode, Uri};
use openidconnect::{
    PrivateSigningKey,
    core::{CoreJwsSigningAlgorithm, CoreRsaPrivateSigningKey},
};
use serde_json::{Value, json};
use tokio::{net::TcpListener, task::JoinHandle};

use crate::{adapter, fields};

pub(crate) const TOKEN: &str = "token";

/// So small that every list has several pages.
const PAGE: usize = 2;

#[derive(Clone)]
pub(crate) struct Asked {
    pub(crate) method: String,
    /// What follows `/embed/authentik`.
    pub(crate) path: String,
    pub(crate) query: BTreeMap<String, String>,
    pub(crate) headers: HeaderMap,
    pub(crate) body: String,
}

#[derive(Default)]
pub(crate) struct State {
    pub(crate) asked: Vec<Asked>,
    pub(crate) users: Vec<Value>,
    pub(crate) groups: Vec<Value>,
    pub(crate) sessions: Vec<Value>,
    pub(crate) blueprints: Vec<Value>,
    /// The hash that each further request to apply a blueprint leaves on it, last first.
    pub(crate) outcomes: Vec<String>,
    /// Statuses that answer, once each, the next request whose path ends like this.
    pub(crate) faults: Vec<(&'static str, u16)>,
    pub(crate) id_token: String,
}

pub(crate) struct Fake {
    pub(crate) port: u16,
    pub(crate) authentik: Authentik,
    state: Arc<Mutex<State>>,
    server: JoinHandle<()>,
}

impl Fake {
    pub(crate) async fn start() -> Self {
        let state = Arc::new(Mutex::new(State::default()));
        let shared = state.clone();
        let handler = move |method: Method, uri: Uri, headers: HeaderMap, body: String| async move {
            let path = uri.path().strip_prefix("/embed/authentik").unwrap().to_owned();
            let query = fields(uri.query().unwrap_or_default());
            let asked = Asked { method: method.to_string(), path, query, headers, body };
            let answer = shared.lock().unwrap().answer(&asked).map(Json);
            let answer = answer.map_err(|status| StatusCode::from_u16(status).unwrap());
            ([("set-cookie", "authentik_session=x")], answer).into_response()
        };
        let listener = TcpListener::bind("127.0.0.1:0").await.unwrap();
        let port = listener.local_addr().unwrap().port();
        let server = axum::serve(listener, Router::new().fallback(handler));
        let server = tokio::spawn(async { server.await.unwrap() });
        Self { port, authentik: adapter(port, TOKEN), state, server }
    }

    pub(crate) fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap()
    }

    /// The requests that could change something, since this was last called.
    pub(crate) fn writes(&self) -> Vec<String> {
        let asked = std::mem::take(&mut self.state().asked);
        let writes = asked.into_iter().filter(|asked| asked.method != "GET");
        let line = |Asked { method, path, body, .. }| format!("{method} {path} {body}");
        writes.map(|asked| line(asked).replace("/api/v3", "").trim().to_owned()).collect()
    }

    /// Adds a user as Authentik's own interface would. Their `uid` is `uid-` and their key.
    pub(crate) fn add_user(&self, fields: &Value) {
        self.state().add_user(fields);
    }
}

impl Drop for Fake {
    fn drop(&mut self) {
        self.server.abort();
    }
}

impl State {
    fn answer(&mut self, asked: &Asked) -> Result<Value, u16> {
        self.asked.push(asked.clone());
        if let Some(index) = self.faults.iter().position(|(end, _)| asked.path.ends_with(end)) {
            return Err(self.faults.remove(index).1);
        }
        match asked.path.trim_matches('/').split('/').collect::<Vec<_>>().as_slice() {
            ["api", ..] if asked.headers["authorization"] != format!("Bearer {TOKEN}") => Err(403),
            ["api", "v3", path @ ..] => self.api(asked, path),
            ["application", "o", slug, ".well-known", _] => Ok(discovery(asked, slug)),
            ["application", "o", _, "jwks"] => Ok(json!({ "keys": [key().as_verification_key()] })),
            ["application", "o", _] => Ok(
                json!({ "access_token": "a", "token_type": "Bearer", "id_token": self.id_token }),
            ),
            _ => Err(404),
        }
    }

    fn api(&mut self, asked: &Asked, path: &[&str]) -> Result<Value, u16> {
        let body: Value = serde_json::from_str(&asked.body).unwrap_or_default();
        Ok(match (asked.method.as_str(), path) {
            ("GET", ["core", "brands", "current"]) => json!({ "flow_authentication": "default" }),
            ("GET", ["core", "users"]) => page(&self.users, asked),
            ("GET", ["core", "groups"]) => page(&self.groups, asked),
            ("GET", ["core", "authenticated_sessions"]) => page(&self.sessions, asked),
            ("GET", ["managed", "blueprints"]) => page(&self.blueprints, asked),
            ("POST", ["core", "users"]) => self.add_user(&body),
            ("POST", ["core", "groups"]) => add(&mut self.groups, "group", &body),
            ("POST", ["managed", "blueprints"]) => add(&mut self.blueprints, "blueprint", &body),
            ("POST", ["core", "users", _, "set_password" | "set_password_hash"])
            | ("DELETE", ["core", "authenticated_sessions", _]) => Value::Null,
            ("POST", ["managed", "blueprints", pk, "apply"]) => {
                let outcome = json!({ "last_applied_hash": self.outcomes.pop() });
                merge(self.blueprints.iter_mut().find(|one| one["pk"] == *pk).unwrap(), &outcome)
            }
            ("PATCH", ["core", "users", pk]) => {
                let pk: u64 = pk.parse().unwrap();
                merge(self.users.iter_mut().find(|user| user["pk"] == pk).unwrap(), &body)
            }
            ("DELETE", ["core", "users", pk]) => {
                self.users.retain(|user| user["pk"] != pk.parse::<u64>().unwrap());
                Value::Null
            }
            _ => return Err(404),
        })
    }

    fn add_user(&mut self, fields: &Value) -> Value {
        let pk = self.users.len() + 1;
        let mut user = json!({
            "pk": pk, "uid": format!("uid-{pk}"), "name": "", "email": "",
            "is_active": true, "groups": [], "attributes": {},
        });
        self.users.push(merge(&mut user, fields));
        user
    }
}

fn add(list: &mut Vec<Value>, kind: &str, fields: &Value) -> Value {
    let mut new = json!({ "pk": format!("{kind}-{}", list.len() + 1) });
    list.push(merge(&mut new, fields));
    new
}

fn merge(object: &mut Value, fields: &Value) -> Value {
    object.as_object_mut().unwrap().extend(fields.as_object().unwrap().clone());
    object.clone()
}

/// A query field that the objects have is a filter.
fn page(all: &[Value], asked: &Asked) -> Value {
    let fits = |one: &&Value| {
        asked.query.iter().all(|(name, wanted)| one.get(name).is_none_or(|value| value == wanted))
    };
    let all: Vec<_> = all.iter().filter(fits).collect();
    let number: usize = asked.query.get("page").map_or(1, |number| number.parse().unwrap());
    let next = if all.len() > number * PAGE { number + 1 } else { 0 };
    let results = all.chunks(PAGE).nth(number - 1).unwrap_or_default();
    json!({ "pagination": { "next": next }, "results": results })
}

/// Like Authentik's, it is built from the `Host` header.
fn discovery(asked: &Asked, slug: &str) -> Value {
    let host = asked.headers["host"].to_str().unwrap();
    let at = |path: &str| format!("http://{host}/embed/authentik/application/o/{path}/");
    json!({
        "issuer": at(slug),
        "authorization_endpoint": at("authorize"),
        "device_authorization_endpoint": at("device"),
        "end_session_endpoint": at(&format!("{slug}/end-session")),
        "jwks_uri": at(&format!("{slug}/jwks")),
        "token_endpoint": at("token"),
        "response_types_supported": ["code"],
        "subject_types_supported": ["public"],
        "id_token_signing_alg_values_supported": ["RS256", "HS256"],
    })
}

fn key() -> CoreRsaPrivateSigningKey {
    CoreRsaPrivateSigningKey::from_pem(include_str!("throwaway-key.pem"), None).unwrap()
}

pub(crate) fn signed(claims: &Value) -> String {
    let parts = [&json!({ "alg": "RS256" }), claims];
    let message = parts.map(|part| URL_SAFE_NO_PAD.encode(part.to_string())).join(".");
    let signature = key().sign(&CoreJwsSigningAlgorithm::RsaSsaPkcs1V15Sha256, message.as_bytes());
    format!("{message}.{}", URL_SAFE_NO_PAD.encode(signature.unwrap()))
}
