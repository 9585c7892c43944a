//! The page that visitors get while the agent is down.
//!
//! Traefik has no way to serve a page by itself, so a local plugin does. The plugin comes with the
//! routes that use it, and not with the proxy's metadata, which a generation pins.

use bloud_catalog::{
    Host,
    system::{Container, Mount, Value},
};
use serde_json::json;

use super::{
    entry_points::PLAIN,
    model::{Http, NOWHERE, Route},
};

/// The middleware for routes to the agent.
pub(super) const MIDDLEWARE: &str = "_outage";

/// Where the proxy serves the page.
const PATH: &str = "/.bloud/outage";

/// Above the redirect to HTTPS.
const PRIORITY: u32 = 500_000;

/// Where the plugin goes, in the data folder. The proxy sees nothing of the agent's own folder.
pub const PLUGINS_DIR: &str = "traefik/plugins";

/// The plugin's files, by their paths in [`PLUGINS_DIR`].
pub const PLUGIN_FILES: [(&str, &str); 3] = [
    ("src/bloud/outage/.traefik.yml", include_str!("outage/manifest.yml")),
    ("src/bloud/outage/outage.go", include_str!("outage/outage.go")),
    (
        "src/bloud/outage/page.go",
        concat!("package outage\n\nconst page = `", include_str!("outage/page.html"), "`\n"),
    ),
];

/// Has the proxy's container load the plugin.
pub(super) fn load(host: &Host, proxy: &mut Container) {
    // Traefik looks only in its working directory.
    let working_dir = proxy.declared.working_dir.as_ref().map_or("", |path| path.as_str());
    let mut mount = Mount::inside(host.data_dir.as_str(), PLUGINS_DIR);
    mount.target = format!("{}/plugins-local", working_dir.trim_end_matches('/'));
    mount.read_only = true;
    proxy.mounts.push(mount);
    let arguments = [
        "--experimental.localplugins.outage.modulename=bloud/outage",
        // Otherwise it would go on without the routes that ask the agent.
        "--experimental.abortonpluginfailure=true",
    ];
    proxy.command.extend(arguments.map(Value::text));
}

fn add_role(http: &mut Http, role: &str) -> String {
    let middleware = json!({ "plugin": { "outage": { "role": role } } });
    http.add_middleware(format!("_outage_{role}"), middleware)
}

/// Adds [`MIDDLEWARE`], which has the proxy fetch the page from itself. So the plugin runs for the
/// agent's own routes only when the agent does not answer.
pub(super) fn add_routes(http: &mut Http, host: &Host) {
    http.add_service("_outage", &host.listen.to_string());
    // The agent itself gives neither status to a visitor.
    let errors = json!({ "status": ["502", "504"], "service": "_outage", "query": PATH });
    http.add_middleware(MIDDLEWARE.to_owned(), json!({ "errors": errors }));

    let mut route = Route::reserved(format!("Path(`{PATH}`)"), NOWHERE);
    (route.entry_points, route.priority) = (vec![PLAIN.to_owned()], PRIORITY);
    // A proxy that lacks the plugin must not hand this path to the agent, and so ask for it again.
    http.add_router("_outage_blank".to_owned(), route.clone());
    route.priority += 1;
    let page = add_role(http, "page");
    http.add_router("_outage".to_owned(), route.behind([page]));
}

/// The same as a forward-auth middleware, but with the page in place of its empty 500.
pub(super) fn around(http: &mut Http, forward_auth: &str) -> serde_json::Value {
    let [before, after] = ["before", "after"].map(|role| add_role(http, role));
    json!({ "chain": { "middlewares": [before, forward_auth, after] } })
}
