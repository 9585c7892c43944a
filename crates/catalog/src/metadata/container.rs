//! The definition of one container.

use std::{collections::BTreeMap, fmt, num::NonZeroU16, str::FromStr};

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::{ContainerPath, Device, Image, Resources, Template, Toggle, Volume};
use crate::text::{AppName, EnvName, InvalidText, Quoted, checked_text, require, stored_as_text};

/// One of an app's containers.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct Container {
    /// The image, pinned to a release.
    pub image: Image,
    /// Marks the container that serves the app's `port`. It starts after the others.
    #[serde(default)]
    pub main: bool,
    /// Arguments for the image's entry point.
    #[serde(default)]
    pub command: Vec<Template>,
    /// Environment variables.
    #[serde(default)]
    pub environment: BTreeMap<EnvName, Template>,
    /// Mounted folders.
    #[serde(default)]
    pub volumes: Vec<Volume>,
    /// Mounts the app's whole data folder: at `/data` if `true`, or at the given path.
    #[serde(default)]
    pub data_dir: Toggle<ContainerPath>,
    /// Devices of the host that it may use.
    #[serde(default)]
    pub devices: Vec<Device>,
    /// The network to join.
    #[serde(default)]
    pub network: Network,
    /// The user to start as.
    pub user: Option<User>,
    /// Which user in the container is the owner of the data folder.
    pub userns: Option<UserNamespace>,
    /// Limits.
    #[serde(default)]
    pub resources: Resources,
    /// Containers of the same app that start before this one.
    #[serde(default)]
    pub depends_on: Vec<AppName>,
}

/// Where a container's network traffic goes.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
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
    pub port: NonZeroU16,
    /// The port in the container. Defaults to `port`.
    pub container_port: Option<NonZeroU16>,
    /// What travels over it.
    #[serde(default)]
    pub protocol: Protocol,
    /// Opens the port to other machines. Otherwise it is on loopback.
    #[serde(default)]
    pub public: bool,
    /// The app opens it itself, on each address that the host has on the home network. It needs
    /// `network: host`, finds the addresses in `BLOUD_LAN_ADDRESSES`, and restarts when they change.
    #[serde(default)]
    pub lan: bool,
    /// No other port will do, as for DNS. If it is taken, the plan is blocked.
    #[serde(default)]
    pub fixed: bool,
    /// The container listens on whichever port the host gave, and reads it from `{{ports.NAME}}`.
    #[serde(default)]
    pub mirror: bool,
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
