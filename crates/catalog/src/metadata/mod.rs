//! The types of `metadata.yaml`. Their doc comments become the JSON Schema's descriptions.

mod bootstrap;
mod configure;
mod container;
mod data;
mod device;
mod image;
mod integration;
mod listing;
mod options;
mod process;
mod program;
mod resources;
mod rule;
mod sso;
mod starter;
pub(crate) mod template;
mod toggle;
mod upkeep;
mod volume;
mod web;

use std::{
    collections::{BTreeMap, BTreeSet},
    num::NonZeroU16,
};

use petgraph::{graphmap::DiGraphMap, visit::Dfs};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use uuid::Uuid;

pub use self::{
    bootstrap::{Bootstrap, IndexedDb, IndexedDbEntry, SignInRequest, StoredSession},
    configure::{Configure, FileFormat, FilePath, Folder, KeyPath, UpdateMethod},
    container::{Container, ExtraPort, Network, Protocol, User, UserNamespace},
    data::{Data, Fields},
    device::{Device, DevicePath},
    image::Image,
    integration::{Contract, DatabaseName, ExtensionName, Integration, Provides},
    listing::{Category, Hub, Lifecycle, LifecycleStatus},
    options::{AppOption, OptionType, Secret, SecretEncoding},
    process::{Capability, NetworkName, Readiness, Signal, Sysctl, Tmpfs},
    program::{ConfiguratorProgram, ProgramName},
    resources::{Cpu, Memory, Resources},
    rule::Rule,
    sso::{RoutePath, Sso, SsoStrategy},
    starter::FileMode,
    template::Template,
    toggle::Toggle,
    upkeep::{BackupRules, DataFormat, FolderName, Tag, UpdateRules},
    volume::{ContainerPath, Preparation, Source, Volume},
    web::{AbsolutePath, HeaderName, HeaderValue, HealthCheck, Routing, UrlPath},
};
pub(crate) use self::{
    configure::{ApiResource, ConfigFile},
    starter::StarterFile,
    web::OriginNeed,
};
use crate::{
    HostPath,
    text::{AppName, EnvName, Key, Line},
};

/// The newest layout of `metadata.yaml` that this version reads.
pub(crate) const SCHEMA_VERSION: u32 = 1;

/// Everything that an app declares about itself.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
#[schemars(title = "Bloud app")]
#[non_exhaustive]
pub struct Metadata {
    /// The layout of this file. Only 1 exists.
    #[serde(default = "schema_version")]
    #[schemars(range(min = 1, max = 1))]
    pub(crate) schema_version: u32,
    /// A UUID that stays the same if the app is renamed.
    #[schemars(with = "Option<String>")]
    pub id: Option<Uuid>,
    /// The app's name, which is also that of its folder: up to 40 of `a-z`, digits and single
    /// hyphens.
    pub name: AppName,
    /// The name that people see, of up to 200 characters.
    pub display_name: Line,
    /// What the app does, in a sentence.
    pub description: String,
    /// Where the catalog lists it.
    pub category: Category,
    /// A system app serves other apps: it is not listed, and gets no route.
    #[serde(default)]
    pub is_system: bool,
    /// The agent installs an essential app by itself, and refuses to stop or remove it.
    #[serde(default)]
    pub essential: bool,
    /// How well the app is looked after.
    #[serde(default)]
    pub lifecycle: Lifecycle,
    /// Where it stands in the catalog and on the home screen.
    #[serde(default)]
    pub hub: Hub,
    /// The groups whose members may use it, until an admin says otherwise. Empty means everyone.
    #[serde(default)]
    pub required_groups: Vec<Line>,

    /// The port that the app would like on the host's loopback, and that the proxy forwards to.
    /// If it is taken, the app gets another and keeps it.
    pub port: Option<NonZeroU16>,
    /// The port that the main container listens on. Defaults to `port`. Without `port`, only
    /// its consumers reach the app.
    pub container_port: Option<NonZeroU16>,
    /// Further ports, by name.
    #[serde(default)]
    pub ports: BTreeMap<Key, ExtraPort>,

