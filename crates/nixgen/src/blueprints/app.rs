//! What Authentik holds for one app, and how it is taken away again.

use bloud_catalog::system::{App, SignIn};
use serde_json::{Value, json};

use super::{
    Secrets,
    document::{Blueprint, Entry},
    providers::{ACCESS_GROUP_PREFIX, Client, ldap_of, oidc_of},
};

const SEARCH: &str = "authentik_providers_ldap.search_full_directory";

pub(super) fn blueprint(app: &App, secret: Secrets) -> Blueprint {
    let name = app.name.as_str();
    let mut blueprint = Blueprint::default();
    let mut searcher = None;
    // An update can change the protocol, so what the other ones need is deleted.
    let mut unused = Vec::new();

    let provider = match &app.sign_in {
        SignIn::Oidc { secret: key, redirect_uris, .. } => {
            unused.extend(ldap_objects(name));
            blueprint.oidc_provider(name, &Client { id: name, secret: secret(key), redirect_uris })
        }
        SignIn::Ldap { base_dn, bind_password, .. } => {
            unused.push(oidc_of(name));
            let provider = blueprint.ldap_provider(name, base_dn);
            let role = blueprint.define("role", role_of(name));
            let password = secret(bind_password);
            let attrs = json!({ "name": name, "password": password, "roles": [role] });
            searcher = Some(blueprint.define("searcher", searcher_of(name).with(attrs)));
            blueprint.define("provider", provider.granting(SEARCH, &role))
        }
        // One provider guards the whole host. The application is a tile in Authentik's library.
        _ => {
            unused.extend(provider_objects(name));
            Value::Null
        }
    };

    let application = application_of(name).with(json!({
        "name": app.metadata.display_name.as_str(),
        "meta_description": app.metadata.description.as_str(),
        "meta_launch_url": format!("{}/", app.location.url()),
        "provider": provider,
        "policy_engine_mode": "any",
    }));
    let application = blueprint.define("application", application);
    blueprint.restrict(name, &application);
    if let Some(user) = searcher {
        blueprint.add(binding(&application, 1).with(json!({ "user": user })));
    }
    blueprint.delete(unused);
    blueprint
}

/// The application goes first, and takes its bindings with it.
pub(super) fn removal(name: &str) -> Blueprint {
    let mut blueprint = Blueprint::default();
    let all = [application_of(name), group_of(name)].into_iter().chain(provider_objects(name));
    blueprint.delete(all);
    blueprint
}

impl Blueprint {
    /// Opens an application to its own group alone. The agent fills that over the API.
    pub(super) fn restrict(&mut self, slug: &str, application: &Value) {
        let group = self.define("group", group_of(slug));
        self.add(binding(application, 0).with(json!({ "group": group })));
    }
}

pub(super) fn application_of(slug: &str) -> Entry {
    Entry::new("authentik_core.application", json!({ "slug": slug }))
}

fn binding(application: &Value, order: u8) -> Entry {
    Entry::new("authentik_policies.policybinding", json!({ "target": application, "order": order }))
}

fn group_of(slug: &str) -> Entry {
    Entry::new("authentik_core.group", json!({ "name": format!("{ACCESS_GROUP_PREFIX}{slug}") }))
}

fn role_of(name: &str) -> Entry {
    Entry::new("authentik_rbac.role", json!({ "name": format!("bloud-search-{name}") }))
}

/// The account that an app binds as. With its type and path it cannot be mistaken for a person's.
fn searcher_of(name: &str) -> Entry {
    let username = format!("bloud-{name}");
    let account = json!({ "username": username, "type": "service_account", "path": "bloud/apps" });
    Entry::new("authentik_core.user", account)
}

fn ldap_objects(name: &str) -> [Entry; 3] {
    [ldap_of(name), searcher_of(name), role_of(name)]
}

fn provider_objects(name: &str) -> impl Iterator<Item = Entry> {
    std::iter::once(oidc_of(name)).chain(ldap_objects(name))
}
