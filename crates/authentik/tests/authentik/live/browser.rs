//! As much of a browser as Authentik's flows need: cookies, redirects, and the flow executor's API.

use std::collections::BTreeMap;

use http::{HeaderMap, Method};
use reqwest::{Client, Response};
use serde_json::{Value, json};
use url::Url;

use crate::HOST_URL;

pub(super) struct Browser {
    client: Client,
    /// Where requests for the host's address really go, as they would through the proxy.
    server: String,
    cookies: BTreeMap<String, String>,
    pub(super) headers: HeaderMap,
    pub(super) username: String,
    pub(super) password: String,
    /// How often the password has been asked for.
    pub(super) prompts: u32,
}

impl Browser {
    pub(super) fn new(port: u16, username: &str, password: &str) -> Self {
        Self {
            client: bloud_configurator::client().unwrap(),
            server: format!("http://127.0.0.1:{port}"),
            cookies: BTreeMap::new(),
            headers: HeaderMap::new(),
            username: username.to_owned(),
            password: password.to_owned(),
            prompts: 0,
        }
    }

    /// Follows `url` until it leads out of Authentik, and returns where to. `None` if Authentik
    /// shows a page or a refusal instead.
    pub(super) async fn visit(&mut self, url: &str) -> Option<String> {
        let mut url = Url::parse(url).unwrap();
        for _ in 0..40 {
            let Some(path) = url.path().strip_prefix("/embed/authentik/") else {
                return Some(url.into());
            };
            if let Some(flow) = path.strip_prefix("if/flow/") {
                let executor = format!("{HOST_URL}/embed/authentik/api/v3/flows/executor/{flow}");
                let query = [("query", url.query().unwrap_or_default())];
                url = Url::parse_with_params(&executor, query).unwrap();
            }
            let mut response = self.send(Method::GET, &url, None).await;
            let next = loop {
                if let Some(location) = response.headers().get("location") {
                    break location.to_str().unwrap().to_owned();
                }
                let challenge: Value = response.json().await.ok()?;
                if let Some(to) = challenge["to"].as_str() {
                    break to.to_owned();
                }
                let answer = self.answer(&challenge)?;
                response = self.send(Method::POST, &url, Some(answer)).await;
            };
            url = url.join(&next).unwrap();
        }
        panic!("redirected for ever, last to {url}")
    }

    fn answer(&mut self, challenge: &Value) -> Option<Value> {
        let has_errors =
            challenge["response_errors"].as_object().is_some_and(|all| !all.is_empty());
        match challenge["component"].as_str().filter(|_| !has_errors)? {
            "ak-stage-identification" => Some(json!({ "uid_field": self.username })),
            "ak-stage-password" => {
                self.prompts += 1;
                Some(json!({ "password": self.password }))
            }
            _ => None,
        }
    }

    pub(super) async fn get(&mut self, url: &str) -> Value {
        self.send(Method::GET, &Url::parse(url).unwrap(), None).await.json().await.unwrap()
    }

    pub(super) async fn send(
        &mut self,
        method: Method,
        url: &Url,
        body: Option<Value>,
    ) -> Response {
        let rest = url.as_str().strip_prefix(HOST_URL).unwrap();
        let cookies = self.cookies.iter().map(|(name, value)| format!("{name}={value}"));
        let mut request = (self.client.request(method, format!("{}{rest}", self.server)))
            .headers(self.headers.clone())
            .header("host", url.authority())
            .header("cookie", cookies.collect::<Vec<_>>().join("; "))
            .header(
                "x-authentik-csrf",
                self.cookies.get("authentik_csrf").map_or("", |token| token),
            );
        if let Some(body) = body {
            request = request.json(&body);
        }
        let response = request.send().await.unwrap();
        for cookie in response.headers().get_all("set-cookie") {
            let pair = cookie.to_str().unwrap().split(';').next().unwrap();
            let (name, value) = pair.split_once('=').unwrap();
            self.cookies.insert(name.to_owned(), value.to_owned());
        }
        response
    }
}
