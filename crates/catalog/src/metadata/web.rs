//! How an app is reached over HTTP: health and routes.

use std::collections::BTreeMap;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::{RoutePath, Rule, rule::check_proxy_text};
use crate::text::{InvalidText, Quoted, checked_text, require};

/// How to tell that an app is up. If both `path` and `command` are given, both must pass.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(default)]
#[non_exhaustive]
pub struct HealthCheck {
    /// A path on the app's port that answers with success or a redirect.
    pub path: Option<UrlPath>,
    /// Waits for any answer to HTTP on the app's port but 502, 503 and 504. It is for an app with
    /// no known `path`.
    pub answers: bool,
    /// A command that succeeds in the main container.
    #[schemars(extend("items" = { "type": ["string", "number", "boolean"] }))]
    pub command: Vec<String>,
    /// How long the main container has to keep running after the other checks, in seconds.
    #[schemars(range(max = 60))]
    pub uptime: u32,
    /// The longest pause between two tries, in seconds.
    #[schemars(range(min = 1, max = 3600))]
    pub interval: u32,
    /// How long the app may take to come up, in seconds.
    #[schemars(range(min = 1, max = 3600))]
    pub timeout: u32,
}

impl Default for HealthCheck {
    fn default() -> Self {
        Self {
            path: None,
            answers: false,
            command: Vec::new(),
            uptime: 0,
            interval: 2,
            timeout: 60,
        }
    }
}

/// How the proxy forwards requests to an app.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(default, rename_all = "camelCase")]
#[non_exhaustive]
#[expect(clippy::struct_excessive_bools, reason = "each is a key of the file")]
pub struct Routing {
    /// Takes `/embed/NAME` off the path. Turn it off for an app that is told its base URL.
    pub strip_prefix: bool,
    /// The app links only by relative paths, so it works below a prefix that it does not know of.
    pub(crate) relative_links: bool,
    /// Whether the app can share the dashboard's origin.
    pub(crate) origin: OriginNeed,
    /// The app works only over HTTPS, or at `localhost`. Elsewhere the dashboard says so.
    pub secure_context: bool,
    /// The app's port speaks only HTTPS. The proxy takes any certificate from it.
    pub https: bool,
    /// Headers to set on responses, over those that let the dashboard frame the app. An empty
    /// value removes the header.
    pub headers: BTreeMap<HeaderName, HeaderValue>,
    /// Headers to set on requests, such as `Host`. An empty value removes the header.
    pub request_headers: BTreeMap<HeaderName, HeaderValue>,
    /// Requests outside `/embed/NAME` that also go to the app.
    pub absolute_paths: Vec<AbsolutePath>,
    /// Paths that the proxy refuses, with all below them, such as that of a first-run setup.
    pub blocked_paths: Vec<RoutePath>,
}

impl Default for Routing {
    fn default() -> Self {
        Self {
            strip_prefix: true,
            relative_links: false,
            origin: OriginNeed::Any,
            secure_context: false,
            https: false,
            headers: BTreeMap::new(),
            request_headers: BTreeMap::new(),
            absolute_paths: Vec::new(),
            blocked_paths: Vec::new(),
        }
    }
}

impl Routing {
    /// Whether the app takes itself to be at `/`, so that below a prefix it needs the service worker.
    pub(crate) fn assumes_root(&self) -> bool {
        self.strip_prefix && !self.relative_links
    }
}

/// The origin that an app needs.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub(crate) enum OriginNeed {
    /// The dashboard's will do.
    Any,
    /// A subdomain or a port of its own.
    Own,
}

/// A route outside an app's own prefix.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct AbsolutePath {
    /// The requests that it takes, as a Traefik rule of up to 1024 bytes.
    pub rule: Rule,
    /// Among rules that match, the highest wins. `/embed/NAME` and Bloud's own beat them all.
    #[serde(default = "usual_priority")]
    pub priority: u16,
    /// Headers to set on these responses, over those of `routing.headers`.
    #[serde(default)]
    pub headers: BTreeMap<HeaderName, HeaderValue>,
}

fn usual_priority() -> u16 {
    100
}

checked_text!(
    /// The path of a URL, and optionally its query.
    UrlPath, check_url_path,
    { "type": "string", "pattern": "^/" }
);

checked_text!(
    /// The name of an HTTP header.
    HeaderName, check_header_name,
    { "type": "string" }
);

checked_text!(
    /// The value of an HTTP header.
    HeaderValue, check_proxy_text,
    { "type": ["string", "number", "boolean"] }
);

fn check_url_path(text: &str) -> Result<(), InvalidText> {
    require!(
        text.starts_with('/') && text.parse::<http::uri::PathAndQuery>().is_ok(),
        "{} is not a URL path; start it with `/` and percent-encode spaces",
        Quoted(text)
    );
    Ok(())
}

fn check_header_name(text: &str) -> Result<(), InvalidText> {
    // It becomes a key in the proxy's routes, and YAML limits the length of those.
    require!(text.len() <= 256, "the header name {} is longer than 256 bytes", Quoted(text));
    require!(
        text.parse::<http::HeaderName>().is_ok(),
        "{} is not a header name; use letters, digits and `-`",
        Quoted(text)
    );
    Ok(())
}
