//! What runs in an app's frame, on the app's origin. The scripts are in `web/src/embedding/scripts`.

use axum::{
    Extension,
    extract::Path,
    http::{HeaderMap, HeaderValue, StatusCode, header},
    response::{Html, IntoResponse, Response},
};
use bloud_catalog::system::{App, Origin};
use bloud_orchestrator::{BrowserDatabase, BrowserSignIn};
use maud::{DOCTYPE, Markup, html};
use serde_json::json;
use utoipa_axum::routes;

use super::{Dashboard, Routes, State};
use crate::{
    error::{Error, Result},
    input::header_text,
};

const POLICY: &str = "default-src 'self'; object-src 'none'; base-uri 'none'";

pub(super) fn routes() -> Routes {
    Routes::new().routes(routes!(open_app)).routes(routes!(embedding_script))
}

/// Prepare a browser for an app, and go on to it
///
/// The page applies the app's `bootstrap`. It needs no session, since a subdomain has none, and
/// `bootstrap` can hold no secret.
#[utoipa::path(
    get, path = "/.bloud/open/{app}", params(("app" = String, Path)),
    responses((status = 200, content_type = "text/html"))
)]
async fn open_app(agent: State, Path(name): Path<String>, headers: HeaderMap) -> Result<Response> {
    let live = agent.live().borrow().clone();
    let host = header_text(&headers, header::HOST).unwrap_or_default();
    let is_here = |app: &&App| {
        let own = live.system().apps.values().find(|other| is_own_origin(other, host));
        own.map_or(app.location.origin() == Origin::Shared, |own| own.name == app.name)
    };
    let app = live.system().apps.values().find(|app| app.name.as_str() == name);
    let app = app.filter(|app| app.metadata.has_page()).filter(is_here);
    let app = app.ok_or_else(|| Error::new(StatusCode::NOT_FOUND, "there is no such app here"))?;

    let opening = json!({
        "root": app.location.path(),
        "hasOwnOrigin": app.location.origin() != Origin::Shared,
        "database": BrowserDatabase::of(app),
        "signIn": BrowserSignIn::of(app),
        "parentGlobals": app.metadata.bootstrap.parent_globals,
        "title": app.title,
    });
    let body = html! {
        body hidden data-opening=(opening) {
            p { "This browser could not be prepared for the app: " output {} }
            p { a { "Open it anyway" } }
        }
    };
    Ok(passage("open.js", &body))
}

fn is_own_origin(app: &App, host: &str) -> bool {
    let (name, port) = host.rsplit_once(':').unwrap_or((host, ""));
    match app.location.origin() {
        Origin::Shared => false,
        Origin::Port => port.parse() == Ok(app.location.base().port()),
        Origin::Subdomain => name.eq_ignore_ascii_case(app.location.base().host()),
    }
}

/// A page whose script moves a frame on. Its hidden `body` is for when that fails.
pub(crate) fn passage(script: &str, body: &Markup) -> Response {
    let document = html! {
        (DOCTYPE)
        html lang="en" {
            head {
                meta charset="utf-8";
                meta name="viewport" content="width=device-width, initial-scale=1";
                meta name="color-scheme" content="light dark";
                title { "Bloud" }
                script defer src={ "/.bloud/scripts/" (script) } {}
            }
            (body)
        }
    };
    let headers = [
        ("content-security-policy", POLICY),
        ("cross-origin-embedder-policy", "credentialless"),
        ("cache-control", "no-store"),
    ];
    (headers, Html(document.into_string())).into_response()
}

/// Get a script that runs in or beside an app's pages
#[utoipa::path(
    get, path = "/.bloud/scripts/{file}", params(("file" = String, Path)), responses((status = 200))
)]
async fn embedding_script(
    Extension(dashboard): Extension<Dashboard>,
    Path(file): Path<String>,
    request: HeaderMap,
) -> Result<Response> {
    let mut response = dashboard.send(&format!("scripts/{file}"), &request)?;
    // A service worker's scope is otherwise limited to its own folder.
    let scope = if file == "worker.js" { "/embed/" } else { "/.bloud/" };
    response.headers_mut().insert("service-worker-allowed", HeaderValue::from_static(scope));
    Ok(response)
}
