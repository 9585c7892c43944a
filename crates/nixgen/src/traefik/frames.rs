//! The headers that let the dashboard frame an app.
//!
//! Some apps need cross-origin isolation, which a frame has only if the dashboard has it too. An
//! isolated page, in turn, shows only frames with an embedder policy. That policy would keep an app
//! from framing other sites, such as a video player, so it is not imposed in a tab of its own.

use std::collections::BTreeMap;

use bloud_catalog::system::{App, Origin};
use serde_json::json;

use super::model::{Http, Route};

const EMBEDDER_POLICY: &str = "Cross-Origin-Embedder-Policy";
const RESOURCE_POLICY: &str = "Cross-Origin-Resource-Policy";

/// Frames, their workers, and what a service worker fetches for either.
const IS_FRAMED: &str = "HeaderRegexp(`Sec-Fetch-Dest`, `^(i?frame|embed|object|.*worker|empty)$`)";

/// More than the leads of all other special cases together.
const LEAD: u32 = 8;

/// The header cannot name another origin, so there it is removed. A frame on another site gets none
/// of Bloud's cookies.
pub(super) fn permission(app: &App) -> (&'static str, &'static str) {
    ("X-Frame-Options", if app.location.origin() == Origin::Shared { "SAMEORIGIN" } else { "" })
}

/// The middleware that sets an app's policies. It comes first, as redirects and refusals need them too.
pub(super) struct Frames(String);

impl Frames {
    pub(super) fn new(http: &mut Http, app: &App) -> Self {
        let mut headers = BTreeMap::from([(EMBEDDER_POLICY, "credentialless")]);
        if app.location.origin() != Origin::Shared {
            headers.insert(RESOURCE_POLICY, "same-site");
        }
        for (name, value) in &mut headers {
            let mut declared = app.metadata.routing.headers.iter();
            if let Some((_, own)) =
                declared.find(|(own, _)| own.as_str().eq_ignore_ascii_case(name))
            {
                *value = own.as_str();
            }
        }
        let middleware = json!({ "headers": { "customResponseHeaders": headers } });
        Self(http.add_middleware(format!("{}_framed", app.name), middleware))
    }

    /// Adds a route, and its twin for frames.
    pub(super) fn add(&self, http: &mut Http, name: &str, route: Route) {
        let framed = route.narrowed(IS_FRAMED, LEAD).behind([self.0.clone()]);
        http.add_router(format!("{name}_framed"), framed);
        http.add_router(name.to_owned(), route);
    }
}
