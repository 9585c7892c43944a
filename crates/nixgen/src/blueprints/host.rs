//! What Bloud itself needs of Authentik: its own client, and the two outposts.

use bloud_catalog::{
    Host,
    system::{App, SecretName, SignIn},
};
use serde_json::{Value, json};

use super::{
    Secrets,
    app::application_of,
    document::{Blueprint, Entry, find},
    providers::Client,
};

/// Bloud's own client id.
const CLIENT_ID: &str = "bloud";

const DASHBOARD: &str = "bloud_dashboard";
const GATE: &str = "bloud_gate";
const NOBODY: &str = "bloud_nobody";

pub(super) fn blueprint(host: &Host, authentik: &App, apps: &[&App], secret: Secrets) -> Blueprint {
    let declared = |name: &str| {
        let key = authentik.metadata.secrets.keys().find(|key| key.as_str() == name)?;
        Some(secret(&SecretName::declared(&authentik.name, key)))
    };
    let mut blueprint = Blueprint::default();
    if let Some(secret) = declared("dashboardSecret") {
        blueprint.dashboard(host, secret);
    }
    let public_url = format!("{}/", authentik.location.url());
    // The embedded outpost will not do: with a web path set, the server routes no request to it.
    if let Some(token) = declared("proxyToken") {
        let gate = blueprint.gate(host);
        blueprint.outpost("proxy", &[gate], &public_url, &token);
    }
    if let Some(token) = declared("ldapToken") {
        let directories = blueprint.directories(apps);
        blueprint.outpost("ldap", &directories, &public_url, &token);
    }
    blueprint
}

impl Blueprint {
    fn dashboard(&mut self, host: &Host, secret: String) {
        let redirect_uris = &[format!("{}/auth/callback", host.url)];
        let client = Client { id: CLIENT_ID, secret, redirect_uris };
        let provider = self.oidc_provider(DASHBOARD, &client);
        let url = format!("{}/", host.url);
        let attrs = json!({ "name": "Bloud", "provider": provider, "meta_launch_url": url });
        self.add(application_of(DASHBOARD).with(attrs));
        self.leave_flow(&url);
    }

    /// The outpost tells providers apart by host alone, so the apps have to share one.
    fn gate(&mut self, host: &Host) -> Value {
        let provider = self.proxy_provider(GATE, &host.url.to_string());
        // Servers before 2026.5 ignore `meta_hide`.
        let attrs = json!({ "name": "Bloud apps", "provider": provider, "meta_hide": true });
        self.add(application_of(GATE).with(attrs));
        provider
    }

    /// An outpost's providers can only be given all at once, so those of the apps are repeated.
    fn directories(&mut self, apps: &[&App]) -> Vec<Value> {
        // An outpost cannot be without a provider. This one lets nobody in.
        let spare = self.ldap_provider(NOBODY, "dc=nobody,dc=invalid");
        let spare = self.define(NOBODY, spare);
        let attrs = json!({ "name": "Bloud's idle directory", "provider": spare });
        let application = self.define("application", application_of(NOBODY).with(attrs));
        self.restrict(NOBODY, &application);

        let mut providers = vec![spare];
        for app in apps {
            if let SignIn::Ldap { base_dn, .. } = &app.sign_in {
                let provider = self.ldap_provider(app.name.as_str(), base_dn);
                providers.push(self.define(&format!("ldap-{}", app.name), provider));
            }
        }
        providers
    }

    fn outpost(&mut self, kind: &str, providers: &[Value], public_url: &str, token: &str) {
        let name = format!("bloud_{kind}");
        let config = json!({ "authentik_host": public_url });
        let attrs = json!({ "type": kind, "providers": providers, "config": config });
        self.add(Entry::new("authentik_outposts.outpost", json!({ "name": name })).with(attrs));

        // Authentik has just made the outpost an account, with a username that cannot be foreseen.
        // Anyone can take its display name, but nobody its type.
        let title = format!("Outpost {name} Service-Account");
        let account = [["name", &title], ["type", "internal_service_account"]];
        let user = find("authentik_core.user", &account);
        let attrs = json!({ "user": user, "intent": "api", "expiring": false, "key": token });
        self.add(Entry::new("authentik_core.token", json!({ "identifier": name })).with(attrs));
    }
}
