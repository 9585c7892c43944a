//! The host's address as a URL.

use std::{fmt, net::IpAddr, str::FromStr};

use super::HostName;
use crate::text::{InvalidText, Quoted, require, stored_as_text};

/// The scheme, name and port of a host, without a final slash.
#[derive(Debug, Clone, PartialEq, Eq, utoipa::ToSchema)]
pub struct HostUrl(String);

stored_as_text!(HostUrl, { "type": "string" });

impl HostUrl {
    /// The URL of `name` at `port`, which is left out if it is the scheme's own.
    pub(crate) fn new(is_https: bool, name: impl fmt::Display, port: u16) -> Self {
        let (scheme, usual) = if is_https { ("https", 443) } else { ("http", 80) };
        let port = if port == usual { String::new() } else { format!(":{port}") };
        Self(format!("{scheme}://{name}{port}"))
    }

    /// Whether its scheme is `https`.
    pub fn is_https(&self) -> bool {
        self.0.starts_with("https:")
    }

    /// Its name or IP address.
    pub fn host(&self) -> &str {
        self.authority().0
    }

    /// Its port, written or not.
    pub fn port(&self) -> u16 {
        self.authority().1.unwrap_or(if self.is_https() { 443 } else { 80 })
    }

    /// Whether browsers give its pages service workers and the like.
    pub(crate) fn is_secure_context(&self) -> bool {
        let address = self.host().trim_matches(['[', ']']).parse::<IpAddr>();
        self.is_https()
            || address.is_ok_and(|address| address.is_loopback())
            || self.host().parse::<HostName>().is_ok_and(|name| name.is_loopback())
    }

    fn authority(&self) -> (&str, Option<u16>) {
        let authority = self.0.split_once("://").unwrap_or_default().1;
        let split = authority.rsplit_once(':');
        let split = split.and_then(|(host, port)| Some((host, Some(port.parse().ok()?))));
        split.unwrap_or((authority, None))
    }
}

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

    #[test]
    fn an_address_knows_its_parts() {
        for (text, host, port, is_secure) in [
            ("http://bloud.local", "bloud.local", 80, false),
            ("https://bloud.local", "bloud.local", 443, true),
            ("http://a.localhost:8080", "a.localhost", 8080, true),
            ("http://[::1]", "[::1]", 80, true),
            ("http://[fd00::1]:81", "[fd00::1]", 81, false),
        ] {
            let url: HostUrl = text.parse().unwrap();
            assert_eq!((url.host(), url.port(), url.is_secure_context()), (host, port, is_secure));
        }
    }
}