    /// The main container's image, pinned to a release. Without a registry it is on `docker.io`.
    pub image: Option<Image>,
    /// Arguments for the image's entry point.
    #[serde(default)]
    pub command: Vec<Template>,
    /// The main container's environment.
    #[serde(default)]
    pub(crate) environment: BTreeMap<EnvName, Template>,
    /// Folders mounted into the main container, each `SOURCE:/target`, with optional flags after
    /// another colon: `ro`, `open` or `copy`.
    #[serde(default)]
    pub(crate) volumes: Vec<Volume>,
    /// Mounts the app's whole data folder: at `/data` if `true`, or at the given path.
    #[serde(default)]
    pub(crate) data_dir: Toggle<ContainerPath>,
    /// Devices of the host that the main container may use.
    #[serde(default)]
    pub(crate) devices: Vec<Device>,
    /// The main container's network. Defaults to `private`.
    pub(crate) network: Option<Network>,
    /// The user that the main container starts as: `name`, `1000` or `1000:1000`.
    pub(crate) user: Option<User>,
    /// Which user in the main container is the owner of the data folder: `keep-id`,
    /// `keep-id:uid=U,gid=G` or `none`.
    pub(crate) userns: Option<UserNamespace>,
    /// Limits for the main container.
    #[serde(default)]
    pub(crate) resources: Resources,
    /// Containers by name, for an app that has several.
    #[serde(default)]
    pub containers: BTreeMap<AppName, Container>,
    /// Text files that the app starts with, by their paths in its data folder.
    #[serde(default)]
    pub(crate) files: BTreeMap<FilePath, StarterFile>,
    /// Paths of the host to mount instead of volumes' sources and what is below them, by source.
    /// Bloud neither creates, deletes nor backs up what is there.
    #[serde(default)]
    pub(crate) existing_data: BTreeMap<Source, HostPath>,

    /// Asks for a PostgreSQL database: named after the app if `true`, or with the given name.
    #[serde(default)]
    pub(crate) database: Toggle<DatabaseName>,
    /// What the app needs from other apps, by name.
    #[serde(default)]
    pub integrations: BTreeMap<Key, Integration>,
    /// What the app offers to other apps.
    #[serde(default)]
    pub provides: Provides,
    /// Settings that the owner can change, by name.
    #[serde(default)]
    pub options: BTreeMap<Key, AppOption>,
    /// Random values that are made once and kept with the app's data, by name.
    #[serde(default)]
    pub secrets: BTreeMap<Key, Secret>,
    /// Folders, keys in files and objects of its API that Bloud keeps in place.
    #[serde(default)]
    pub configure: Configure,

    /// How to tell that the app is up. With both `path` and `command`, both must pass.
    pub health_check: Option<HealthCheck>,
    /// A program that configures the app, for what `configure` cannot say.
    pub configurator: Option<ConfiguratorProgram>,
    /// How people sign in to it. Without this, it is behind forward-auth. Its paths are below the
    /// app's address, and hold only letters, digits and `._~/-`.
    pub sso: Option<Sso>,
    /// How the proxy forwards requests to it.
    #[serde(default)]
    pub routing: Routing,
    /// What a browser must hold before the app loads.
    #[serde(default)]
    pub bootstrap: Bootstrap,

    /// What backups of it leave out, and whether it has to stop for them.
    #[serde(default)]
    pub backup: BackupRules,
    /// How an installed version gets to this one.
    #[serde(default)]
    pub update: UpdateRules,
}

fn schema_version() -> u32 {
    SCHEMA_VERSION
}

impl Metadata {
    /// The JSON Schema of `metadata.yaml`, for editors.
    pub fn json_schema() -> serde_json::Value {
        schemars::schema_for!(Self).to_value()
    }

    /// Whether the catalog shows the app to people who browse it.
    pub fn is_listed(&self) -> bool {
        !self.is_system && self.hub.visible && self.lifecycle.status != LifecycleStatus::Archived
    }

    /// Whether the proxy leads browsers to it.
    pub fn has_page(&self) -> bool {
        self.port.is_some() && !self.is_system && !self.provides.is_proxy()
    }

    /// The port that the main container listens on.
    pub(crate) fn listen_port(&self) -> Option<u16> {
        self.container_port.or(self.port).map(NonZeroU16::get)
    }

