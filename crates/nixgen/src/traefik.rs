//! Traefik's dynamic configuration.
//!
//! Routers and middlewares are named `<app>_<purpose>`: no app's name has an underscore, so no
//! two can clash. WebSockets need no setting, as long as no middleware buffers.

mod apps;
mod guard;
mod model;

use bloud_catalog::{
    Host,
    system::{SecretName, System},
};
use serde_json::json;

use self::model::{Http, Route};
use crate::digest;

/// Above any priority that metadata can give an absolute path.
const RESERVED_PRIORITY: u32 = 100_000;

/// The agent, as a service.
const AGENT: &str = "_agent";

/// The files that the proxy watches. One holds the proxy's token, so there is no `Debug`.
#[derive(Clone, PartialEq, Eq)]
pub struct Routes {
    apps: String,
    agent: String,
    marker: String,
}

impl Routes {
    pub(crate) fn new(system: &System, secret: &dyn Fn(&SecretName) -> String) -> Self {
        let apps = apps::routes(system).into_file();
        let token = secret(&SecretName::proxy_token());
        let version = digest([&*apps, &system.host.agent.to_string(), &token]);
        let marker = format!("/.bloud/routes/{version}");
        Self { agent: agent_routes(&system.host, &marker, &token), apps, marker }
    }

    /// Each file's name and text, in the order in which to write them.
    ///
    /// Traefik reads them by name. The one with the marker is written last and read first, so a
    /// reload that overlaps the writes cannot pair a new marker with old routes.
    pub fn files(&self) -> impl Iterator<Item = (&'static str, &str)> {
        [("apps-routes.yml", self.apps.as_str()), ("agent.yml", self.agent.as_str())].into_iter()
    }

    /// A path at which the proxy answers with success once it has loaded these very routes.
    pub fn marker(&self) -> &str {
        &self.marker
    }
}

fn agent_routes(host: &Host, marker: &str, token: &str) -> String {
    let mut http = Http::default();
    http.add_service(AGENT, &host.agent.to_string());
    let token = json!({ "headers": { "customRequestHeaders": { Host::PROXY_HEADER: token } } });
    let token = vec![http.add_middleware("_token".to_owned(), token)];
    let own = "PathPrefix(`/api/`) || PathPrefix(`/auth/`) || PathPrefix(`/oidc/`)";
    for (name, rule, priority) in
        [("_api", own, RESERVED_PRIORITY), ("_home", "PathPrefix(`/`)", 1)]
    {
        let route = Route {
            rule: rule.to_owned(),
            priority,
            middlewares: token.clone(),
            service: AGENT.to_owned(),
        };
        http.add_router(name.to_owned(), route);
    }
    http.add_router(
        "_marker".to_owned(),
        Route::reserved(format!("Path(`{marker}`)"), "ping@internal"),
    );
    http.into_file()
}
