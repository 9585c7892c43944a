//! The routes to apps.

use std::collections::BTreeMap;

use bloud_catalog::{
    Host,
    metadata::{HeaderName, HeaderValue},
    system::{App, System},
};
use serde_json::{Value, json};

use super::{
    guard::{self, Guard},
    model::{Http, Route, subtree},
};

type Headers = BTreeMap<HeaderName, HeaderValue>;

pub(super) fn routes(system: &System) -> Http {
    let mut http = Http::default();
    let outpost = guard::outpost(&mut http, system);
    for app in system.apps.values().filter(|app| !app.metadata.is_system) {
        if let Some(port) = app.port {
            http.add_service(app.name.as_str(), &format!("127.0.0.1:{port}"));
            let guard = Guard::new(&mut http, &system.host, app, outpost.clone());
            add_app(&mut http, app, &guard);
        }
    }
    http
}

fn add_app(http: &mut Http, app: &App, guard: &Guard<'_>) {
    let (name, routing) = (app.name.as_str(), &app.metadata.routing);
    let prefix = Host::app_path(&app.name);

    // Relative links only work from an address that ends in a slash.
    let slash = json!({ "redirectRegex": {
        "regex": format!("^[a-z]+://[^/]+{prefix}(\\?.*)?$"),
        "replacement": format!("{prefix}/${{1}}"),
    }});
    let strip =
        routing.strip_prefix.then(|| ("strip", json!({ "stripPrefix": { "prefixes": [prefix] } })));
    let steps =
        [("slash", slash), ("headers", headers(app, &Headers::new()))].into_iter().chain(strip);
    let mut route = Route::reserved(subtree(&prefix), name);
    route.middlewares = steps
        .map(|(purpose, step)| http.add_middleware(format!("{name}_{purpose}"), step))
        .collect();
    guard.add_main(http, &route);

    for (index, absolute) in routing.absolute_paths.iter().enumerate() {
        let router = format!("{name}_absolute{index}");
        let headers =
            http.add_middleware(format!("{router}_headers"), headers(app, &absolute.headers));
        let (rule, priority) = (absolute.rule.to_string(), absolute.priority.into());
        guard.add(
            http,
            &router,
            &Route { rule, priority, middlewares: vec![headers], service: name.to_owned() },
        );
    }
}

/// The dashboard may frame every app, unless the app says otherwise.
fn headers(app: &App, extra: &Headers) -> Value {
    let routing = &app.metadata.routing;
    let response =
        layered(&[("X-Frame-Options", "SAMEORIGIN")], routing.headers.iter().chain(extra));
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
