//! The proxy's question about each request to an app.
//!
//! Anyone can call this route and write its `X-Forwarded-` headers. That gains them nothing: the
//! answer is about their own session, and only the proxy acts on it.

use axum::{
    extract::Path,
    http::{HeaderMap, HeaderValue, Method, StatusCode, header},
    response::{IntoResponse, Response},
};
use bloud_catalog::{Host, HostUrl};
use bloud_identity::{Application, Person, Protocol, Wiring, accounts::person};
use percent_encoding::percent_decode_str;
use utoipa_axum::routes;

use super::{Accounts, Routes, State, origins::session_by_pass, sign_in::found};
use crate::{
    cookies,
    error::{Error, Result},
    guard::{Caller, is_cross_site, unnamed_host},
    html::{self, Page},
    input::{LocalPath, header_text, with_next},
};

pub(super) fn routes() -> Routes {
    Routes::new().routes(routes!(verify))
}

/// Ask whether a request may reach an app
///
/// For Traefik's forwardAuth. A 200 carries the `Cookie` that the app may see and, for someone
/// signed in to an app behind forward-auth, `X-Remote-User`, `-Name`, `-Email` and `-Groups`.
#[utoipa::path(
    get, path = "/auth/verify/{app}", params(("app" = String, Path)),
    responses((status = 200), (status = 302), (status = 403, content_type = "text/html"))
)]
async fn verify(
    agent: State,
    accounts: Accounts,
    caller: Caller,
    Path(name): Path<String>,
    headers: HeaderMap,
) -> Result<Response> {
    let wiring = accounts.wiring();
    let app = application(&wiring, &name)?;
    let person = match caller.session() {
        Some(session) => Some(person(&session.user)),
        None => {
            session_by_pass(&agent, &accounts, &name, &headers).await?.map(|by| person(&by.user))
        }
    };
    let is_barred = match &person {
        Some(person) => !accounts.admits(person, app).await?,
        None => false,
    };
    let barred = || {
        let message = format!("you may not use {}; an admin can let you", app.title);
        Page::of_error(&Error::forbidden(message)).with_home(&agent.host().url).into_response()
    };
    let Protocol::ForwardAuth { api_paths } = &app.protocol else {
        return Ok(if is_barred { barred() } else { pass(&headers, None) });
    };

    let original = Original::from(&headers);
    Ok(match person {
        Some(person) if !is_barred && !original.is_forged() => pass(&headers, Some(&person)),
        _ if is_under(original.uri, api_paths) => pass(&headers, None),
        _ if is_barred => barred(),
        _ if original.is_forged() => {
            return Err(Error::forbidden("another site may not ask for this"));
        }
        _ if original.is_page_load() => found(&way_in(&agent.host(), app, &original)),
        _ => return Err(Error::new(StatusCode::UNAUTHORIZED, "sign in to Bloud first")),
    })
}

pub(super) fn application<'a>(wiring: &'a Wiring, name: &str) -> Result<&'a Application> {
    let app = wiring.applications.get(name);
    app.ok_or_else(|| Error::new(StatusCode::NOT_FOUND, "there is no such app"))
}

/// The page at which a browser signs in, and from which it comes back to what it asked for.
fn way_in(host: &Host, app: &Application, original: &Original<'_>) -> String {
    let asked = LocalPath::from(original.uri.to_owned());
    let own = app.own_origin.as_ref().and_then(|origin| origin.parse::<HostUrl>().ok());
    if own.as_ref().is_some_and(|own| own.host() != host.url.host()) {
        return with_next(&format!("{}/auth/enter/{}", host.url, app.name), asked.as_str());
    }
    // A session's cookie is good for one name or IP address, on all of its ports.
    let dashboard = match unnamed_host(original.host).filter(|name| name != host.url.host()) {
        Some(_) if own.is_none() => String::new(),
        Some(address) => format!("http://{address}:{}", host.listen.port()),
        None => host.url.to_string(),
    };
    // The proxy leads from an app's prefix to its own origin.
    let is_at_root = app.own_origin.as_ref() == Some(&app.url);
    let prefix = app.name.parse().ok().filter(|_| is_at_root).map(|app| Host::app_path(&app));
    with_next(&format!("{dashboard}/auth/login"), &(prefix.unwrap_or_default() + asked.as_str()))
}

