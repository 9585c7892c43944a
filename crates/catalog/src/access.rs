//! What an app can reach besides its own data, as its owner is asked about it.

use std::{collections::BTreeSet, fmt};

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::{
    AppName,
    metadata::{Container, Contract, Integration, Metadata, Network, Source, SsoStrategy},
};

/// One thing that an app asks for. The weightier kinds sort first.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize, ToSchema)]
#[serde(tag = "kind", rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Access {
    /// It takes over sign-in.
    SignInProvider,
    /// It is the reverse proxy.
    Proxy,
    /// A container is on the host's network.
    HostNetwork,
    /// A container mounts a path of the host.
    HostPath {
        /// The path.
        path: String,
        /// Whether it can change what is there.
        writable: bool,
    },
    /// A container gets a device of the host.
    Device {
        /// The device's path.
        path: String,
        /// Whether the app does without it on a host that has none.
        optional: bool,
    },
    /// A container gets a capability besides Podman's usual ones.
    Capability {
        /// The capability, without `CAP_`.
        name: String,
    },
    /// It gets the data, the database and the secrets that another app of its name has left.
    LeftData {
        /// The added catalog that the other app was from, if it was from one.
        #[schema(required)]
        catalog: Option<AppName>,
    },
    /// Other apps may keep their data in it.
    Storage,
    /// People type their Bloud passwords into it.
    Passwords,
    /// It has a configurator program.
    Program,
    /// PostgreSQL's superuser installs an extension in its database.
    Extension {
        /// The extension.
        name: String,
    },
    /// It gets another app's API key, once that app is installed.
    ApiKey {
        /// The other app.
        app: AppName,
    },
    /// It can connect to another app without signing in, once that app is installed.
    Connection {
        /// The other app.
        app: AppName,
    },
    /// A container mounts a part of the folder that apps share.
    SharedFolder {
        /// The path in that folder; empty for all of it.
        path: String,
        /// Whether it can change what is there.
        writable: bool,
    },
    /// Other machines can reach one of its ports.
    PublicPort {
        /// The number that it would like.
        port: u16,
    },
    /// Other machines can reach a range of its ports.
    PublicPorts {
        /// The lowest.
        first: u16,
        /// The highest.
        last: u16,
    },
    /// Bloud lets anyone reach some of it.
    Unguarded {
        /// The path below the app's address; `/` for all of it.
        path: String,
    },
    /// It checks for itself who has signed in, so Bloud lets anyone reach it.
    OwnSignIn,
}

impl Access {
    /// What an app's definition asks for. `others` are the apps that could be its providers.
    pub(crate) fn of(app: &Metadata, others: &[&Metadata]) -> BTreeSet<Self> {
        let mut all = Self::of_containers(app);
        all.extend(app.provides.contract.map(|contract| match contract {
            Contract::Sso => Self::SignInProvider,
            Contract::Proxy => Self::Proxy,
            Contract::Postgres | Contract::Redis => Self::Storage,
        }));
        all.extend(app.configurator.as_ref().map(|_| Self::Program));
        let made = app.configure.folders.iter().filter_map(|folder| folder.shared());
        all.extend(made.map(|path| Self::SharedFolder { path: path.to_owned(), writable: true }));
        let public = app.ports.values().filter(|port| port.public || port.lan);
        all.extend(public.map(|port| match port.range().into_inner() {
            (first, last) if first < last => Self::PublicPorts { first, last },
            (port, _) => Self::PublicPort { port },
        }));
        for integration in app.needs().values() {
            all.extend(Self::of_integration(&app.name, integration, others));
            let extensions = integration.extensions.iter();
            all.extend(extensions.map(|name| Self::Extension { name: name.to_string() }));
        }
        let unguarded = |path: &str| Self::Unguarded { path: path.to_owned() };
        match app.sso_strategy() {
            SsoStrategy::Ldap => all.extend([Self::Passwords, Self::OwnSignIn]),
            SsoStrategy::None => all.extend(app.has_page().then(|| unguarded("/"))),
            SsoStrategy::ForwardAuth => {
                let paths = app.sso.iter().flat_map(|sso| &sso.api_paths);
                all.extend(paths.map(|path| unguarded(path.as_str())));
            }
            SsoStrategy::NativeOidc => all.extend([Self::OwnSignIn]),
        }
        all
    }

