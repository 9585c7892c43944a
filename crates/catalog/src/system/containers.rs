//! Containers with every template, path, port and network filled in.

use std::collections::{BTreeMap, BTreeSet};

use super::{Scope, SignIn, Value, unit_name};
use crate::{
    AppName, EnvName, Installed, Key,
    metadata::{
        self, ContainerPath, Device, Image, Network, Protocol, Resources, Source, Template, User,
        UserNamespace,
        template::{Field, Reference},
    },
};

/// One container, ready to run.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Container {
    /// Its name: the app's for the main one, `<app>_<key>` for the others.
    pub name: String,
    /// Its image.
    pub image: Image,
    /// Arguments for the entry point.
    pub command: Vec<String>,
    /// Its environment.
    pub environment: BTreeMap<EnvName, Value>,
    /// Its mounts.
    pub mounts: Vec<Mount>,
    /// The host's devices that it asks for.
    pub devices: Vec<Device>,
    /// Its ports on the host.
    pub ports: Vec<Published>,
    /// Its networks. With none, it uses the host's, or else the main container's.
    pub networks: Vec<Attachment>,
    /// Whether it shares the main container's network, and so starts after it.
    pub joins_main: bool,
    /// The user that it starts as, if not the image's.
    pub user: Option<User>,
    /// Its user mapping.
    pub userns: UserNamespace,
    /// Its limits.
    pub resources: Resources,
    /// The names of the app's containers that start before it.
    pub after: Vec<String>,
}

/// A folder or file of the host in a container.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Mount {
    /// The path on the host.
    pub source: String,
    /// The folder of Bloud's that `source` must stay in, or none for a path that is the owner's.
    pub within: Option<String>,
    /// The path in the container.
    pub target: String,
    /// Whether the container may only read it.
    pub read_only: bool,
}

/// A container's port on the host.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Published {
    /// The host's number.
    pub host: u16,
    /// The container's number.
    pub container: u16,
    /// What travels over it.
    pub protocol: Protocol,
    /// Whether other machines can reach it.
    pub public: bool,
}

/// A container's place on one network.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Attachment {
    /// The network.
    pub network: String,
    /// A second name for the container there.
    pub alias: Option<AppName>,
}

impl Container {
    /// The unit that runs it.
    pub fn unit(&self) -> String {
        unit_name(&self.name)
    }
}

pub(super) fn resolve(scope: &Scope<'_>, sign_in: &SignIn) -> Result<Vec<Container>, String> {
    let Scope { host, installed, app, .. } = *scope;
    let metadata = &installed.metadata;
    let Some(mut main) = metadata.main_container() else { return Ok(Vec::new()) };
    scope.offer_database_url(&mut main);

    let mut main = scope.container(app.to_string(), metadata.main_key(), &main)?;
    for (variable, value) in sign_in.environment(metadata) {
        main.environment.entry(variable).or_insert(value);
    }
    for (variable, secret) in
        host.address.https.dns_secrets().filter(|_| metadata.provides.is_proxy())
    {
        main.environment.insert(variable.clone(), Value::secret(secret));
    }
    let mut others = Vec::new();
    for (key, sidecar) in metadata.sidecars() {
        others.push(scope.container(scope.sidecar_name(key), Some(key), sidecar)?);
    }
    let own = main.networks.first().map(|own| own.network.as_str());
    others.extend(sign_in.relay(host, installed, own));
    if own.is_some() {
        main.ports = published(installed);
    }
    main.after = others.iter().filter(|one| !one.joins_main).map(|one| one.name.clone()).collect();
    Ok(std::iter::once(main).chain(others).collect())
}

impl Scope<'_> {
    fn sidecar_name(&self, key: &AppName) -> String {
        format!("{}_{key}", self.app)
    }

    /// Sets `DATABASE_URL` for an app that has a database and does not say where it wants it.
    fn offer_database_url(&self, main: &mut metadata::Container) {
        let key = Key::database();
        let has_one = self.bindings.iter().any(|b| b.integration == key && b.account.is_some());
        let reads_it = |r: &Reference| matches!(r, Reference::Integration(used, _) if *used == key);
        if has_one && !main.environment.values().flat_map(Template::references).any(reads_it) {
            let url = || Template::of_integration(key, Field::Url);
            main.environment.entry(EnvName::database_url()).or_insert_with(url);
        }
    }

    fn container(
        &self,
        name: String,
        key: Option<&AppName>,
        spec: &metadata::Container,
    ) -> Result<Container, String> {
        let mut environment = BTreeMap::new();
        for (variable, template) in &spec.environment {
            environment.extend(self.fill(template)?.map(|value| (variable.clone(), value)));
        }
        let mut command = Vec::new();
        for template in &spec.command {
            let Some(argument) = self.fill(template)? else { continue };
            let exposed = || format!("{}'s `command` would show a secret to other users", self.app);
            command.push(argument.plain().ok_or_else(exposed)?);
        }
        let (networks, userns) = match spec.network {
            Network::Private => (self.networks(key), UserNamespace::KeepId),
            Network::Host | Network::Main => (Vec::new(), UserNamespace::Root),
        };
        Ok(Container {
            name,
            image: spec.image.clone(),
            command,
            environment,
            mounts: self.mounts(spec),
            devices: spec.devices.clone(),
            ports: Vec::new(),
            networks,
            joins_main: spec.network == Network::Main,
            user: spec.user.clone(),
            userns: spec.userns.unwrap_or(userns),
            resources: spec.resources,
            after: spec.depends_on.iter().map(|key| self.sidecar_name(key)).collect(),
        })
    }

    fn networks(&self, alias: Option<&AppName>) -> Vec<Attachment> {
        let own = Attachment { network: format!("bloud-{}", self.app), alias: alias.cloned() };
        let links: BTreeSet<_> = self.bindings.iter().filter_map(|b| b.link.clone()).collect();
        let links = links.into_iter().map(|network| Attachment { network, alias: None });
        std::iter::once(own).chain(links).collect()
    }

    fn mounts(&self, spec: &metadata::Container) -> Vec<Mount> {
        let mount = |source: &Source, target: &str, read_only| {
            let (within, path) = match source {
                Source::Own(path) => (Some(self.host.app_dir(self.app)), path),
                Source::Shared(path) => (Some(self.host.shared_dir()), path),
                Source::Host(path) => (None, path),
            };
            let source = match &within {
                Some(folder) if path.is_empty() => folder.clone(),
                Some(folder) => format!("{folder}/{path}"),
                None => path.clone(),
            };
            Mount { source, within, target: target.to_owned(), read_only }
        };
        let data = spec.data_dir.value().map_or("/data", ContainerPath::as_str);
        let data = spec.data_dir.is_on().then(|| mount(&Source::Own(String::new()), data, false));
        let volumes = spec.volumes.iter().map(|v| mount(&v.source, v.target.as_str(), v.read_only));
        data.into_iter().chain(volumes).collect()
    }
}

fn published(installed: &Installed) -> Vec<Published> {
    let metadata = &installed.metadata;
    let main = installed.port.zip(metadata.listen_port());
    let main = main.map(|(host, container)| Published {
        host,
        container,
        protocol: Protocol::Tcp,
        public: false,
    });
    let extras = metadata.ports.iter().filter_map(|(key, extra)| {
        let host = *installed.ports.get(key)?;
        let container =
            if extra.mirror { host } else { extra.container_port.unwrap_or(extra.port).get() };
        Some(Published { host, container, protocol: extra.protocol, public: extra.public })
    });
    main.into_iter().chain(extras).collect()
}