/// The request that the proxy asks about.
struct Original<'a> {
    method: &'a str,
    host: &'a str,
    uri: &'a str,
    headers: &'a HeaderMap,
}

impl<'a> From<&'a HeaderMap> for Original<'a> {
    fn from(headers: &'a HeaderMap) -> Self {
        let method = header_text(headers, "x-forwarded-method").unwrap_or("GET");
        let [host, uri] = ["x-forwarded-host", "x-forwarded-uri"]
            .map(|name| header_text(headers, name).unwrap_or_default());
        Self { method, host, uri, headers }
    }
}

impl Original<'_> {
    /// Whether another site is using the browser's cookies to act. A WebSocket begins with a GET.
    fn is_forged(&self) -> bool {
        let is_safe = self.method.parse::<Method>().is_ok_and(|method| method.is_safe());
        (!is_safe || self.headers.contains_key(header::SEC_WEBSOCKET_KEY))
            && is_cross_site(self.headers, self.host)
    }

    fn is_page_load(&self) -> bool {
        let is_navigation = header_text(self.headers, "sec-fetch-mode") == Some("navigate");
        ["GET", "HEAD"].contains(&self.method) && (is_navigation || html::is_wanted(self.headers))
    }
}

/// Whether a path is under one of `prefixes`, however the app behind the proxy reads it.
fn is_under(uri: &str, prefixes: &[String]) -> bool {
    let path = uri.split_once('?').map_or(uri, |(path, _)| path);
    let Ok(decoded) = percent_decode_str(path).decode_utf8() else { return false };
    // A `%` that is left would be decoded by an app that decodes twice.
    let is_plain = !decoded.contains(|c: char| c.is_control() || "\\;%#?".contains(c))
        && !decoded.contains("//")
        && decoded
            .split('/')
            .all(|part| part.is_empty() || !part.trim_matches(['.', ' ']).is_empty());
    let is_under = |prefix: &String| {
        let rest = path.strip_prefix(prefix.trim_end_matches('/'));
        rest.is_some_and(|rest| rest.is_empty() || rest.starts_with('/'))
    };
    is_plain && path.starts_with('/') && prefixes.iter().any(is_under)
}

fn pass(request: &HeaderMap, person: Option<&Person>) -> Response {
    let mut headers = HeaderMap::new();
    headers.extend(cookies::for_app(request).map(|line| (header::COOKIE, line)));
    if let Some(person) = person {
        for (name, value) in [
            ("x-remote-user", person.username.as_str()),
            ("x-remote-name", &person.display_name),
            ("x-remote-email", person.email.as_deref().unwrap_or_default()),
            ("x-remote-groups", &person.groups.join(",")),
        ] {
            // Accounts hold no control characters, which is all that a header refuses.
            if let Ok(value) = HeaderValue::from_bytes(value.as_bytes()) {
                headers.insert(name, value);
            }
        }
    }
    headers.into_response()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_plain_paths_are_under_a_prefix() {
        let is_api = |rest: &str| is_under(&format!("/embed/a{rest}"), &["/embed/a/api/".into()]);
        for rest in ["/api", "/api/", "/api/v3/a%20b.json", "/api?next=../;", "/api/.well-known"] {
            assert!(is_api(rest), "{rest}");
        }
        #[rustfmt::skip]
        let refused = [
            "", "/apis", "/API", "/%61pi", "/api%2fx", "/x/../api", "/x?/embed/a/api", "/api/..",
            "/api/../x", "/api/./x", "/api/%2e%2E/x", "/api/..%2fx", "/api/%252e%252e/x",
            "/api/..;/x", "/api/..%20/x", "/api/..\\x", "/api/%5c", "/api//x", "/api/%00",
            "/api/%c0%ae", "/api/#/x",
        ];
        for rest in refused {
            assert!(!is_api(rest), "{rest}");
        }
    }
}
