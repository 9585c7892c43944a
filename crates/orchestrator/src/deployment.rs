//! A generation in the form that a runtime puts on the machine.

use std::{collections::BTreeMap, sync::Arc};

use anyhow::Result;
use bloud_catalog::{
    Wanted,
    system::{App, SecretName, System},
};
use bloud_configurator::{ExposeSecret, SecretString};
use bloud_nixgen::Rendered;

use crate::{Live, secrets::Secrets};

pub(crate) struct Deployment {
    pub(crate) wanted: Wanted,
    pub(crate) rendered: Rendered,
    pub(crate) live: Arc<Live>,
}

impl Deployment {
    /// Renders what is wanted, and makes the secrets that it needs and that do not exist yet.
    pub(crate) fn new(wanted: Wanted, secrets: &Secrets) -> Result<Self> {
        let system = System::resolve(&wanted)?;
        let mut values = BTreeMap::new();
        for name in system.secrets() {
            let app = system.apps.get(name.app());
            let form = app.and_then(|app| app.metadata.secrets.get(name.name()));
            values.insert(
                name.clone(),
                secrets.ensure_as(&name, &form.cloned().unwrap_or_default())?,
            );
        }
        let value = |name: &SecretName| {
            values.get(name).map(|value| value.expose_secret().to_owned()).unwrap_or_default()
        };
        let rendered = bloud_nixgen::render(&system, &value)?;
        let live = Arc::new(Live { system, secrets: values });
        Ok(Self { wanted, rendered, live })
    }

    pub(crate) fn system(&self) -> &System {
        self.live.system()
    }

    /// What an app has to have been configured with.
    pub(crate) fn inputs(&self, app: &App) -> String {
        inputs(self.system(), app, |name| self.live.secret(name).cloned())
    }

    /// What an app's containers have to be running with.
    pub(crate) fn fingerprint(&self, app: &App) -> &str {
        self.rendered.apps.get(&app.name).map_or("", |files| &files.fingerprint)
    }
}

/// A short name for everything that an app's configurator is told.
pub(crate) fn inputs(
    system: &System,
    app: &App,
    secret: impl FnMut(&SecretName) -> Option<SecretString>,
) -> String {
    let App { port, options, bindings, consumers, sign_in, wiring, .. } = app;
    let provider_ports: Vec<_> = bindings
        .iter()
        .map(|binding| system.apps.get(&binding.provider).and_then(|app| app.port))
        .collect();
    let url = app.location.url();
    // A sign-in provider is also told how each app signs in, through its blueprints.
    let is_provider = system.sign_in_provider().is_some_and(|provider| provider.name == app.name);
    let clients = system.apps.values().filter(|_| is_provider);
    let clients: Vec<_> = clients.map(|client| (&client.name, &client.sign_in)).collect();
    // Stamps do not outlive a boot, and a mismatch only runs the hooks again: `Debug` is stable enough.
    let inputs = format!(
        "{:?}",
        (
            url,
            port,
            options,
            bindings,
            provider_ports,
            consumers,
            sign_in,
            clients,
            wiring,
            &app.program,
            &app.metadata.configure.folders
        )
    );
    let secrets: Vec<_> = app.known_secrets().iter().filter_map(secret).collect();
    bloud_nixgen::digest(secrets.iter().map(ExposeSecret::expose_secret).chain([inputs.as_str()]))
}