    fn of_containers(app: &Metadata) -> BTreeSet<Self> {
        let (main, mut all) = (app.main_container(), BTreeSet::new());
        for container in main.iter().chain(app.sidecars().map(|(_, sidecar)| sidecar)) {
            // Every key is named, so that a new one has to be weighed here.
            let Container {
                network,
                volumes,
                data_dir,
                devices,
                add_capabilities,
                image: _,
                main: _,
                command: _,
                environment: _,
                user: _,
                userns: _,
                resources: _,
                depends_on: _,
                health_check: _,
                keep_image_volumes: _,
                one_shot: _,
                entrypoint: _,
                working_dir: _,
                init: _,
                tty: _,
                interactive: _,
                stop_signal: _,
                stop_timeout: _,
                read_only: _,
                tmpfs: _,
                shared_memory: _,
                hostname: _,
                aliases: _,
                hosts: _,
                dns: _,
                drop_capabilities: _,
                no_new_privileges: _,
                sysctls: _,
            } = container;
            all.extend((*network == Network::Host).then_some(Self::HostNetwork));
            all.extend(devices.iter().map(|device| Self::Device {
                path: device.path.to_string(),
                optional: device.optional,
            }));
            all.extend(
                add_capabilities.iter().map(|name| Self::Capability { name: name.to_string() }),
            );
            let whole = Source::Own(String::new());
            let mounts = volumes.iter().map(|volume| (&volume.source, !volume.read_only));
            let mounts = mounts.chain(data_dir.is_on().then_some((&whole, true)));
            all.extend(mounts.filter_map(|(source, writable)| match app.place_of(source) {
                Source::Own(_) => None,
                Source::Shared(path) => Some(Self::SharedFolder { path, writable }),
                Source::Host(path) => Some(Self::HostPath { path, writable }),
            }));
        }
        all
    }

    /// An optional integration binds whenever a provider arrives, so each that could is named.
    fn of_integration(
        consumer: &AppName,
        integration: &Integration,
        others: &[&Metadata],
    ) -> Vec<Self> {
        let fitting = others.iter().filter(|other| {
            other.name != *consumer && integration.accepts(other) && !other.provides.is_sign_in()
        });
        let fitting = fitting.map(|other| (&other.name, other.provides.api_key.is_some()));
        // Nothing says that a provider which is yet to be published will have no key.
        let named = integration.compatible.iter().map(|option| &option.app);
        let unknown = named.filter(|name| others.iter().all(|other| other.name != **name));
        let mut all = Vec::new();
        for (app, has_key) in fitting.chain(unknown.map(|name| (name, true))) {
            all.push(Self::Connection { app: app.clone() });
            all.extend(has_key.then(|| Self::ApiKey { app: app.clone() }));
        }
        all
    }

    /// Whether a plan mentions it even for an app that needs no consent.
    pub(crate) fn is_noteworthy(&self) -> bool {
        matches!(
            self,
            Self::HostNetwork
                | Self::HostPath { .. }
                | Self::Device { .. }
                | Self::Capability { .. }
                | Self::LeftData { .. }
                | Self::Program
        )
    }
}

/// The rest of a sentence that begins with the app's name.
impl fmt::Display for Access {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let verb = |writable: &bool| if *writable { "change" } else { "read" };
        match self {
            Self::SignInProvider => f.write_str("takes over sign-in, so it can act as anyone"),
            Self::Proxy => f.write_str("is the proxy, so it sees every request and password"),
            Self::HostNetwork => {
                f.write_str("uses the host's network, so it can reach every app's port")
            }
            Self::HostPath { path, writable } => {
                write!(f, "can {} {path} on the host", verb(writable))
            }
            Self::Device { path, optional } => {
                let condition = if *optional { ", if the host has it" } else { "" };
                write!(f, "can use the device {path}{condition}")
            }
            Self::Capability { name } => write!(f, "gets the capability {name} in its container"),
            Self::LeftData { catalog } => {
                f.write_str("takes over the data and secrets of another app of its name")?;
                catalog.iter().try_for_each(|name| write!(f, ", which was from the catalog {name}"))
            }
            Self::Storage => {
                f.write_str("offers other apps a database, and can read what is in it")
            }
            Self::Passwords => f.write_str("sees the password of whoever signs in to it"),
            Self::Program => f.write_str("runs a configurator program, in a container of its own"),
            Self::Extension { name } => write!(f, "gets the PostgreSQL extension {name}"),
            Self::OwnSignIn => f.write_str("checks sign-in itself, so Bloud lets anyone reach it"),
            Self::ApiKey { app } => write!(f, "gets the API key of {app}"),
            Self::Connection { app } => write!(f, "can connect to {app}"),
            Self::SharedFolder { path, writable } if path.is_empty() => {
                write!(f, "can {} every shared folder", verb(writable))
            }
            Self::SharedFolder { path, writable } => {
                write!(f, "can {} the shared folder {path}", verb(writable))
            }
            Self::PublicPort { port } => write!(f, "opens port {port} to other machines"),
            Self::PublicPorts { first, last } => {
                write!(f, "opens ports {first} to {last} to other machines")
            }
            Self::Unguarded { path } if path == "/" => {
                f.write_str("can be opened without signing in to Bloud")
            }
            Self::Unguarded { path } => write!(f, "answers under {path} without a sign-in"),
        }
    }
}
