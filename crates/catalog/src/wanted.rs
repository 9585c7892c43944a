//! What the owner asked for, with every choice settled. A generation stores one of these.

use std::{
    collections::{BTreeMap, BTreeSet},
    sync::Arc,
};

use serde::{Deserialize, Serialize};

use crate::{AppName, Binding, CatalogSource, Host, Key, Line, ProgramDigest, metadata::Metadata};

/// The apps that should be on a host. It needs no catalog: each app's definition is pinned in it.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Wanted {
    /// The host's settings.
    pub host: Host,
    /// The installed apps.
    pub apps: BTreeMap<AppName, Installed>,
    /// The ports on which the proxy listens for apps' own origins, spare ones included.
    #[serde(rename = "originPorts")]
    pub origin_ports: BTreeSet<u16>,
    /// The port of each app that has ever had one as its origin. Browsers go on holding an app's
    /// data and workers under that, so no other app gets it.
    #[serde(rename = "originOwners")]
    pub(crate) origin_owners: BTreeMap<AppName, u16>,
}

/// One installed app. After an uninstall it is kept as the record of the app's data.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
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
    /// The name that the owner gave it.
    pub(crate) display_name: Option<Line>,
    /// Whether it came from a catalog that is not trusted with the dashboard's origin.
    pub(crate) is_foreign: bool,
    /// The added catalog that it came from, if it came from one.
    pub source: Option<CatalogSource>,
    /// The configurator program that was installed with the definition.
    pub program: Option<ProgramDigest>,
    /// Whether the owner gave it an origin of its own.
    pub isolated: bool,
    /// The port that is its origin whenever it needs one.
    pub(crate) origin_port: Option<u16>,
}

impl Wanted {
    /// A host with no apps.
    pub fn new(host: Host) -> Self {
        Self { host, ..Self::default() }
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

    /// Whether the proxy, or an app that is not stopped, has this host port.
    pub fn listens_on(&self, port: u16) -> bool {
        let mut running = self.apps.values().filter(|app| !app.stopped);
        self.origin_ports.contains(&port)
            || running
                .any(|app| app.port.iter().chain(app.ports.values()).any(|held| *held == port))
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
    /// The name that people see: the owner's, or else the app's own.
    pub fn title(&self) -> &Line {
        self.display_name.as_ref().unwrap_or(&self.metadata.display_name)
    }

    /// Whether an app of the same name is also from the same place, and so has a claim to its data.
    pub(crate) fn is_same_app(&self, other: &Self) -> bool {
        let [ours, theirs] =
            [self, other].map(|app| app.source.as_ref().map(|source| &source.location));
        ours == theirs
    }

    /// Whether the owner has to be asked before it is given the data of `earlier`.
    pub(crate) fn may_be_stranger_to(&self, earlier: &Self) -> bool {
        !self.is_same_app(earlier) || self.metadata.may_be_other_than(&earlier.metadata)
    }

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
