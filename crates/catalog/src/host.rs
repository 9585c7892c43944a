//! The facts about a host that end up in generated files.

use std::{
    fmt,
    net::{Ipv4Addr, SocketAddr},
    path::Path,
    str::FromStr,
};

use serde::{Deserialize, Serialize};

use crate::text::{
    AppName, InvalidText, Quoted, check_one_line, checked_text, require, stored_as_text,
};

/// Where things are on one host.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct Host {
    /// The address that people type.
    pub url: HostUrl,
    /// Where the proxy listens.
    pub listen: SocketAddr,
    /// Where the agent listens on TCP.
    pub agent: SocketAddr,
    /// The folder that holds all data.
    pub data_dir: HostPath,
    /// The `bloud` binary, which units run as their hooks.
    pub program: HostPath,
    /// The `podman` binary.
    pub podman: HostPath,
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

    /// An app's address, without a final slash. Nothing else works that out.
    pub fn app_url(&self, app: &AppName) -> String {
        format!("{}{}", self.url, Self::app_path(app))
    }

    /// The path part of [`app_url`](Self::app_url).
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
            url: HostUrl(format!("http://localhost:{}", Self::LISTEN.port())),
            listen: Self::LISTEN,
            agent: Self::AGENT,
            data_dir: HostPath("/home/bloud/.local/share/bloud".to_owned()),
            program: HostPath("/usr/bin/bloud".to_owned()),
            podman: HostPath("/usr/bin/podman".to_owned()),
        }
    }
}

/// The scheme, name and port of a host, without a final slash.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct HostUrl(String);

stored_as_text!(HostUrl, { "type": "string" });

impl FromStr for HostUrl {
    type Err = InvalidText;

    fn from_str(text: &str) -> Result<Self, InvalidText> {
        let url = text.trim().trim_end_matches('/').to_ascii_lowercase();
        let authority = url.strip_prefix("http://").or_else(|| url.strip_prefix("https://"));
        let is_authority = |text: &str| {
            let has_port = text.rsplit(']').next().is_some_and(|tail| tail.contains(':'));
            text.chars().all(|c| c.is_ascii_alphanumeric() || ".-_:[]".contains(c))
                && text.parse::<http::uri::Authority>().is_ok_and(|parsed| {
                    !parsed.host().is_empty() && parsed.port_u16().is_some() == has_port
                })
        };
        require!(
            authority.is_some_and(is_authority),
            "{} is not a host's address; write a scheme, a name and no path, \
             as in `http://bloud.local:8080`",
            Quoted(text)
        );
        Ok(Self(url))
    }
}

impl fmt::Display for HostUrl {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn addresses_are_normalised_or_refused() {
        for (text, expected) in [
            ("HTTP://Bloud.Local/", Some("http://bloud.local")),
            ("https://[::1]:8443", Some("https://[::1]:8443")),
            ("http://[::1]", Some("http://[::1]")),
            ("bloud.local", None),
            ("http://a/b", None),
            ("http://a:99999", None),
            ("http://me@a", None),
            ("http://a`b", None),
            ("http://", None),
        ] {
            let url = text.parse::<HostUrl>().ok().map(|url| url.to_string());
            assert_eq!(url.as_deref(), expected, "{text}");
        }
    }
}
