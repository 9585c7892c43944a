//! Containers with every template, path, port and network filled in.

use std::{
    collections::{BTreeMap, BTreeSet},
    path::Path,
};

use super::{Scope, SecretName, SignIn, Value, unit_name};
use crate::{
    AppName, EnvName, Installed, Key,
    metadata::{
        self, ContainerPath, Device, Image, Network, Preparation, Protocol, Resources, Source,
        Template, User, UserNamespace,
        template::{Field, Reference},
    },
};

/// One container, ready to run.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Container {
    /// Its name: the app's for the main one, `<app>_<key>` for the others.
    pub name: String,
    /// Its entry in `containers`, if it has one.
    pub key: Option<AppName>,
    /// Its image.
    pub image: Image,
    /// Arguments for the entry point.
    pub command: Vec<Value>,
    /// Its entry point, if not the image's.
    pub entrypoint: Option<Vec<Value>>,
    /// The command that tells whether it is up. It may be empty.
    pub health_command: Vec<Value>,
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
    /// Whether it starts after the main container, for whatever reason.
    pub follows_main: bool,
    /// The user that it starts as, if not the image's.
    pub user: Option<User>,
    /// Its user mapping.
    pub userns: UserNamespace,
    /// Its limits.
    pub resources: Resources,
    /// The names of the app's containers that start before it.
    pub after: Vec<String>,
    /// Its definition, for the keys that have nothing to fill in.
    pub declared: metadata::Container,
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
    /// What is done to it before its first use.
    pub preparation: Preparation,
}

impl Mount {
    /// A path in a folder of Bloud's, which no container has to see.
    pub fn inside(folder: &str, path: &str) -> Self {
        Self {
            source: if path.is_empty() { folder.to_owned() } else { format!("{folder}/{path}") },
            within: Some(folder.to_owned()),
            target: String::new(),
            read_only: false,
            preparation: Preparation::None,
        }
    }
}

/// A container's port on the host.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Published {
    /// The host's number.
    pub host: u16,
    /// The container's number.
    pub container: u16,
    /// How many further ports follow those two.
    pub span: u16,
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
    /// Mounts in an app's `folder` for those of its image's volumes that it has nothing else at.
    /// PostgreSQL's `PGDATA` counts as one, if it has been moved out of all of them.
    pub fn mounts_for(&self, folder: &str, volumes: &[ContainerPath]) -> Vec<Mount> {
        let tmpfs = self.declared.tmpfs.iter().filter_map(|it| it.as_str().split(':').next());
        let taken = self.mounts.iter().map(|mount| mount.target.as_str()).chain(tmpfs);
        let mut taken: BTreeSet<_> = taken.map(Path::new).collect();
        let mut bare: Vec<_> =
            volumes.iter().filter(|it| taken.insert(Path::new(it.as_str()))).collect();
        let cluster = self.environment.get("PGDATA").and_then(|path| path.plain()?.parse().ok());
        bare.extend(cluster.iter().filter(|path: &&ContainerPath| {
            Path::new(path.as_str()).ancestors().all(|above| !taken.contains(above))
        }));
        let key = self.key.as_ref().map_or("main", AppName::as_str);
        bare.into_iter()
            .map(|target| Mount {
                target: target.to_string(),
                preparation: Preparation::Copy,
                ..Mount::inside(folder, &Source::anonymous_path(key, target.as_str()))
            })
            .collect()
    }

    /// The unit that runs it.
    pub fn unit(&self) -> String {
        unit_name(&self.name)
    }
}

pub(super) fn resolve(scope: &Scope<'_>, sign_in: &SignIn) -> Result<Vec<Container>, String> {
    let Scope { host, installed, app, .. } = *scope;
    let metadata = &installed.metadata;
    let of_module = || host.is_nixos.then(|| module_container(metadata)).flatten();
    let Some(mut main) = metadata.main_container().or_else(of_module) else {
        return Ok(Vec::new());
    };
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
        main.ports.splice(..0, web_port(installed));
    }
    let followers = metadata.followers().into_iter().map(|key| scope.sidecar_name(key));
    let followers: BTreeSet<_> = followers.collect();
    for other in &mut others {
        other.follows_main = followers.contains(&other.name);
    }
    main.after =
        others.iter().filter(|one| !one.follows_main).map(|one| one.name.clone()).collect();
    Ok(std::iter::once(main).chain(others).collect())
}

/// A module replaces the command that runs the container. It keeps the rest: the hooks, the
/// networks, and the variables for the database and for sign-in.
fn module_container(metadata: &metadata::Metadata) -> Option<metadata::Container> {
    metadata::Metadata { image: Some(Image::of_module()), ..metadata.clone() }.main_container()
}

