//! Traefik's configuration.
//!
//! Routers and middlewares are named `<app>_<purpose>`: no app's name has an underscore, so no
//! two can clash. WebSockets need no setting, as long as no middleware buffers.

mod apps;
mod entry_points;
mod frames;
mod guard;
mod model;
mod outage;
mod tls;

use bloud_catalog::{
    Host,
    system::{Container, SecretName, System, Value},
};
use serde_json::json;

use self::model::{Http, Route, subtree};
pub use self::{
    outage::{PLUGIN_FILES, PLUGINS_DIR},
    tls::{AcmeOrder, attempt_file, certificate_file},
};
use crate::digest;

/// Above any priority that metadata can give an absolute path.
const RESERVED_PRIORITY: u32 = 100_000;

/// Above all routes of the dashboard's origin, which also match requests for a subdomain.
const OWN_ORIGIN_PRIORITY: u32 = 200_000;

/// Above all that an app can route on its own origin.
const AGENT_PRIORITY: u32 = 300_000;

/// The agent's routes that answer on every origin.
const EVERYWHERE: &str = "PathPrefix(`/.bloud/`)";

/// The middleware that shows the agent the proxy's token.
const TOKEN: &str = "_token";

/// The agent, as a service.
const AGENT: &str = "_agent";

/// The middlewares of every route to the agent.
fn to_agent() -> [String; 2] {
    [outage::MIDDLEWARE, TOKEN].map(str::to_owned)
}

/// Gives the proxy's container what its metadata leaves to Bloud.
pub(crate) fn complete(system: &System, proxy: &mut Container) {
    proxy.command.extend(entry_points::arguments(system).into_iter().map(Value::text));
    outage::load(&system.host, proxy);
}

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
        let agent = |marker: &str| agent_routes(system, marker, &token);
        let marker = format!("/.bloud/routes/{}", digest([&*apps, &agent("")]));
        Self { agent: agent(&marker), apps, marker }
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

fn agent_routes(system: &System, marker: &str, token: &str) -> String {
    let host = &system.host;
    let mut http = Http::default();
    http.add_service(AGENT, &host.agent.to_string());
    let token = json!({ "headers": { "customRequestHeaders": { Host::PROXY_HEADER: token } } });
    http.add_middleware(TOKEN.to_owned(), token);
    let own =
        ["api", "auth", "oidc", "_bloud", ".bloud"].map(|path| format!("PathPrefix(`/{path}/`)"));
    let api = Route::reserved(format!("{} || {}", own.join(" || "), subtree(tls::TRUST)), AGENT)
        .behind(to_agent());
    let home = Route { rule: "PathPrefix(`/`)".to_owned(), priority: 1, ..api.clone() };
    http.add_router("_api".to_owned(), api);
    http.add_router("_home".to_owned(), home);
    let mut marker = Route::reserved(format!("Path(`{marker}`)"), "ping@internal");
    marker.priority += 1;
    http.add_router("_marker".to_owned(), marker);
    outage::add_routes(&mut http, host);
    tls::add_routes(&mut http, system);
    http.into_file()
}
