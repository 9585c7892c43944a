//! Where a request comes from, and whom it is addressed to.

use std::net::{IpAddr, Ipv4Addr};

use axum::http::{HeaderMap, header, uri::Authority};
use bloud_catalog::{Host, HostUrl};
use secrecy::{ExposeSecret, SecretString};
use subtle::ConstantTimeEq;

use crate::{
    error::{Error, Result},
    input::header_text,
};

/// Headers that our proxy never adds, and other proxies and tunnels do.
const FOREIGN_RELAYS: [&str; 4] = ["forwarded", "via", "cf-connecting-ip", "true-client-ip"];

/// The host as its owner named it.
pub(super) struct Site<'a> {
    pub(super) url: &'a HostUrl,
    pub(super) proxy_token: &'a SecretString,
}

/// The far end of a request.
#[derive(Clone, Copy)]
pub(super) struct Client {
    pub(super) address: IpAddr,
    /// Whether `address` says that it is passing the request on for someone else.
    pub(super) is_relayed: bool,
    pub(super) is_secure: bool,
}

impl Client {
    pub(super) const LOCAL: Self =
        Self { address: IpAddr::V4(Ipv4Addr::LOCALHOST), is_relayed: false, is_secure: false };
}

impl Site<'_> {
    /// Who sent a request. One for a name that is not ours is refused: by DNS rebinding, that
    /// name's owner would be same-origin with us. Apps' subdomains get only the routes meant for them.
    pub(super) fn client(&self, peer: IpAddr, path: &str, headers: &HeaderMap) -> Result<Client> {
        let host = header_text(headers, header::HOST).unwrap_or_default();
        let name = name_in(host).unwrap_or_default();
        let is_named = name.strip_suffix(self.url.host()).is_some_and(|below| {
            below.is_empty() || (below.ends_with('.') && path.starts_with("/.bloud/"))
        });
        if !is_named && unnamed_host(host).is_none() {
            return Err(Error::forbidden(
                "this is not the host's name; use its IP address, or set the name with `bloud address`",
            ));
        }

        let token = headers.get(Host::PROXY_HEADER).map(header::HeaderValue::as_bytes);
        let expected = self.proxy_token.expose_secret().as_bytes();
        let is_proxied = token.is_some_and(|token| token.ct_eq(expected).into());
        let is_secure = is_named && self.url.is_https();
        if !is_proxied {
            let is_relayed = headers.keys().map(header::HeaderName::as_str).any(|name| {
                name.starts_with("x-forwarded-")
                    || name == "x-real-ip"
                    || name.eq_ignore_ascii_case(Host::PROXY_HEADER)
                    || FOREIGN_RELAYS.contains(&name)
            });
            return Ok(Client { address: peer.to_canonical(), is_relayed, is_secure });
        }

        // Our proxy wrote the last hop. Anything before it is hearsay.
        let hops = headers.get_all("x-forwarded-for").iter();
        let hops: Vec<_> = hops.flat_map(|line| line.to_str().unwrap_or("").split(',')).collect();
        let address = hops.last().and_then(|hop| hop.trim().parse::<IpAddr>().ok());
        Ok(Client {
            address: address.unwrap_or(peer).to_canonical(),
            is_relayed: address.is_none()
                || hops.len() > 1
                || FOREIGN_RELAYS.iter().any(|name| headers.contains_key(*name)),
            is_secure: is_secure || header_text(headers, "x-forwarded-proto") == Some("https"),
        })
    }
}

/// The name or IP address in a `Host` header, in lower case.
fn name_in(host: &str) -> Option<String> {
    let authority = host.parse::<Authority>().ok().filter(|_| !host.contains('@'))?;
    Some(authority.host().to_ascii_lowercase())
}

/// The IP address or the `localhost` in a `Host` header. Those reach Bloud whatever its name is.
pub(crate) fn unnamed_host(host: &str) -> Option<String> {
    let is_address = |name: &str| name.trim_matches(['[', ']']).parse::<IpAddr>().is_ok();
    name_in(host).filter(|name| name == "localhost" || is_address(name))
}

/// Whether a browser says that a page of another origin made a request to `host`.
///
/// Browsers send `Sec-Fetch-Site` only to secure origins, and `Origin` with every unsafe method. A
/// client that sends neither is no browser, and has no cookies to be misused.
pub(crate) fn is_cross_site(headers: &HeaderMap, host: &str) -> bool {
    if let Some(site) = headers.get("sec-fetch-site") {
        return site != "same-origin" && site != "none";
    }
    headers.get(header::ORIGIN).is_some_and(|origin| {
        let authority = origin.to_str().ok().and_then(|origin| origin.split_once("://"));
        !authority.is_some_and(|(_, authority)| authority.eq_ignore_ascii_case(host))
    })
}
