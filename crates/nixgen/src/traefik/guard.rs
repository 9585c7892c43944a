//! What stands between a request and an app: sign-in, and the removal of Bloud's cookies.
//!
//! Only the agent can take one cookie out of a header, so every request that has one of ours goes
//! past it. The others reach an app that is not behind forward-auth even while the agent is down.

use bloud_catalog::{
    Host,
    system::{App, Origin, SignIn, System},
};
use serde_json::{Value, json};

use super::{
    AGENT,
    frames::Frames,
    model::{Http, Route, subtree},
    outage,
};

const HAS_OUR_COOKIE: &str = "HeaderRegexp(`Cookie`, `bloud_|authentik_proxy`)";

/// Every spelling that a framework may read as an identity header. Authentik's own are not among
/// them: no app is given those, and its pages send `X-authentik-CSRF` through here.
const IDENTITY_HEADERS: &str = "(?i)^(x[-_])?remote[-_]";

/// Where the outpost of an external provider answers: on its port `outpost`, or else its main one.
const OUTPOST: &str = "/outpost.goauthentik.io";

/// The most that the proxy reads of a refusal, which it passes on to the browser.
const MAX_ANSWER: u32 = 256 * 1024;

pub(super) struct Guard<'a> {
    app: &'a App,
    /// The middleware that asks the agent.
    verify: String,
    /// The middleware that asks an external provider.
    outpost: Option<String>,
    frames: &'a Frames,
}

/// Routes to an external provider's outpost, if an app needs it, and returns the middleware.
///
/// The outpost tells apps apart by host, and ours share one. So it only says that someone has
/// signed in, and the agent goes on deciding who may use which app.
pub(super) fn outpost(http: &mut Http, system: &System) -> Option<String> {
    let is_guarded = |app: &App| matches!(app.sign_in, SignIn::ForwardAuth { .. });
    let provider = system.sign_in_provider().filter(|_| system.apps.values().any(is_guarded))?;
    let own = provider.ports.iter().find(|(name, _)| name.as_str() == "outpost");
    let address = format!("127.0.0.1:{}", own.map(|(_, port)| *port).or(provider.port)?);
    http.add_service("_outpost", &address);
    http.add_router("_outpost".to_owned(), Route::reserved(subtree(OUTPOST), "_outpost"));
    let ask = forward_auth(&format!("{address}{OUTPOST}/auth/traefik"));
    Some(http.add_middleware("_outpost".to_owned(), json!({ "forwardAuth": ask })))
}

/// The identity headers, for apps whose requests do not all pass the agent.
pub(super) fn removed_headers(app: &App) -> &'static [(&'static str, &'static str)] {
    match app.sign_in {
        SignIn::ForwardAuth { .. } => &[],
        _ => &[
            ("X-Remote-User", ""),
            ("X-Remote-Name", ""),
            ("X-Remote-Email", ""),
            ("X-Remote-Groups", ""),
        ],
    }
}

fn forward_auth(address: &str) -> Value {
    json!({
        "address": format!("http://{address}"),
        "trustForwardHeader": false,
        "preserveLocationHeader": true,
        "maxResponseBodySize": MAX_ANSWER,
    })
}

impl<'a> Guard<'a> {
    pub(super) fn new(
        http: &mut Http,
        host: &Host,
        app: &'a App,
        outpost: Option<String>,
        frames: &'a Frames,
    ) -> Self {
        let mut ask = forward_auth(&format!("{}/auth/verify/{}", host.agent, app.name));
        // Traefik deletes these from the request, and puts in those that the agent answers with.
        let replaced = [
            ("authResponseHeaders", json!(["Cookie"])),
            ("authResponseHeadersRegex", json!(IDENTITY_HEADERS)),
        ];
        if let Some(settings) = ask.as_object_mut() {
            settings.extend(replaced.map(|(key, value)| (key.to_owned(), value)));
        }
        let ask = http.add_middleware(format!("{}_ask", app.name), json!({ "forwardAuth": ask }));
        let verify = outage::around(http, &ask);
        let verify = http.add_middleware(format!("{}_verify", app.name), verify);
        // The outpost knows only the host's own origin. Elsewhere the agent's session has to do,
        // which began at the same provider.
        let outpost = outpost.filter(|_| app.location.origin() == Origin::Shared);
        Self { app, verify, outpost, frames }
    }

    /// Adds the route to the app's own prefix, and the special cases within it.
    pub(super) fn add_main(&self, http: &mut Http, route: &Route) {
        let name = self.app.name.as_str();
        self.add(http, name, route);

        // The agent knows these paths too, and has the last word on what counts as one.
        if let SignIn::ForwardAuth { api_paths } = &self.app.sign_in
            && !api_paths.is_empty()
            && self.outpost.is_some()
        {
            let paths: Vec<_> = api_paths.iter().map(|path| subtree(path)).collect();
            let api = route.narrowed(&paths.join(" || "), 2).behind([self.verify.clone()]);
            self.frames.add(http, &format!("{name}_api"), api);
        }

        let sso = self.app.metadata.sso.as_ref();
        if let Some((page, path)) =
            sso.and_then(|sso| sso.login_page.as_ref().zip(sso.login_path.as_ref()))
        {
            // The app answers 200 there only to show its form. That answer is swapped for a redirect.
            let prefix = self.app.location.path();
            let skip = json!({ "errors": {
                "status": ["200"],
                "statusRewrites": { "200": 302 },
                "service": AGENT,
                "query": format!("/.bloud/continue?next={prefix}{path}"),
            }});
            let skip = http.add_middleware(format!("{name}_login"), skip);
            let is_visit = format!("Path(`{prefix}{page}`) && Method(`GET`) && !Query(`local`)");
            // The redirect is the agent's, so this route needs it with or without a cookie.
            let visit = route.narrowed(&is_visit, 4).behind([self.verify.clone(), skip]);
            let outpost = self.outpost.clone().filter(|_| self.is_forward_auth());
            self.frames.add(http, &format!("{name}_login"), visit.behind(outpost));
        }
    }

    fn is_forward_auth(&self) -> bool {
        matches!(self.app.sign_in, SignIn::ForwardAuth { .. })
    }

    pub(super) fn add(&self, http: &mut Http, name: &str, route: &Route) {
        let verify = [self.verify.clone()];
        if self.is_forward_auth() {
            let guarded = route.clone().behind(verify).behind(self.outpost.clone());
            return self.frames.add(http, name, guarded);
        }
        let with_cookie = route.narrowed(HAS_OUR_COOKIE, 1).behind(verify);
        self.frames.add(http, &format!("{name}_cookie"), with_cookie);
        self.frames.add(http, name, route.clone());
    }
}
