//! Tells sign-in which apps there are, and which provider is in use.

use std::sync::Arc;

use anyhow::{Context, Result};
use bloud_authentik::{Authentik, Settings};
use bloud_catalog::system::{App, Origin, SecretName, SignIn};
use bloud_identity::{Application, Protocol, Upstream, Wiring};
use bloud_orchestrator::Live;
use secrecy::SecretString;

/// The provider's secret that is Bloud's own as its client.
const CLIENT_SECRET: &str = "dashboardSecret";

/// The provider's port for LDAP.
const DIRECTORY_PORT: &str = "ldap";

/// A provider that has taken over from the built-in one.
#[derive(Clone)]
pub(crate) struct External {
    pub(crate) authentik: Arc<Authentik>,
    /// Its ports on loopback.
    pub(crate) ports: (u16, Option<u16>),
    /// Its address for browsers.
    url: String,
}

/// [`External::of`] makes a new client exactly when the provider or its address changes.
impl PartialEq for External {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.authentik, &other.authentik)
    }
}

impl External {
    /// The provider of a system, if it has one. `known` is kept if it is that same one.
    pub(crate) fn of(live: &Live, known: Option<Self>) -> Result<Option<Self>> {
        let Some(app) = live.system().sign_in_provider() else { return Ok(None) };
        let port = app.port.context("it has no port")?;
        let ports = (port, app.ports.get(DIRECTORY_PORT).copied());
        let url = app.location.url();
        if let Some(known) = known.filter(|known| known.ports == ports && known.url == url) {
            return Ok(Some(known));
        }
        let host = &live.system().host;
        let token = app.metadata.provides.api_key.as_ref().context("it has no API key")?;
        let authentik = Authentik::new(Settings {
            local_url: format!("http://127.0.0.1:{port}{}", app.location.path()),
            public_url: url.clone(),
            host_url: host.url.to_string(),
            api_token: secret(live, &SecretName::declared(&app.name, token))?,
            client_secret: secret(live, &SecretName::declared(&app.name, &CLIENT_SECRET.parse()?))?,
        })?;
        Ok(Some(Self { authentik: Arc::new(authentik), ports, url }))
    }
}

pub(crate) fn wiring(live: &Live, external: Option<&External>) -> Result<Wiring> {
    let mut wiring = Wiring::default();
    wiring.upstream = external.map(|external| external.authentik.clone() as Arc<dyn Upstream>);
    let apps = live.system().apps.values();
    for app in apps.filter(|app| app.metadata.has_page()) {
        wiring.applications.insert(app.name.to_string(), application(live, app)?);
    }
    Ok(wiring)
}

fn application(live: &Live, app: &App) -> Result<Application> {
    let protocol = match app.sign_in.clone() {
        SignIn::Open => Protocol::Open,
        SignIn::ForwardAuth { api_paths } => Protocol::ForwardAuth { api_paths },
        SignIn::Oidc { secret: name, redirect_uris, .. } => {
            Protocol::Oidc { secret: secret(live, &name)?, redirect_uris }
        }
        SignIn::Ldap { base_dn, bind_dn, bind_password } => {
            Protocol::Ldap { base_dn, bind_dn, bind_password: secret(live, &bind_password)? }
        }
    };
    let mut application = Application::new(app.name.as_str(), app.location.url(), protocol);
    let is_own = app.location.origin() != Origin::Shared;
    application.own_origin = is_own.then(|| app.location.base().to_string());
    application.title = app.title.to_string();
    application.required_groups =
        app.metadata.required_groups.iter().map(ToString::to_string).collect();
    Ok(application)
}

fn secret(live: &Live, name: &SecretName) -> Result<SecretString> {
    live.secret(name).cloned().with_context(|| format!("there is no secret {name}"))
}
