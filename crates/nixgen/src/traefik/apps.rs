//! The routes to apps.

use std::collections::BTreeMap;

use bloud_catalog::{
    Host,
    metadata::{HeaderName, HeaderValue},
    system::{App, Origin, System},
};
use serde_json::{Value, json};

use super::{
    AGENT, AGENT_PRIORITY, EVERYWHERE, OWN_ORIGIN_PRIORITY, entry_points,
    frames::{self, Frames},
    guard::{self, Guard},
    model::{Http, NOWHERE, Route, subtree},
    to_agent,
};

type Headers = BTreeMap<HeaderName, HeaderValue>;

const HSTS: &str = "Strict-Transport-Security";

/// More than any special case of an app's main route is ahead of that route.
const ABSOLUTE_LEAD: u32 = 100;

/// More than any absolute path can have.
const BLOCKED_LEAD: u32 = 70_000;

pub(super) fn routes(system: &System) -> Http {
    let mut http = Http::default();
    let outpost = guard::outpost(&mut http, system);
    for app in system.apps.values().filter(|app| app.metadata.has_page()) {
        let Some(port) = app.port else { continue };
        let add =
            if app.metadata.routing.https { Http::add_tls_service } else { Http::add_service };
        add(&mut http, app.name.as_str(), &format!("127.0.0.1:{port}"));
        let frames = Frames::new(&mut http, app);
        let guard = Guard::new(&mut http, &system.host, app, outpost.clone(), &frames);
        let origin = own_origin(app);
        add_main(&mut http, app, &guard, origin.clone());
        add_blocked_paths(&mut http, app, origin.as_ref());
        add_absolute_paths(&mut http, app, &guard, origin.as_ref());
        if app.needs_worker() {
            add_entrance(&mut http, app);
        }
        if let Some(origin) = origin {
            add_redirect(&mut http, app);
            let agent = origin.narrowed(EVERYWHERE, 0).behind(to_agent());
            let agent = Route { priority: AGENT_PRIORITY, service: AGENT.to_owned(), ..agent };
            frames.add(&mut http, &format!("{}_agent", app.name), agent);
        }
    }
    http
}

/// The route that takes every request for an app's own origin, if it has one.
fn own_origin(app: &App) -> Option<Route> {
    let base = app.location.base();
    let (entry_points, rule) = match app.location.origin() {
        Origin::Shared => return None,
        Origin::Port => (vec![entry_points::origin(base.port())], "PathPrefix(`/`)".to_owned()),
        Origin::Subdomain => (Vec::new(), format!("Host(`{}`)", base.host())),
    };
    let route = Route::reserved(rule, app.name.as_str());
    Some(Route { entry_points, priority: OWN_ORIGIN_PRIORITY, ..route })
}

fn add_main(http: &mut Http, app: &App, guard: &Guard<'_>, origin: Option<Route>) {
    let (name, prefix) = (app.name.as_str(), app.location.path());
    let mut steps = Vec::new();
    if !prefix.is_empty() {
        // Relative links only work from an address that ends in a slash.
        let entrance = if origin.is_some() { format!("(?:/|{prefix})") } else { prefix.to_owned() };
        let slash = json!({ "redirectRegex": {
            "regex": format!("^[a-z]+://[^/]+{entrance}(\\?.*)?$"),
            "replacement": format!("{prefix}/${{1}}"),
        }});
        steps.push(("slash", slash));
    }
    steps.push(("headers", headers(app, &Headers::new())));
    if app.metadata.routing.strip_prefix && !prefix.is_empty() {
        steps.push(("strip", json!({ "stripPrefix": { "prefixes": [prefix] } })));
    }
    let steps = steps.into_iter();
    let steps = steps.map(|(purpose, step)| http.add_middleware(format!("{name}_{purpose}"), step));
    let route = origin.unwrap_or_else(|| Route::reserved(subtree(prefix), name)).behind(steps);
    guard.add_main(http, &route);
}

/// The rule for an app's blocked paths below `prefix`, if it has any. Frameworks often ignore
/// letter case and doubled slashes, so the rule does too.
fn blocked(app: &App, prefix: &str) -> Option<String> {
    let pattern = |path: &str| path.trim_end_matches('/').replace('.', "[.]").replace('/', "/+");
    let paths = app.metadata.routing.blocked_paths.iter();
    let patterns: Vec<_> = paths.map(|path| pattern(path.as_str())).collect();
    (!patterns.is_empty())
        .then(|| format!("PathRegexp(`(?i)^{prefix}({})([/;]|$)`)", patterns.join("|")))
}

