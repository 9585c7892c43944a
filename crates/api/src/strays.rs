//! Leads requests back to the apps that assume `/`.
//!
//! Such an app's service worker has only the app's prefix as its scope, and so never sees the
//! dashboard's requests. Nor does it see a frame go to `/login`, or where a redirect leads. Those
//! requests arrive here, at paths that may well be the agent's own.

use std::sync::Arc;

use axum::{
    extract::{Request, State},
    http::{HeaderMap, Method, Uri, header},
    middleware::Next,
    response::{IntoResponse, Redirect, Response},
};
use bloud_orchestrator::Agent;
use maud::html;

use crate::{cookies, input::header_text, routes::embedding::passage};

/// What the proxy asks for, and what a frame passes on its way to an app.
const OURS: [&str; 5] = ["/.bloud/", "/auth/enter/", "/auth/verify/", "/embed/", "/oidc/"];

#[derive(Debug, PartialEq)]
enum Way {
    /// To this path, below the prefix of the app that asked.
    Back(String),
    /// To a page that finds out which app's frame it is in.
    AskFrame,
}

pub(crate) async fn lead_back(
    State(agent): State<Arc<Agent>>,
    request: Request,
    next: Next,
) -> Response {
    let live = agent.live().borrow().clone();
    let apps = live.system().apps.values().filter(|app| app.needs_worker());
    let prefixes: Vec<_> = apps.map(|app| app.location.path()).collect();
    match way(request.method(), request.uri(), request.headers(), &prefixes) {
        None => next.run(request).await,
        Some(Way::Back(path)) => {
            ([(header::CACHE_CONTROL, "no-store")], Redirect::temporary(&path)).into_response()
        }
        Some(Way::AskFrame) => {
            passage("stray.js", &html! { body hidden { p { "This address is not the app's." } } })
        }
    }
}

/// `prefixes` are those of the apps that need the service worker.
fn way(method: &Method, uri: &Uri, headers: &HeaderMap, prefixes: &[&str]) -> Option<Way> {
    let destination = header_text(headers, "sec-fetch-dest")?;
    if prefixes.is_empty() || destination == "document" || is_ours(uri) {
        return None;
    }
    if uri.path() == "/auth/callback" && cookies::get(headers, cookies::FLOW).is_some() {
        return None;
    }
    let referrer = header_text(headers, header::REFERER).and_then(|url| url.parse::<Uri>().ok());
    let asker = referrer.and_then(|referrer| {
        let is_local = referrer.authority()?.as_str() == header_text(headers, header::HOST)?;
        let is_below = |prefix: &&&str| {
            referrer.path().strip_prefix(**prefix).is_some_and(|rest| rest.starts_with('/'))
        };
        prefixes.iter().find(is_below).filter(|_| is_local)
    });
    match asker {
        Some(prefix) => Some(Way::Back(format!("{prefix}{}", uri.path_and_query()?))),
        // No page of the agent's own lets itself be framed.
        None => (method == Method::GET && ["iframe", "frame"].contains(&destination))
            .then_some(Way::AskFrame),
    }
}

/// Many apps have an `/auth/login` too, but they do not go on from there to one of our paths.
fn is_ours(uri: &Uri) -> bool {
    let is_reserved = |path: &str| OURS.iter().any(|ours| path.starts_with(ours));
    let query = serde_urlencoded::from_str::<Vec<(String, String)>>(uri.query().unwrap_or(""));
    let goes_on = |(key, path): &(String, String)| key == "next" && is_reserved(path);
    is_reserved(uri.path())
        || (uri.path().starts_with("/auth/") && query.is_ok_and(|query| query.iter().any(goes_on)))
}

#[cfg(test)]
mod tests {
    use super::*;

    /// `request` is a method, a path, a destination and a referrer.
    fn way_of(request: &str, prefixes: &[&str]) -> Option<Way> {
        let [method, uri, destination, referrer] = request.split(' ').collect::<Vec<_>>()[..]
        else {
            panic!("{request}")
        };
        let referrer = referrer.replace('~', "http://bloud.test");
        let headers =
            [("host", "bloud.test"), ("sec-fetch-dest", destination), ("referer", &referrer)];
        let headers = headers.map(|(name, value)| (name.parse().unwrap(), value.parse().unwrap()));
        let headers = HeaderMap::from_iter(headers);
        way(&method.parse().unwrap(), &uri.parse().unwrap(), &headers, prefixes)
    }

    #[test]
    fn what_an_app_asked_for_goes_back_to_it() {
        let back = |path: &str| Some(Way::Back(format!("/embed/notes{path}")));
        for (request, expected) in [
            ("GET /a?b empty ~/embed/notes/", back("/a?b")),
            ("POST /api/users empty ~/embed/notes/x", back("/api/users")),
            ("GET //example.org worker ~/embed/notes/x.js", back("//example.org")),
            ("GET /openid/callback?code=1 iframe ~/.bloud/open/notes", Some(Way::AskFrame)),
            ("GET / iframe ~/settings", Some(Way::AskFrame)),
            ("GET /auth/login?next=%2Finbox iframe ~/inbox", Some(Way::AskFrame)),
        ] {
            assert_eq!(way_of(request, &["/embed/notes"]), expected, "{request}");
            assert_eq!(way_of(request, &[]), None, "{request}");
        }
    }

    #[test]
    fn nothing_else_is_touched() {
        for request in [
            "GET /api/users empty ~/apps/notes/",
            "GET /api/users empty ~/embed/notes-two/",
            "GET /api/users empty http://bloud.test:18001/embed/notes/",
            "GET / document ~/embed/notes/",
            "POST /auth/login iframe ~/inbox",
            "GET /auth/verify/notes iframe ~/embed/notes/",
            "GET /auth/login?next=%2Fembed%2Fnotes%2F iframe ~/embed/notes/",
            "GET /oidc/authorize iframe ~/embed/notes/",
            "GET /.bloud/scripts/shim.js script ~/embed/notes/",
        ] {
            assert_eq!(way_of(request, &["/embed/notes"]), None, "{request}");
        }
    }
}