impl Scope<'_> {
    fn sidecar_name(&self, key: &AppName) -> String {
        let is_main = self.installed.metadata.main_key() == Some(key);
        if is_main { self.app.to_string() } else { format!("{}_{key}", self.app) }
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
        let health = spec.health_check.as_ref().map(|check| check.command.as_slice());
        let is_main = name == self.app.as_str();
        let ports =
            extra_ports(
                self.installed,
                |owner| if owner.is_some() { owner == key } else { is_main },
            );
        let (networks, userns) = match spec.network {
            Network::Private => (self.networks(key), UserNamespace::KeepId),
            Network::Host | Network::Main => (Vec::new(), UserNamespace::Root),
        };
        Ok(Container {
            name,
            key: key.cloned(),
            image: spec.image.clone(),
            command: self.words(&spec.command)?,
            entrypoint: spec.entrypoint.as_deref().map(|words| self.words(words)).transpose()?,
            health_command: self.words(health.unwrap_or_default())?,
            environment,
            mounts: self.mounts(spec),
            devices: spec.devices.clone(),
            ports: if networks.is_empty() { Vec::new() } else { ports },
            networks,
            joins_main: spec.network == Network::Main,
            follows_main: false,
            user: spec.user.clone(),
            userns: spec.userns.unwrap_or(userns),
            resources: spec.resources,
            after: spec.depends_on.iter().map(|key| self.sidecar_name(key)).collect(),
            declared: spec.clone(),
        })
    }

    fn words(&self, templates: &[Template]) -> Result<Vec<Value>, String> {
        let declared = &self.installed.metadata.secrets;
        let may_show = |name: &SecretName| {
            name.app() == self.app && declared.get(name.name()).is_some_and(|one| one.in_commands)
        };
        let mut words = Vec::new();
        for template in templates {
            let Some(word) = self.fill(template)? else { continue };
            if !word.secrets().all(may_show) {
                return Err(format!("{}'s `command` would show a secret to other users", self.app));
            }
            words.push(word);
        }
        Ok(words)
    }

    fn networks(&self, alias: Option<&AppName>) -> Vec<Attachment> {
        let own = Attachment { network: format!("bloud-{}", self.app), alias: alias.cloned() };
        let links: BTreeSet<_> = self.bindings.iter().filter_map(|b| b.link.clone()).collect();
        let links = links.into_iter().map(|network| Attachment { network, alias: None });
        std::iter::once(own).chain(links).collect()
    }

    fn mounts(&self, spec: &metadata::Container) -> Vec<Mount> {
        let mount = |source: &Source, target: &str, read_only, preparation| {
            let place = match self.installed.metadata.place_of(source) {
                Source::Own(path) => {
                    Mount { preparation, ..Mount::inside(&self.host.app_dir(self.app), &path) }
                }
                Source::Shared(path) => Mount::inside(&self.host.shared_dir(), &path),
                Source::Host(path) => Mount { within: None, ..Mount::inside(&path, "") },
            };
            Mount { target: target.to_owned(), read_only, ..place }
        };
        let data = spec.data_dir.value().map_or("/data", ContainerPath::as_str);
        let whole = || mount(&Source::Own(String::new()), data, false, Preparation::None);
        let volumes = spec.volumes.iter();
        let volumes =
            volumes.map(|v| mount(&v.source, v.target.as_str(), v.read_only, v.preparation));
        spec.data_dir.is_on().then(whole).into_iter().chain(volumes).collect()
    }
}

fn web_port(installed: &Installed) -> Option<Published> {
    let (host, container) = installed.port.zip(installed.metadata.listen_port())?;
    Some(Published { host, container, span: 0, protocol: Protocol::Tcp, public: false })
}

/// Those entries of `ports` whose `container` is wanted.
fn extra_ports(
    installed: &Installed,
    is_wanted: impl Fn(Option<&AppName>) -> bool,
) -> Vec<Published> {
    let extras = installed.metadata.ports.iter();
    let extras = extras.filter(|(_, extra)| is_wanted(extra.container.as_ref()));
    let extras = extras.filter_map(|(key, extra)| {
        let host = *installed.ports.get(key)?;
        let container =
            if extra.mirror { host } else { extra.container_port.unwrap_or(extra.port).get() };
        let (protocol, public) = (extra.protocol, extra.public);
        Some(Published { host, container, span: extra.span(), protocol, public })
    });
    extras.collect()
}