    /// The entry of `containers` that is the main one, when there is no top-level `image`.
    pub(crate) fn main_key(&self) -> Option<&AppName> {
        if self.image.is_some() {
            return None;
        }
        let marked = self.containers.iter().find(|(_, container)| container.main);
        let namesake = || self.containers.get_key_value(&self.name);
        let only = || self.containers.first_key_value().filter(|_| self.containers.len() == 1);
        marked.or_else(namesake).or_else(only).map(|(key, _)| key)
    }

    /// The container that serves `port`, whichever form declares it.
    pub fn main_container(&self) -> Option<Container> {
        let Some(image) = self.image.clone() else {
            let mut main = self.containers.get(self.main_key()?)?.clone();
            if main.resources == Resources::default() {
                main.resources = self.resources;
            }
            return Some(main);
        };
        Some(Container {
            main: true,
            command: self.command.clone(),
            environment: self.environment.clone(),
            volumes: self.volumes.clone(),
            data_dir: self.data_dir.clone(),
            devices: self.devices.clone(),
            network: self.network.unwrap_or_default(),
            user: self.user.clone(),
            userns: self.userns,
            resources: self.resources,
            ..Container::of(image)
        })
    }

    /// The tag of the main container's image.
    pub fn version(&self) -> Option<String> {
        self.main_container()?.image.tag().map(str::to_owned)
    }

    /// Every container but the main one.
    pub(crate) fn sidecars(&self) -> impl Iterator<Item = (&AppName, &Container)> {
        let main = self.main_key();
        self.containers.iter().filter(move |(key, _)| Some(*key) != main)
    }

    /// The containers that start after the main one, as they need it or one that does.
    pub(crate) fn followers(&self) -> BTreeSet<&AppName> {
        let needed_by = self.containers.iter().flat_map(|(key, container)| {
            container.depends_on.iter().map(move |other| (other, key))
        });
        let graph: DiGraphMap<_, ()> = needed_by.collect();
        let joined = self.sidecars().filter(|(_, one)| one.network == Network::Main);
        let mut search = Dfs::empty(&graph);
        search.stack.extend(joined.map(|(key, _)| key).chain(self.main_key()));
        std::iter::from_fn(|| search.next(&graph))
            .filter(|key| Some(*key) != self.main_key())
            .collect()
    }

    /// Where a volume's source is, given `existingData`. The longest match counts.
    pub(crate) fn place_of(&self, source: &Source) -> Source {
        let moved = source.ancestors().find_map(|(ancestor, rest)| {
            let place = self.existing_data.get(&ancestor)?;
            Some(if rest.is_empty() { place.to_string() } else { format!("{place}/{rest}") })
        });
        moved.map_or_else(|| source.clone(), Source::Host)
    }

    pub(crate) fn uses_host_network(&self) -> bool {
        let declared = || Some(self.containers.get(self.main_key()?)?.network);
        self.network.or_else(declared) == Some(Network::Host)
    }

    /// The ports that it opens on the host's addresses in the home network.
    pub fn lan_ports(&self) -> impl Iterator<Item = u16> {
        self.ports.values().filter(|extra| extra.lan).map(|extra| extra.port.get())
    }

    /// Whether it has any of those.
    pub fn listens_on_lan(&self) -> bool {
        self.lan_ports().next().is_some()
    }

    /// The strategy in force. An app that nobody can open needs none.
    pub fn sso_strategy(&self) -> SsoStrategy {
        if self.is_system || self.port.is_none() || self.provides.is_sign_in() {
            return SsoStrategy::None;
        }
        self.sso.as_ref().map_or(SsoStrategy::ForwardAuth, |sso| sso.strategy)
    }

    /// The declared integrations, the one that `database:` stands for, and that for sign-in.
    pub fn needs(&self) -> BTreeMap<Key, Integration> {
        let mut needs = self.integrations.clone();
        if self.database.is_on() {
            needs.entry(Key::database()).or_insert_with(Integration::postgres);
        }
        if self.sso_strategy() != SsoStrategy::None {
            needs.entry(Key::sso()).or_default().contract = Some(Contract::Sso);
        }
        needs
    }
}
