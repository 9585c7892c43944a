//! Traefik's dynamic configuration.
//!
//! Routers and middlewares are named `<app>_<purpose>`: no app's name has an underscore, so no
//! two can clash. WebSockets need no setting, as long as no middleware buffers.

use std::collections::BTreeMap;

use bloud_catalog::{
    Host,
    metadata::{HeaderName, HeaderValue},
    system::{App, System},
};
use serde::Serialize;
use serde_json::{Value, json};

use crate::{HEADER, digest, yaml};

/// Above any priority that metadata can give an absolute path.
const RESERVED_PRIORITY: u32 = 100_000;

/// The files that the proxy watches.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Routes {
    apps: String,
    agent: String,
    marker: String,
}

impl Routes {
    pub(crate) fn new(system: &System) -> Self {
        let mut apps = Http::default();
        for app in system.apps.values().filter(|app| !app.metadata.is_system) {
            if let Some(port) = app.port {
                apps.add_app(app, port);
            }
        }
        let apps = apps.into_file();
        let marker = format!("/.bloud/routes/{}", digest([&*apps, &system.host.agent.to_string()]));
        Self { agent: agent_routes(&system.host, &marker), apps, marker }
    }

    /// Each file's name and text, in the order in which to write them.
    pub fn files(&self) -> impl Iterator<Item = (&'static str, &str)> {
        [("apps-routes.yml", self.apps.as_str()), ("bloud.yml", self.agent.as_str())].into_iter()
    }

    /// A path at which the proxy answers with success once it has loaded these very routes.
    pub fn marker(&self) -> &str {
        &self.marker
    }
}

/// An empty section stops Traefik from loading the whole folder, so none is written.
#[derive(Default, Serialize)]
struct Http {
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    routers: BTreeMap<String, Router>,
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    middlewares: BTreeMap<String, Value>,
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    services: BTreeMap<String, Value>,
}

#[derive(Serialize)]
struct Router {
    rule: String,
    priority: u32,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    middlewares: Vec<String>,
    service: String,
}

impl Http {
    fn add_app(&mut self, app: &App, port: u16) {
        let (name, routing) = (app.name.as_str(), &app.metadata.routing);
        let prefix = Host::app_path(&app.name);
        self.add_service(name, &format!("127.0.0.1:{port}"));

        // Relative links only work from an address that ends in a slash.
        let slash = json!({ "redirectRegex": {
            "regex": format!("^[a-z]+://[^/]+{prefix}(\\?.*)?$"),
            "replacement": format!("{prefix}/${{1}}"),
        }});
        let mut middlewares = vec![("slash", slash), ("headers", headers([&routing.headers]))];
        if routing.strip_prefix {
            middlewares.push(("strip", json!({ "stripPrefix": { "prefixes": [prefix] } })));
        }
        // A bare prefix would also match the apps whose names begin with this one's.
        let rule = format!("Path(`{prefix}`) || PathPrefix(`{prefix}/`)");
        self.add_router(name, name, rule, RESERVED_PRIORITY, middlewares);

        for (index, route) in routing.absolute_paths.iter().enumerate() {
            let middlewares = vec![("headers", headers([&routing.headers, &route.headers]))];
            let (router, rule) = (format!("{name}_absolute{index}"), route.rule.to_string());
            self.add_router(&router, name, rule, route.priority.into(), middlewares);
        }
    }

    fn add_service(&mut self, name: &str, address: &str) {
        let service =
            json!({ "loadBalancer": { "servers": [{ "url": format!("http://{address}") }] } });
        self.services.insert(name.to_owned(), service);
    }

    fn add_router(
        &mut self,
        name: &str,
        service: &str,
        rule: String,
        priority: u32,
        steps: Vec<(&str, Value)>,
    ) {
        let mut middlewares = Vec::new();
        for (purpose, middleware) in steps {
            middlewares.push(format!("{name}_{purpose}"));
            self.middlewares.insert(format!("{name}_{purpose}"), middleware);
        }
        let router = Router { rule, priority, middlewares, service: service.to_owned() };
        self.routers.insert(name.to_owned(), router);
    }

    fn into_file(self) -> String {
        let document = if self.routers.is_empty() { json!({}) } else { json!({ "http": self }) };
        format!("{HEADER}\n{}", yaml::document(&document))
    }
}

/// Response headers, later layers over earlier ones. The dashboard may frame every app.
fn headers<'a>(layers: impl IntoIterator<Item = &'a BTreeMap<HeaderName, HeaderValue>>) -> Value {
    let given = layers.into_iter().flatten().map(|(name, value)| (name.as_str(), value.as_str()));
    let all = std::iter::once(("X-Frame-Options", "SAMEORIGIN")).chain(given);
    let latest: BTreeMap<_, _> =
        all.map(|header| (header.0.to_ascii_lowercase(), header)).collect();
    let headers: BTreeMap<_, _> = latest.into_values().collect();
    json!({ "headers": { "customResponseHeaders": headers } })
}

fn agent_routes(host: &Host, marker: &str) -> String {
    let mut http = Http::default();
    http.add_service("_agent", &host.agent.to_string());
    for (router, service, rule, priority) in [
        ("_api", "_agent", "PathPrefix(`/api/`)".to_owned(), RESERVED_PRIORITY),
        ("_home", "_agent", "PathPrefix(`/`)".to_owned(), 1),
        ("_marker", "ping@internal", format!("Path(`{marker}`)"), RESERVED_PRIORITY),
    ] {
        http.add_router(router, service, rule, priority, Vec::new());
    }
    http.into_file()
}
