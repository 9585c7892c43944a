//! What is wanted, worked out in full: containers, networks, addresses and values.
//!
//! A [`System`] names secrets but never holds one, so it is safe to print and to compare.

mod bindings;
mod containers;
mod files;
mod location;
mod scope;
mod sign_in;
mod value;
mod wiring;

use std::{
    collections::{BTreeMap, BTreeSet},
    sync::Arc,
};

pub(crate) use self::bindings::database_name;
use self::scope::Scope;
pub use self::{
    bindings::{Account, Binding, Consumer},
    containers::{Attachment, Container, Mount, Published},
    files::File,
    location::{Location, Origin, OriginReason},
    sign_in::{DIRECTORY_URL, SignIn},
    value::{SecretName, Value},
    wiring::{ApiObject, ApiPlace, FileEdits, Link, Setting, Wiring},
};
use crate::{AppName, Host, Key, Line, ProgramDigest, Wanted, graph, metadata::Metadata};

/// Every app on a host, resolved.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct System {
    /// The host's settings.
    pub host: Host,
    /// The apps by name.
    pub apps: BTreeMap<AppName, App>,
    /// The order in which they start, providers first.
    pub levels: Vec<Vec<AppName>>,
    /// The ports on which the proxy listens for apps' own origins, spare ones included.
    pub origin_ports: BTreeSet<u16>,
}

/// One app, resolved.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct App {
    /// Its name.
    pub name: AppName,
    /// Its definition.
    pub metadata: Arc<Metadata>,
    /// Whether it is from an added catalog.
    pub is_added: bool,
    /// Its configurator program.
    pub program: Option<ProgramDigest>,
    /// The name that people see.
    pub title: Line,
    /// Where browsers find it.
    pub location: Location,
    /// The values of `bootstrap.indexedDB`, filled in, by their place in its `entries`.
    pub bootstrap: Vec<Option<String>>,
    /// The body of `bootstrap.signIn`, filled in.
    pub sign_in_body: BTreeMap<String, String>,
    /// Whether the owner stopped it.
    pub stopped: bool,
    /// Its main port on the host.
    pub port: Option<u16>,
    /// The value of each option.
    pub options: BTreeMap<Key, String>,
    /// Its containers, the main one first. An app that only NixOS can run has none elsewhere.
    pub containers: Vec<Container>,
    /// The files that it starts with.
    pub files: Vec<File>,
    /// Its other ports on the host, by name.
    pub ports: BTreeMap<Key, u16>,
    /// How people sign in to it.
    pub sign_in: SignIn,
    /// Its providers.
    pub bindings: Vec<Binding>,
    /// What its `configure` asks for.
    pub wiring: Wiring,
    /// The apps that it provides for.
    pub consumers: Vec<Consumer>,
    /// The providers that it waits for: all but optional ones that also wait for it.
    pub starts_after: BTreeSet<AppName>,
}

/// Why what is wanted cannot be made into a system.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("{reason}")]
pub struct Unresolvable {
    app: AppName,
    reason: String,
}

impl Unresolvable {
    /// The app at fault.
    pub(crate) fn app(&self) -> &AppName {
        &self.app
    }
}

