//! What the owner asked for, with every choice settled. A generation stores one of these.

use std::{
    collections::{BTreeMap, BTreeSet},
    sync::Arc,
};

use serde::{Deserialize, Serialize};

use crate::{AppName, Binding, Host, Key, metadata::Metadata};

/// The apps that should be on a host. It needs no catalog: each app's definition is pinned in it.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Wanted {
    /// The host's settings.
    pub host: Host,
    /// The installed apps.
    pub apps: BTreeMap<AppName, Installed>,
}

/// One installed app. After an uninstall it is kept as the record of the app's data.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Installed {
    /// The definition that was installed.
    pub metadata: Arc<Metadata>,
    /// A small number that no other app with data has, for providers that number their databases.
    pub number: u32,
    /// Whether the owner stopped it.
    pub stopped: bool,
    /// The host port that it was given for `port`.
    pub port: Option<u16>,
    /// The host ports that it was given for `ports`.
    pub ports: BTreeMap<Key, u16>,
    /// The options that the owner set.
    pub options: BTreeMap<Key, String>,
    /// The providers of each bound integration.
    pub providers: BTreeMap<Key, BTreeSet<AppName>>,
}

impl Wanted {
    /// A host with no apps.
    pub fn new(host: Host) -> Self {
        Self { host, apps: BTreeMap::new() }
    }

    /// Every binding, in order.
    pub fn bindings(&self) -> BTreeSet<Binding> {
        let mut bindings = BTreeSet::new();
        for (app, installed) in &self.apps {
            for (key, providers) in &installed.providers {
                let bind = |to: &AppName| Binding::new(app.clone(), key.clone(), to.clone());
                bindings.extend(providers.iter().map(bind));
            }
        }
        bindings
    }

    /// Whether an app that is not stopped has this host port.
    pub fn listens_on(&self, port: u16) -> bool {
        let mut running = self.apps.values().filter(|app| !app.stopped);
        running.any(|app| app.port.iter().chain(app.ports.values()).any(|held| *held == port))
    }

    /// Each consumer with each of its providers, and whether it cannot run without that one.
    pub(crate) fn edges(&self) -> Vec<(&AppName, &AppName, bool)> {
        let mut edges = Vec::new();
        for (app, installed) in &self.apps {
            for (key, providers) in &installed.providers {
                let hard = installed.is_hard(key);
                edges.extend(providers.iter().map(|provider| (app, provider, hard)));
            }
        }
        edges
    }
}

impl Installed {
    /// Whether an integration is required and has no second provider to fall back on.
    pub(crate) fn is_hard(&self, key: &Key) -> bool {
        let declared = self.metadata.integrations.get(key);
        declared.map_or_else(|| *key == Key::database(), |integration| integration.required)
            && self.providers.get(key).is_some_and(|providers| providers.len() == 1)
    }

    /// Every option's value: the owner's, or else the default.
    pub fn option_values(&self) -> BTreeMap<Key, String> {
        let mut values = BTreeMap::new();
        for (key, option) in &self.metadata.options {
            let default =
                || option.accept(&option.default).unwrap_or_else(|_| option.default.clone());
            values.insert(key.clone(), self.options.get(key).cloned().unwrap_or_else(default));
        }
        values
    }
}