fn add_blocked_paths(http: &mut Http, app: &App, origin: Option<&Route>) {
    let prefix = app.location.path();
    let Some(rule) = blocked(app, prefix) else { return };
    let name = format!("{}_blocked", app.name);
    // No client has this address, so each is answered with 403.
    let nobody = json!({ "ipAllowList": { "sourceRange": ["0.0.0.0/32"] } });
    let nobody = http.add_middleware(name.clone(), nobody);
    let main = origin.cloned().unwrap_or_else(|| Route::reserved(subtree(prefix), NOWHERE));
    let route = Route { service: NOWHERE.to_owned(), ..main.narrowed(&rule, BLOCKED_LEAD) };
    http.add_router(name, route.behind([nobody]));
}

/// On an origin of its own, an app's rules take nothing from any other.
fn add_absolute_paths(http: &mut Http, app: &App, guard: &Guard<'_>, origin: Option<&Route>) {
    for (index, absolute) in app.metadata.routing.absolute_paths.iter().enumerate() {
        let router = format!("{}_absolute{index}", app.name);
        let headers =
            http.add_middleware(format!("{router}_headers"), headers(app, &absolute.headers));
        let (rule, priority) = (absolute.rule.to_string(), u32::from(absolute.priority));
        let shared = |rule| Route { priority, ..Route::reserved(rule, app.name.as_str()) };
        let route = match (origin, blocked(app, "")) {
            (Some(origin), _) => origin.narrowed(&rule, ABSOLUTE_LEAD + priority),
            (None, Some(blocked)) => shared(rule).narrowed(&format!("!{blocked}"), 0),
            (None, None) => shared(rule),
        };
        guard.add(http, &router, &route.behind([headers]));
    }
}

/// Hands a browser's tab to the dashboard, which installs the service worker that the app needs.
fn add_entrance(http: &mut Http, app: &App) {
    let redirect = json!({ "redirectRegex": {
        "regex": "^.*$",
        "replacement": format!("/apps/{}/?bloud-alone", app.name),
    }});
    let name = format!("{}_entrance", app.name);
    let redirect = http.add_middleware(name.clone(), redirect);
    let route = Route::reserved(format!("Path(`{}/`)", app.location.path()), NOWHERE);
    let is_tab = "Method(`GET`) && Header(`Sec-Fetch-Dest`, `document`)";
    http.add_router(name, route.narrowed(is_tab, ABSOLUTE_LEAD).behind([redirect]));
}

/// Leads from `/embed/NAME` to an app's own origin.
fn add_redirect(http: &mut Http, app: &App) {
    let (location, prefix) = (&app.location, Host::app_path(&app.name));
    // Whoever came by IP address may not be able to look the name up. No certificate holds one.
    let target = if location.origin() == Origin::Port && !location.base().is_https() {
        format!("http://${{1}}:{}{}", location.base().port(), location.path())
    } else {
        location.url()
    };
    let redirect = json!({ "redirectRegex": {
        "regex": format!(r"^[a-z]+://(\[[^/\]]*\]|[^/:]*)[^/]*{prefix}/?(.*)$"),
        "replacement": format!("{target}/${{2}}"),
    }});
    let name = format!("{}_moved", app.name);
    let redirect = http.add_middleware(name.clone(), redirect);
    http.add_router(name, Route::reserved(subtree(&prefix), NOWHERE).behind([redirect]));
}

/// The dashboard may frame every app, unless the app says otherwise.
fn headers(app: &App, extra: &Headers) -> Value {
    let routing = &app.metadata.routing;
    let mut response = layered(&[frames::permission(app)], routing.headers.iter().chain(extra));
    // It would hold for every port of the host's name, and long after HTTPS was turned off.
    response.retain(|name, _| !name.eq_ignore_ascii_case(HSTS));
    response.insert(HSTS, "");
    let request = layered(guard::removed_headers(app), routing.request_headers.iter());
    if request.is_empty() {
        return json!({ "headers": { "customResponseHeaders": response } });
    }
    json!({ "headers": { "customRequestHeaders": request, "customResponseHeaders": response } })
}

/// Later headers replace earlier ones of the same name, in whatever letter case.
fn layered<'a>(
    base: &[(&'a str, &'a str)],
    given: impl Iterator<Item = (&'a HeaderName, &'a HeaderValue)>,
) -> BTreeMap<&'a str, &'a str> {
    let all =
        base.iter().copied().chain(given.map(|(name, value)| (name.as_str(), value.as_str())));
    let latest: BTreeMap<_, _> =
        all.map(|header| (header.0.to_ascii_lowercase(), header)).collect();
    latest.into_values().collect()
}