impl System {
    /// Works out everything that follows from `wanted`.
    pub fn resolve(wanted: &Wanted) -> Result<Self, Unresolvable> {
        let order =
            graph::order(wanted.apps.keys(), &wanted.edges()).map_err(|cycle| Unresolvable {
                app: cycle.first.clone(),
                reason: format!("required integrations form a cycle: {cycle}"),
            })?;

        let mut providers =
            wanted.apps.values().map(|app| &*app.metadata).filter(|app| app.provides.is_sign_in());
        let sign_in_provider = providers.next();
        if let Some((first, second)) = sign_in_provider.zip(providers.next()) {
            let reason = format!(
                "{} and {} both provide sign-in; a host has one provider",
                first.name, second.name
            );
            return Err(Unresolvable { app: second.name.clone(), reason });
        }

        let mut apps = BTreeMap::new();
        for (name, installed) in &wanted.apps {
            let blame = |reason| Unresolvable { app: name.clone(), reason };
            let bindings = bindings::resolve(wanted, installed).map_err(blame)?;
            let location = Location::of(&wanted.host, installed);
            let sign_in = SignIn::resolve(&wanted.host, installed, &location, sign_in_provider)
                .map_err(blame)?;
            let scope = Scope::new(&wanted.host, installed, &location, &bindings, &sign_in);
            let providers = bindings.iter().map(|binding| &binding.provider);
            let awaited = providers.filter(|provider| order.edges.contains(&(name, provider)));
            let app = App {
                name: name.clone(),
                metadata: installed.metadata.clone(),
                is_added: installed.source.is_some(),
                program: installed.program.clone(),
                stopped: installed.stopped,
                port: installed.port,
                options: installed.option_values(),
                containers: containers::resolve(&scope, &sign_in).map_err(blame)?,
                files: scope.files().map_err(blame)?,
                bootstrap: scope.bootstrap().map_err(blame)?,
                sign_in_body: scope.sign_in_body().map_err(blame)?,
                wiring: scope.wiring().map_err(blame)?,
                title: installed.title().clone(),
                location,
                consumers: Vec::new(),
                starts_after: awaited.cloned().collect(),
                bindings,
                ports: installed.ports.clone(),
                sign_in,
            };
            apps.insert(name.clone(), app);
        }
        for (provider, consumers) in bindings::consumers(apps.values()) {
            if let Some(provider) = apps.get_mut(&provider) {
                provider.consumers = consumers;
            }
        }

        let own = |level: Vec<&AppName>| level.into_iter().cloned().collect();
        let levels = order.levels.into_iter().map(own).collect();
        Ok(Self {
            host: wanted.host.clone(),
            apps,
            levels,
            origin_ports: wanted.origin_ports.clone(),
        })
    }

    /// The app that has taken over from the built-in sign-in provider, if one has.
    pub fn sign_in_provider(&self) -> Option<&App> {
        self.apps.values().find(|app| app.metadata.provides.is_sign_in())
    }

    /// Every secret that the system names.
    pub fn secrets(&self) -> BTreeSet<SecretName> {
        let dns = self.host.address.https.dns_secrets().map(|(_, secret)| secret);
        let own = dns.chain([SecretName::proxy_token()]);
        self.apps.values().flat_map(App::secrets).chain(own).collect()
    }
}

impl App {
    /// Whether it takes itself to be at `/` while it is below a prefix, on the dashboard's origin.
    pub fn needs_worker(&self) -> bool {
        self.metadata.has_page() && self.location.needs_worker(&self.metadata)
    }

    /// The container that serves the app's port.
    pub fn main(&self) -> Option<&Container> {
        self.containers.first()
    }

    /// The unit of the main container, which stands for the whole app.
    pub fn unit(&self) -> String {
        unit_name(self.name.as_str())
    }

    /// The container through which it reaches the sign-in provider, if it needs one.
    pub fn relay(&self) -> Option<&Container> {
        let name = sign_in::relay_name(&self.name);
        self.containers.iter().find(|container| container.name == name)
    }

    /// The origin at which its containers reach their relay for sign-in.
    pub fn relay_origin(&self) -> String {
        sign_in::relay_origin(&self.ports)
    }

    /// The providers that it cannot run without.
    pub fn hard_providers(&self) -> impl Iterator<Item = &AppName> {
        self.bindings.iter().filter(|binding| binding.hard).map(|binding| &binding.provider)
    }

    /// Every secret that the app itself owns.
    pub(crate) fn secrets(&self) -> BTreeSet<SecretName> {
        let declared =
            self.metadata.secrets.keys().map(|key| SecretName::declared(&self.name, key));
        let accounts = self.bindings.iter().filter_map(|binding| binding.account.as_ref());
        let passwords = accounts.map(|account| &account.password).chain(self.sign_in.secret());
        declared.chain(passwords.cloned()).collect()
    }

    /// Every secret that its configuration may use: its own, and its providers' API keys.
    pub fn known_secrets(&self) -> BTreeSet<SecretName> {
        let keys = self.bindings.iter().filter_map(|binding| binding.api_key.clone());
        self.secrets().into_iter().chain(keys).collect()
    }

    /// The networks that its containers start on.
    pub fn networks(&self) -> BTreeSet<&str> {
        let attachments = self.containers.iter().flat_map(|container| &container.networks);
        attachments.map(|attachment| attachment.network.as_str()).collect()
    }
}

/// The unit that runs the container of that name. An app's main container has the app's name.
pub fn unit_name(container: &str) -> String {
    format!("podman-{container}.service")
}
