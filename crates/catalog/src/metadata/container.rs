//! The definition of one container.

use std::{
    collections::BTreeMap, fmt, net::IpAddr, num::NonZeroU16, ops::RangeInclusive, str::FromStr,
};

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::{
    Capability, ContainerPath, Device, Image, Memory, NetworkName, Readiness, Resources, Signal,
    Sysctl, Template, Tmpfs, Toggle, Volume,
};
use crate::text::{
    AppName, EnvName, InvalidText, Line, Quoted, checked_text, require, stored_as_text,
};

/// One of an app's containers.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
#[expect(clippy::struct_excessive_bools, reason = "each is a key of the file")]
pub struct Container {
    /// The image, pinned to a release.
    pub image: Image,
    /// Marks the container that serves the app's `port`. It starts after those that do not need it.
    #[serde(default)]
    pub(crate) main: bool,
    /// Arguments for the image's entry point.
    #[serde(default)]
    pub(crate) command: Vec<Template>,
    /// Environment variables.
    #[serde(default)]
    pub(crate) environment: BTreeMap<EnvName, Template>,
    /// Mounted folders.
    #[serde(default)]
    pub(crate) volumes: Vec<Volume>,
    /// Mounts the app's whole data folder: at `/data` if `true`, or at the given path.
    #[serde(default)]
    pub(crate) data_dir: Toggle<ContainerPath>,
    /// Has no effect. Each path that the image declares a volume, and that has no mount, always
    /// gets a folder under `volumes` in the app's own.
    #[serde(default)]
    pub keep_image_volumes: bool,
    /// Devices of the host that it may use.
    #[serde(default)]
    pub(crate) devices: Vec<Device>,
    /// The network to join.
    #[serde(default)]
    pub(crate) network: Network,
    /// The user to start as.
    pub(crate) user: Option<User>,
    /// Which user in the container is the owner of the data folder.
    pub(crate) userns: Option<UserNamespace>,
    /// Limits.
    #[serde(default)]
    pub(crate) resources: Resources,
    /// Containers of the same app that start before this one.
    #[serde(default)]
    pub(crate) depends_on: Vec<AppName>,
    /// How to tell that it is up. What starts after it waits for that.
    pub health_check: Option<Readiness>,
    /// It does one job at each start of the app, and ends. What starts after it waits for its
    /// success.
    #[serde(default)]
    pub one_shot: bool,
    /// Replaces the image's entry point, and drops the image's command. It may be empty.
    pub(crate) entrypoint: Option<Vec<Template>>,
    /// The folder to start in: `/`, or a path below it.
    pub working_dir: Option<Line>,
    /// Runs a small init as the first process. The host needs `catatonit`.
    #[serde(default)]
    pub init: bool,
    /// Gives it a terminal.
    #[serde(default)]
    pub tty: bool,
    /// Keeps its standard input open.
    #[serde(default)]
    pub interactive: bool,
    /// The signal that asks it to stop, if not the image's.
    pub stop_signal: Option<Signal>,
    /// The seconds that it has to stop before it is killed. Defaults to 30.
    pub stop_timeout: Option<u16>,
    /// Makes the image's own files read-only.
    #[serde(default)]
    pub read_only: bool,
    /// Folders in memory, each `/path` or `/path:size=64m,mode=1777`.
    #[serde(default)]
    pub tmpfs: Vec<Tmpfs>,
    /// The size of `/dev/shm`.
    pub shared_memory: Option<Memory>,
    /// The name that it has for itself.
    pub hostname: Option<NetworkName>,
    /// Further names by which the app's other containers reach it.
    #[serde(default)]
    pub aliases: Vec<NetworkName>,
    /// Addresses for its `/etc/hosts`, by name.
    #[serde(default)]
    #[schemars(with = "BTreeMap<NetworkName, String>")]
    pub hosts: BTreeMap<NetworkName, IpAddr>,
    /// The addresses of the name servers that it asks.
    #[serde(default)]
    #[schemars(with = "Vec<String>")]
    pub dns: Vec<IpAddr>,
    /// Capabilities besides Podman's usual ones, such as `NET_ADMIN`. They hold in the container's
    /// own namespaces only.
    #[serde(default)]
    pub add_capabilities: Vec<Capability>,
    /// Capabilities that it does without, or `ALL`.
    #[serde(default)]
    pub drop_capabilities: Vec<Capability>,
    /// Keeps its programs from gaining rights, as through `sudo`.
    #[serde(default)]
    pub no_new_privileges: bool,
    /// Kernel settings of its own network and IPC namespaces.
    #[serde(default)]
    #[schemars(with = "BTreeMap<Sysctl, Template>")]
    pub sysctls: BTreeMap<Sysctl, Line>,
}

impl Container {
    /// A container that has nothing but an image.
    pub(crate) fn of(image: Image) -> Self {
        Self {
            image,
            main: false,
            command: Vec::new(),
            environment: BTreeMap::new(),
            volumes: Vec::new(),
            data_dir: Toggle::default(),
            keep_image_volumes: false,
            devices: Vec::new(),
            network: Network::default(),
            user: None,
            userns: None,
            resources: Resources::default(),
            depends_on: Vec::new(),
            health_check: None,
            one_shot: false,
            entrypoint: None,
            working_dir: None,
            init: false,
            tty: false,
            interactive: false,
            stop_signal: None,
            stop_timeout: None,
            read_only: false,
            tmpfs: Vec::new(),
            shared_memory: None,
            hostname: None,
            aliases: Vec::new(),
            hosts: BTreeMap::new(),
            dns: Vec::new(),
            add_capabilities: Vec::new(),
            drop_capabilities: Vec::new(),
            no_new_privileges: false,
            sysctls: BTreeMap::new(),
        }
    }
}

