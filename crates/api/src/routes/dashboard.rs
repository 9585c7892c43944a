//! The dashboard: one document for all its pages, and the files that it loads.

use std::{
    borrow::Cow,
    hash::{DefaultHasher, Hash, Hasher},
};

use axum::{
    Extension,
    extract::Path,
    http::{HeaderMap, StatusCode, header, uri::Authority},
    response::{IntoResponse, Redirect, Response},
    routing::get,
};
use utoipa::openapi::{
    Content, HttpMethod, Paths, Required, ResponseBuilder,
    path::{OperationBuilder, ParameterBuilder, ParameterIn},
};
use utoipa_axum::routes;

use super::{Accounts, Routes};
use crate::{
    error::{Error, Result},
    guard::Caller,
    html,
    input::header_text,
};

/// Gives the file of the dashboard's build at a path, such as `index.html` or `index.html.gz`.
///
/// The binary hands it in, so that a change to the dashboard does not compile this crate again.
#[derive(Debug, Clone, Copy)]
pub struct Dashboard(pub fn(&str) -> Option<Cow<'static, [u8]>>);

/// Each page's name and path. `web/src/shell/routes.ts` has the same paths.
const PAGES: [(&str, &str); 14] = [
    ("home", "/"),
    ("account", "/account"),
    ("app", "/apps/{*path}"),
    ("backups", "/backups"),
    ("catalog", "/catalog"),
    ("install", "/catalog/{name}"),
    ("health", "/health"),
    ("history", "/history"),
    ("import", "/import"),
    ("manage", "/manage/{name}"),
    ("people", "/people"),
    ("settings", "/settings"),
    ("updates", "/updates"),
    ("wiring", "/wiring"),
];

pub(super) fn routes() -> Routes {
    let special = Routes::new().routes(routes!(dashboard_file)).routes(routes!(dashboard_setup));
    PAGES.iter().fold(special, |routes, (name, path)| {
        routes.routes((Vec::new(), describe(name, path), get(page)))
    })
}

fn describe(name: &str, path: &str) -> Paths {
    let html = ResponseBuilder::new().content("text/html", Content::default());
    let parameter = path.split(['{', '}']).nth(1).map(|name| {
        let name = name.trim_start_matches('*');
        let parameter = ParameterBuilder::new().name(name).parameter_in(ParameterIn::Path);
        let text = <String as utoipa::PartialSchema>::schema();
        [parameter.required(Required::True).schema(Some(text)).build()]
    });
    let operation = OperationBuilder::new()
        .operation_id(Some(format!("dashboard_{name}")))
        .summary(Some(format!("Show the dashboard's {name} page")))
        .parameters(parameter)
        .response("200", html.build());
    let mut paths = Paths::new();
    paths.add_path_operation(path, vec![HttpMethod::Get], operation);
    paths
}

/// Show the setup wizard
///
/// Once there is an account, its remaining steps need a session.
#[utoipa::path(get, path = "/setup", responses((status = 200, content_type = "text/html"), (status = 303)))]
async fn dashboard_setup(
    accounts: Accounts,
    caller: Caller,
    dashboard: Extension<Dashboard>,
    request: HeaderMap,
) -> Result<Response> {
    if caller.session().is_none() && accounts.setup_token().await?.is_none() {
        return Ok(Redirect::to("/auth/login").into_response());
    }
    page(dashboard, request).await
}

async fn page(Extension(dashboard): Extension<Dashboard>, request: HeaderMap) -> Result<Response> {
    let headers = [
        ("content-security-policy", policy(&request)),
        ("cross-origin-embedder-policy", "credentialless".to_owned()),
        ("referrer-policy", "same-origin".to_owned()),
    ];
    // Outside a secure context browsers send no `Sec-Fetch-` header, and log this as an error.
    let is_refused = html::is_wanted(&request) && !request.contains_key("sec-fetch-dest");
    let opener = (!is_refused).then_some([("cross-origin-opener-policy", "same-origin")]);
    // So that the back button does not bring a page back after a sign-out.
    let caching = [(header::CACHE_CONTROL, "no-store")];
    Ok((headers, opener, caching, dashboard.send("index.html", &request)?).into_response())
}

/// Only our own files, and frames from this host: any of its ports, and the names below it.
fn policy(request: &HeaderMap) -> String {
    let host = header_text(request, header::HOST).and_then(|host| host.parse::<Authority>().ok());
    let frames = match host.as_ref().map_or("localhost", Authority::host) {
        // A policy cannot name an IPv6 address.
        address if address.starts_with('[') => "http: https:".to_owned(),
        name => format!("{name}:* *.{name}:*"),
    };
    format!(
        "default-src 'self'; frame-src 'self' {frames}; object-src 'none'; base-uri 'none'; \
         frame-ancestors 'none'"
    )
}

/// Get a file of the dashboard
#[utoipa::path(get, path = "/_bloud/{*file}", params(("file" = String, Path)), responses((status = 200)))]
async fn dashboard_file(
    Extension(dashboard): Extension<Dashboard>,
    Path(path): Path<String>,
    request: HeaderMap,
) -> Result<Response> {
    // The document is served only as a page, with its policy.
    if media_type(&path).is_none_or(|kind| kind.starts_with("text/html")) {
        return Err(missing());
    }
    dashboard.send(&path, &request)
}

impl Dashboard {
    pub(super) fn send(self, path: &str, request: &HeaderMap) -> Result<Response> {
        let compressed = [("br", "br"), ("gzip", "gz")].into_iter().find_map(|(coding, suffix)| {
            let bytes = accepts(request, coding).then(|| self.0(&format!("{path}.{suffix}")))??;
            Some((Some([(header::CONTENT_ENCODING, coding)]), bytes))
        });
        let (coding, bytes) =
            compressed.or_else(|| Some((None, self.0(path)?))).ok_or_else(missing)?;

        // Vite names each file in `assets` after its content.
        let is_hashed = path.starts_with("assets/");
        let caching = if is_hashed { "public, max-age=31536000, immutable" } else { "no-cache" };
        let tag = entity_tag(&bytes);
        let headers = [
            (header::CACHE_CONTROL, caching),
            (header::ETAG, &tag),
            (header::VARY, "accept-encoding"),
        ];
        if header_text(request, header::IF_NONE_MATCH).is_some_and(|known| known.contains(&tag)) {
            return Ok((StatusCode::NOT_MODIFIED, headers).into_response());
        }
        let kind = media_type(path).map(|kind| [(header::CONTENT_TYPE, kind)]);
        Ok((headers, kind, coding, bytes).into_response())
    }
}

fn missing() -> Error {
    Error::new(StatusCode::NOT_FOUND, "the dashboard has no such file")
}

fn accepts(request: &HeaderMap, coding: &str) -> bool {
    header_text(request, header::ACCEPT_ENCODING).unwrap_or_default().split(',').any(|entry| {
        let (name, weight) = entry.split_once(';').unwrap_or((entry, "q=1"));
        let weight = weight.trim().strip_prefix("q=").and_then(|weight| weight.parse::<f32>().ok());
        name.trim().eq_ignore_ascii_case(coding) && weight.is_some_and(|weight| weight > 0.0)
    })
}

fn entity_tag(bytes: &[u8]) -> String {
    let mut hasher = DefaultHasher::new();
    bytes.hash(&mut hasher);
    format!("\"{:016x}\"", hasher.finish())
}

fn media_type(path: &str) -> Option<&'static str> {
    Some(match path.rsplit_once('.')?.1 {
        "css" => "text/css; charset=utf-8",
        "html" => "text/html; charset=utf-8",
        "js" => "text/javascript; charset=utf-8",
        "png" => "image/png",
        "svg" => "image/svg+xml",
        "webmanifest" => "application/manifest+json",
        _ => return None,
    })
}
