//! A generation in the form that a runtime puts on the machine.

use std::{
    collections::{BTreeMap, BTreeSet},
    sync::Arc,
};

use anyhow::Result;
use bloud_catalog::{
    AppName, Wanted,
    system::{App, SecretName, System},
};
use bloud_configurator::{ExposeSecret, SecretString};
use bloud_nixgen::Rendered;

use crate::{
    Live,
    secrets::{Secrets, form_of, used_by},
};

pub(crate) struct Deployment {
    pub(crate) wanted: Wanted,
    pub(crate) rendered: Rendered,
    pub(crate) live: Arc<Live>,
    lacking: BTreeSet<AppName>,
}

impl Deployment {
    /// Renders what is wanted, and makes the secrets that it needs and that have never existed.
    pub(crate) fn new(wanted: Wanted, secrets: &Secrets) -> Result<Self> {
        let system = System::resolve(&wanted)?;
        let mut values = BTreeMap::new();
        let lost = secrets.lost_of(system.secrets())?;
        for name in system.secrets() {
            let form = form_of(&system, &name);
            if form.value.is_some() || !lost.contains(&name) {
                values.insert(name.clone(), secrets.ensure_as(&name, &form)?);
            }
        }
        secrets.note_made(&system)?;
        let value = |name: &SecretName| {
            values.get(name).map(|value| value.expose_secret().to_owned()).unwrap_or_default()
        };
        let mut rendered = bloud_nixgen::render(&system, &value)?;
        let lacks = |app: &&App| used_by(&system, app).iter().any(|it| !values.contains_key(it));
        let lacking = system.apps.values().filter(|_| !lost.is_empty()).filter(lacks);
        let lacking: BTreeSet<_> = lacking.map(|app| app.name.clone()).collect();
        for (_, files) in rendered.apps.iter_mut().filter(|(app, _)| lacking.contains(*app)) {
            // Those on disk may have the last copy of what is lost.
            files.env.clear();
        }
        let live = Arc::new(Live { system, secrets: values });
        Ok(Self { wanted, rendered, live, lacking })
    }

    /// Whether one of an app's secrets is lost. Such an app is left as it is.
    pub(crate) fn lacks_secret(&self, app: &App) -> bool {
        self.lacking.contains(&app.name)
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
    let accounts = consumers.iter().filter_map(|consumer| consumer.account.as_ref());
    let (own, passwords) = (app.known_secrets(), accounts.map(|account| &account.password));
    let secrets: Vec<_> = own.iter().chain(passwords).filter_map(secret).collect();
    bloud_nixgen::digest(secrets.iter().map(ExposeSecret::expose_secret).chain([inputs.as_str()]))
}
