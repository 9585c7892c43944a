//! The facts about a host that end up in generated files.

use std::{
    net::{Ipv4Addr, SocketAddr},
    path::Path,
};

use serde::{Deserialize, Serialize};

use crate::{
    Address, HostUrl, Https,
    text::{AppName, InvalidText, Quoted, check_one_line, checked_text, require},
};

/// Where things are on one host.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct Host {
    /// What the owner chose. Set it with [`at`](Self::at).
    pub address: Address,
    /// The address that people type.
    pub url: HostUrl,
    /// Whether `url` was given, as for a host behind another proxy, and so follows nothing.
    pub is_url_pinned: bool,
    /// Where the proxy listens for plain HTTP.
    pub listen: SocketAddr,
    /// Whether `listen` was given. Otherwise it is loopback for as long as the host's name is.
    pub is_listen_pinned: bool,
    /// Where the agent listens on TCP.
    pub agent: SocketAddr,
    /// The folder that holds all data.
    pub data_dir: HostPath,
    /// The `bloud` binary, which units run as their hooks.
    pub program: HostPath,
    /// The `podman` binary.
    pub podman: HostPath,
    /// Whether apps are a part of a NixOS system, so that a `module.nix` can define one.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub is_nixos: bool,
}

impl Host {
    /// Where the proxy listens unless told otherwise.
    pub const LISTEN: SocketAddr = SocketAddr::new(std::net::IpAddr::V4(Ipv4Addr::LOCALHOST), 8080);
    /// Where the agent listens unless told otherwise.
    pub const AGENT: SocketAddr = SocketAddr::new(Self::LISTEN.ip(), 3000);

    /// The header in which the proxy shows the agent its token.
    pub const PROXY_HEADER: &str = "X-Bloud-Proxy";

    /// The name of the socket in a [`channel_dir`](Self::channel_dir).
    pub const CHANNEL_SOCKET: &str = "socket";

    /// The same machine at another address.
    #[must_use]
    pub fn at(&self, address: &Address) -> Self {
        let mut host = Self { address: address.clone(), ..self.clone() };
        if self.is_url_pinned {
            host.address.name = self.url.host().parse().unwrap_or_default();
            if !self.url.is_https() {
                host.address.https = Https::Off;
            }
            host.address.subdomains &= host.address.name.can_have_subdomains();
        } else {
            let port = host.secure_listen().unwrap_or(self.listen).port();
            host.url = HostUrl::new(address.https.is_on(), &address.name, port);
        }
        if !self.is_listen_pinned {
            let is_private = self.is_url_pinned || address.name.is_loopback();
            let ip = if is_private { Ipv4Addr::LOCALHOST } else { Ipv4Addr::UNSPECIFIED };
            host.listen.set_ip(ip.into());
        }
        host
    }

    /// The same host on the `nixos` runtime, where these paths outlast every update.
    #[must_use]
    pub fn on_nixos(self) -> Self {
        let program = |name| HostPath(format!("/run/current-system/sw/bin/{name}"));
        Self { is_nixos: true, program: program("bloud"), podman: program("podman"), ..self }
    }

    /// Where the proxy listens for HTTPS, if it does: on 443 beside 80, and on 8443 beside 8080.
    pub fn secure_listen(&self) -> Option<SocketAddr> {
        let port = self.listen.port().saturating_add(443 - 80);
        self.address.https.is_on().then(|| SocketAddr::new(self.listen.ip(), port))
    }

    /// The path at the host's own origin that leads to an app, wherever that app is.
    pub fn app_path(app: &AppName) -> String {
        format!("/embed/{app}")
    }

    /// An app's data folder.
    pub fn app_dir(&self, app: &AppName) -> String {
        format!("{}/{app}", self.data_dir)
    }

    /// The folder that apps share. No app's name starts with an underscore.
    pub fn shared_dir(&self) -> String {
        format!("{}/_shared", self.data_dir)
    }

    /// The folder in which the agent keeps an app's socket for sign-in. Only its relay sees it.
    pub fn channel_dir(&self, app: &AppName) -> String {
        format!("{}/channels/{app}", self.agent_dir())
    }

    /// The agent's own folder.
    pub fn agent_dir(&self) -> String {
        format!("{}/_agent", self.data_dir)
    }
}

impl Default for Host {
    /// A typical host, for plans and files that are made away from any real one.
    fn default() -> Self {
        Self {
            address: Address::default(),
            url: HostUrl::new(false, "localhost", Self::LISTEN.port()),
            is_url_pinned: false,
            is_listen_pinned: false,
            listen: Self::LISTEN,
            agent: Self::AGENT,
            data_dir: HostPath("/home/bloud/.local/share/bloud".to_owned()),
            program: HostPath("/usr/bin/bloud".to_owned()),
            podman: HostPath("/usr/bin/podman".to_owned()),
            is_nixos: false,
        }
    }
}

checked_text!(
    /// An absolute path on the host that can stand in a unit file and in a Podman volume.
    HostPath, check_host_path,
    { "type": "string" }
);

impl TryFrom<&Path> for HostPath {
    type Error = InvalidText;

    fn try_from(path: &Path) -> Result<Self, InvalidText> {
        let not_text = || InvalidText(format!("the path {} is not UTF-8", path.display()));
        path.to_str().ok_or_else(not_text)?.parse()
    }
}

fn check_host_path(text: &str) -> Result<(), InvalidText> {
    check_one_line(text)?;
    require!(text.starts_with('/'), "the path {} is not absolute", Quoted(text));
    require!(
        !text.contains(':'),
        "the path {} holds a colon, which Podman cannot mount",
        Quoted(text)
    );
    Ok(())
}
