//! Passes an app's OpenID Connect requests on to Authentik, and nothing else.
//!
//! A container has no route to the host's address, so it calls a relay, which the agent serves.
//! Authentik builds its addresses from the `Host` header, and so takes that for its name.

use anyhow::{Context, Result};
use base64::{Engine, engine::general_purpose::STANDARD};
use bytes::Bytes;
use http::{
    HeaderMap, HeaderName, Method, Request, Response, StatusCode,
    header::{ACCEPT, AUTHORIZATION, CACHE_CONTROL, CONTENT_TYPE, HOST, PRAGMA, WWW_AUTHENTICATE},
};
use serde_json::{Map, Value};
use url::{Url, form_urlencoded};

use crate::{Authentik, CLIENT_ID};

/// The entries of the discovery document that a browser visits.
const BROWSER_ENDPOINTS: [&str; 2] = ["authorization_endpoint", "end_session_endpoint"];

/// No cookie passes, and no forwarded header, which Authentik would believe.
const REQUEST_HEADERS: [HeaderName; 3] = [ACCEPT, AUTHORIZATION, CONTENT_TYPE];
const RESPONSE_HEADERS: [HeaderName; 4] = [CACHE_CONTROL, CONTENT_TYPE, PRAGMA, WWW_AUTHENTICATE];

#[derive(Clone, Copy, PartialEq)]
enum Endpoint {
    Discovery,
    Keys,
    UserInfo,
    /// The token, revocation and introspection endpoints, which all clients share.
    ForClients,
}

impl Endpoint {
    /// `path` is what follows `/application/o/`.
    fn of(app: &str, method: &Method, path: &str) -> Option<Self> {
        match (method.as_str(), path.split_once('/')?) {
            ("GET", (slug, ".well-known/openid-configuration")) if slug == app => {
                Some(Self::Discovery)
            }
            ("GET", (slug, "jwks/")) if slug == app => Some(Self::Keys),
            ("GET" | "POST", ("userinfo", "")) => Some(Self::UserInfo),
            ("POST", ("token" | "revoke" | "introspect", "")) => Some(Self::ForClients),
            _ => None,
        }
    }
}

impl Authentik {
    /// Answers a request that `app` made to its relay, at `origin`.
    ///
    /// Only its own discovery document and keys, and the token, userinfo, revocation and
    /// introspection endpoints exist there. Any other path gets 404, and a request in the name of
    /// another client 401. An error means that Authentik gave no usable answer.
    pub async fn relay(
        &self,
        app: &str,
        origin: &str,
        request: Request<Bytes>,
    ) -> Result<Response<Bytes>> {
        let mut url = Url::parse(&self.settings.local_url)?;
        let base = url.path().trim_end_matches('/').to_owned();
        let path = request.uri().path().strip_prefix(&format!("{base}/application/o/"));
        let endpoint = path.and_then(|path| Endpoint::of(app, request.method(), path));
        let Some(endpoint) = endpoint.filter(|_| app != CLIENT_ID) else {
            return refusal(StatusCode::NOT_FOUND, "not_found");
        };
        if endpoint == Endpoint::ForClients && !is_from(app, &request) {
            return refusal(StatusCode::UNAUTHORIZED, "invalid_client");
        }

        url.set_path(request.uri().path());
        let (request, body) = request.into_parts();
        let headers = only(&request.headers, REQUEST_HEADERS);
        let request = self.http.request(request.method, url).headers(headers);
        let response =
            request.header(HOST, origin.trim_start_matches("http://")).body(body).send().await;
        let mut response = crate::read(response.context("cannot reach Authentik")?).await?;

        *response.headers_mut() = only(response.headers(), RESPONSE_HEADERS);
        if endpoint == Endpoint::Discovery && response.status().is_success() {
            let inner = format!("{origin}{base}");
            *response.body_mut() = for_browsers(response.body(), &inner, &self.settings.public_url)
                .context("cannot read Authentik's discovery document")?;
        }
        Ok(response)
    }
}

/// Whether a request names `app` as its client, and no other. Authentik checks the secret.
fn is_from(app: &str, request: &Request<Bytes>) -> bool {
    // Authentik would also read a multipart body, in which another name could hide.
    let kind = request.headers().get(CONTENT_TYPE).map(http::HeaderValue::as_bytes);
    let is_form = kind.is_some_and(|kind| kind.starts_with(b"application/x-www-form-urlencoded"));

    let in_header = request.headers().get(AUTHORIZATION).map(|value| basic_user(value.as_bytes()));
    let fields = form_urlencoded::parse(request.body()).filter(|(name, _)| name == "client_id");
    let in_body = fields.map(|(_, id)| Some(id.into_owned()));
    let named: Vec<_> = in_header.into_iter().chain(in_body).collect();
    is_form && !named.is_empty() && named.iter().all(|id| id.as_deref() == Some(app))
}

/// The user of an `Authorization: Basic` header, which OAuth has form-encoded.
fn basic_user(header: &[u8]) -> Option<String> {
    let (scheme, encoded) = header.split_at_checked("Basic ".len())?;
    let pair = STANDARD.decode(encoded).ok().filter(|_| scheme.eq_ignore_ascii_case(b"Basic "))?;
    let user = pair.split(|&byte| byte == b':').next()?;
    form_urlencoded::parse(user).next().map(|(user, _)| user.into_owned())
}

fn only<const N: usize>(headers: &HeaderMap, names: [HeaderName; N]) -> HeaderMap {
    names.into_iter().filter_map(|name| headers.get(&name).cloned().map(|v| (name, v))).collect()
}

/// Moves the addresses that a browser visits from `inner` to `public`.
fn for_browsers(document: &[u8], inner: &str, public: &str) -> serde_json::Result<Bytes> {
    let mut document: Map<String, Value> = serde_json::from_slice(document)?;
    // It is not relayed.
    document.remove("device_authorization_endpoint");
    for name in BROWSER_ENDPOINTS {
        if let Some(Value::String(address)) = document.get_mut(name)
            && let Some(rest) = address.strip_prefix(inner)
        {
            *address = format!("{public}{rest}");
        }
    }
    serde_json::to_vec(&document).map(Bytes::from)
}

fn refusal(status: StatusCode, error: &str) -> Result<Response<Bytes>> {
    let response = Response::builder().status(status).header(CONTENT_TYPE, "application/json");
    Ok(response.body(serde_json::json!({ "error": error }).to_string().into())?)
}
