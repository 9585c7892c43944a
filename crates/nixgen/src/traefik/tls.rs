//! HTTPS at the proxy.

use bloud_catalog::Host;
use serde_json::json;

use super::{
    entry_points::PLAIN,
    model::{Http, NOWHERE, Route},
};

/// Above every route of every origin.
const REDIRECT_PRIORITY: u32 = 400_000;

/// The settings of each entry point but the plain one.
pub(super) fn settings(host: &Host) -> Vec<String> {
    host.address.https.is_on().then(|| "http.tls=true".to_owned()).into_iter().collect()
}

/// Sends those who come by name to HTTPS. No certificate holds an IP address.
pub(super) fn add_routes(http: &mut Http, host: &Host) {
    if !host.address.https.is_on() {
        return;
    }
    let name = host.address.name.as_str().replace('.', r"\.");
    let redirect =
        json!({ "redirectScheme": { "scheme": "https", "port": host.url.port().to_string() } });
    let redirect = http.add_middleware("_https".to_owned(), redirect);
    let route = Route::reserved(format!(r"HostRegexp(`^(.+\.)?{name}$`)"), NOWHERE);
    let route =
        Route { entry_points: vec![PLAIN.to_owned()], priority: REDIRECT_PRIORITY, ..route };
    http.add_router("_https".to_owned(), route.behind([redirect]));
}
