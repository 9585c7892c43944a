//! The part of Authentik's REST API that Bloud uses.

use std::collections::BTreeSet;

use anyhow::{Context, Result, bail};
use http::{Method, StatusCode};
use reqwest::{Client, RequestBuilder, Response};
use secrecy::{ExposeSecret, SecretString};
use serde::{Deserialize, Serialize, de::DeserializeOwned};
use serde_json::{Map, Value, json};

use crate::Settings;

/// How much of a refusal goes into an error.
const LONGEST_REASON: usize = 300;

#[derive(Debug, Clone, Deserialize)]
pub(crate) struct User {
    pub(crate) pk: u64,
    pub(crate) uid: String,
    pub(crate) username: String,
    pub(crate) name: String,
    pub(crate) email: String,
    pub(crate) is_active: bool,
    pub(crate) groups: BTreeSet<String>,
    pub(crate) attributes: Map<String, Value>,
}

/// The fields of a user that are to be written. The others stay as they are.
#[derive(Debug, Default, PartialEq, Serialize)]
pub(crate) struct UserFields<'a> {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) username: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) name: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) email: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) is_active: Option<bool>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) groups: Option<BTreeSet<String>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) attributes: Option<Map<String, Value>>,
}

#[derive(Debug, Deserialize)]
pub(crate) struct Group {
    pub(crate) pk: String,
    pub(crate) name: String,
    pub(crate) attributes: Map<String, Value>,
}

#[derive(Deserialize)]
struct Page<T> {
    pagination: Pagination,
    results: Vec<T>,
}

#[derive(Deserialize)]
struct Pagination {
    /// The number of the next page, or 0.
    next: u32,
}

#[derive(Clone, Copy)]
pub(crate) struct Api<'a> {
    http: &'a Client,
    settings: &'a Settings,
}

impl<'a> Api<'a> {
    pub(crate) fn new(http: &'a Client, settings: &'a Settings) -> Self {
        Self { http, settings }
    }

    pub(crate) async fn users(self) -> Result<Vec<User>> {
        self.list("core/users/", &[("include_groups", "false"), ("include_roles", "false")]).await
    }

    pub(crate) async fn create_user(self, fields: &UserFields<'_>) -> Result<User> {
        parse(self.request(Method::POST, "core/users/").json(fields)).await
    }

    pub(crate) async fn update_user(self, user: &User, fields: &UserFields<'_>) -> Result<User> {
        parse(self.request(Method::PATCH, &format!("core/users/{}/", user.pk)).json(fields)).await
    }

    pub(crate) async fn delete_user(self, user: &User) -> Result<()> {
        send(self.request(Method::DELETE, &format!("core/users/{}/", user.pk))).await.map(drop)
    }

    pub(crate) async fn set_password(self, user: &User, password: &SecretString) -> Result<()> {
        let request = self.request(Method::POST, &format!("core/users/{}/set_password/", user.pk));
        send(request.json(&json!({ "password": password.expose_secret() }))).await.map(drop)
    }

    /// Returns `false` if the server is too old to take a hash.
    pub(crate) async fn set_password_hash(self, user: &User, phc: &SecretString) -> Result<bool> {
        // Django keeps an Argon2 hash as the name of its hasher and then the PHC string.
        let body = json!({ "password": format!("argon2{}", phc.expose_secret()) });
        let path = format!("core/users/{}/set_password_hash/", user.pk);
        let response = reach(self.request(Method::POST, &path).json(&body)).await?;
        if matches!(response.status(), StatusCode::NOT_FOUND | StatusCode::METHOD_NOT_ALLOWED) {
            return Ok(false);
        }
        accepted(response).await.map(|_| true)
    }

    pub(crate) async fn end_sessions(self, user: &User) -> Result<()> {
        #[derive(Deserialize)]
        struct Session {
            uuid: String,
        }
        let theirs = [("user__username", user.username.as_str())];
        for Session { uuid } in self.list("core/authenticated_sessions/", &theirs).await? {
            let path = format!("core/authenticated_sessions/{uuid}/");
            let response = reach(self.request(Method::DELETE, &path)).await?;
            // It may have ended meanwhile.
            if response.status() != StatusCode::NOT_FOUND {
                accepted(response).await?;
            }
        }
        Ok(())
    }

    pub(crate) async fn groups(self) -> Result<Vec<Group>> {
        self.list("core/groups/", &[("include_users", "false")]).await
    }

    pub(crate) async fn create_group(self, name: &str, attributes: Value) -> Result<Group> {
        let body = json!({ "name": name, "attributes": attributes });
        parse(self.request(Method::POST, "core/groups/").json(&body)).await
    }

    async fn list<T: DeserializeOwned>(self, path: &str, query: &[(&str, &str)]) -> Result<Vec<T>> {
        let (mut all, mut number) = (Vec::new(), 1);
        loop {
            let request = self.request(Method::GET, path).query(query);
            let page: Page<T> =
                parse(request.query(&[("page", number), ("page_size", 100)])).await?;
            all.extend(page.results);
            if page.pagination.next <= number {
                return Ok(all);
            }
            number = page.pagination.next;
        }
    }

    fn request(self, method: Method, path: &str) -> RequestBuilder {
        let url = format!("{}/api/v3/{path}", self.settings.local_url);
        self.http.request(method, url).bearer_auth(self.settings.api_token.expose_secret())
    }
}

async fn reach(request: RequestBuilder) -> Result<Response> {
    request.send().await.context("cannot reach Authentik")
}

async fn accepted(response: Response) -> Result<Response> {
    let status = response.status();
    if status.is_success() {
        return Ok(response);
    }
    let path = response.url().path().to_owned();
    // A refusal is JSON that names the field at fault. Anything else is a page of HTML.
    let reason = response.json::<Value>().await.map(|reason| format!(": {reason}"));
    let reason: String = reason.unwrap_or_default().chars().take(LONGEST_REASON).collect();
    bail!("Authentik answered {status} at {path}{reason}")
}

async fn send(request: RequestBuilder) -> Result<Response> {
    accepted(reach(request).await?).await
}

async fn parse<T: DeserializeOwned>(request: RequestBuilder) -> Result<T> {
    send(request).await?.json().await.context("cannot read Authentik's answer")
}