/// Where a container's network traffic goes.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Network {
    /// A network of the app's own, with a link to each of its providers.
    #[default]
    Private,
    /// The host's network, with everything that listens there.
    Host,
    /// That of the main container, with its `localhost` and its ports. It starts after that one.
    Main,
}

/// A port besides the one that the proxy forwards to.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
#[expect(clippy::struct_excessive_bools, reason = "each is a key of the file")]
pub struct ExtraPort {
    /// The port that the app would like on the host.
    pub(crate) port: NonZeroU16,
    /// The port in the container. Defaults to `port`.
    pub(crate) container_port: Option<NonZeroU16>,
    /// What travels over it.
    #[serde(default)]
    pub protocol: Protocol,
    /// Opens the port to other machines. Otherwise it is on loopback.
    #[serde(default)]
    pub public: bool,
    /// The app opens it itself, on each address that the host has on the home network. It needs
    /// `network: host`, finds the addresses in `BLOUD_LAN_ADDRESSES`, and restarts for a new one.
    #[serde(default)]
    pub lan: bool,
    /// No other port will do, as for DNS. If it is taken, the plan is blocked.
    #[serde(default)]
    pub(crate) fixed: bool,
    /// The container listens on whichever port the host gave, and reads it from `{{ports.NAME}}`.
    #[serde(default)]
    pub(crate) mirror: bool,
    /// The entry of `containers` that listens on it, if not the main one.
    pub(crate) container: Option<AppName>,
    /// Makes it a range of this many ports. A range is always `fixed`.
    pub(crate) count: Option<NonZeroU16>,
}

impl ExtraPort {
    /// How many ports follow the first.
    pub(crate) fn span(&self) -> u16 {
        self.count.map_or(0, |count| count.get() - 1)
    }

    /// The ports that the app would like on the host.
    pub fn range(&self) -> RangeInclusive<u16> {
        self.port.get()..=self.port.get().saturating_add(self.span())
    }
}

/// A transport protocol, or the pair.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Protocol {
    /// TCP only.
    #[default]
    Tcp,
    /// UDP only.
    Udp,
    /// TCP and UDP on one number.
    Both,
}

impl Protocol {
    /// Whether TCP is included.
    pub fn has_tcp(self) -> bool {
        self != Self::Udp
    }

    /// Whether UDP is included.
    pub fn has_udp(self) -> bool {
        self != Self::Tcp
    }

    /// The protocols' names, as Podman spells them.
    pub fn names(self) -> &'static [&'static str] {
        match self {
            Self::Tcp => &["tcp"],
            Self::Udp => &["udp"],
            Self::Both => &["tcp", "udp"],
        }
    }
}

checked_text!(
    /// A user and optionally a group, by name or number: `1000:1000`.
    User, check_user,
    { "type": ["string", "integer"] }
);

fn check_user(text: &str) -> Result<(), InvalidText> {
    let is_name = |part: &str| {
        !part.is_empty() && part.chars().all(|c| c.is_ascii_alphanumeric() || "_-".contains(c))
    };
    require!(
        text.splitn(2, ':').all(is_name),
        "{} is not a user; write a name or a number, and optionally a group: `1000:1000`",
        Quoted(text)
    );
    Ok(())
}

/// Which user in a container is the owner on the host.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum UserNamespace {
    /// `none`: root in the container is the owner.
    Root,
    /// `keep-id`: the container runs as the owner, under the owner's own number.
    KeepId,
    /// `keep-id:uid=U,gid=G`: that user and group are the owner.
    KeepIdAs(u16, u16),
}

stored_as_text!(UserNamespace, {
    "type": "string",
    "pattern": "^(none|keep-id(:uid=[0-9]+,gid=[0-9]+)?)$"
});

impl FromStr for UserNamespace {
    type Err = InvalidText;

    fn from_str(text: &str) -> Result<Self, InvalidText> {
        let mapped = |text: &str| {
            let (uid, gid) = text.strip_prefix("keep-id:uid=")?.split_once(",gid=")?;
            Some(Self::KeepIdAs(uid.parse().ok()?, gid.parse().ok()?))
        };
        match text.to_ascii_lowercase().as_str() {
            "none" => Ok(Self::Root),
            "keep-id" => Ok(Self::KeepId),
            other => mapped(other).ok_or_else(|| {
                InvalidText(format!(
                    "{} is not a user mapping; use `keep-id`, `keep-id:uid=U,gid=G` or `none`",
                    Quoted(text)
                ))
            }),
        }
    }
}

impl fmt::Display for UserNamespace {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Root => f.write_str("none"),
            Self::KeepId => f.write_str("keep-id"),
            Self::KeepIdAs(uid, gid) => write!(f, "keep-id:uid={uid},gid={gid}"),
        }
    }
}
