//! Where a request comes from, and whom it is addressed to.

use std::net::{IpAddr, Ipv4Addr};

use axum::http::{HeaderMap, Uri, header, uri::Authority};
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
pub(super) struct Site {
    name: String,
    is_https: bool,
    proxy_token: SecretString,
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

impl Site {
    pub(super) fn new(url: &HostUrl, proxy_token: SecretString) -> Self {
        let url: Uri = url.to_string().parse().unwrap_or_default();
        let name = url.host().unwrap_or("localhost").to_owned();
        Self { name, is_https: url.scheme_str() == Some("https"), proxy_token }
    }

    /// Who sent a request. One for a name that is not ours is refused: by DNS rebinding, that
    /// name's owner would be same-origin with us.
    pub(super) fn client(&self, peer: IpAddr, headers: &HeaderMap) -> Result<Client> {
        let host = header_text(headers, header::HOST).filter(|host| !host.contains('@'));
        let host = host.and_then(|host| host.parse::<Authority>().ok());
        let name = host.as_ref().map_or("", Authority::host);
        let is_named = name.eq_ignore_ascii_case(&self.name);
        let is_address = name.trim_matches(['[', ']']).parse::<IpAddr>().is_ok();
        if !(is_named || is_address || name.eq_ignore_ascii_case("localhost")) {
            return Err(Error::forbidden(
                "this is not the host's name; use its IP address, or give the name to `bloud serve --url`",
            ));
        }

        let token = headers.get(Host::PROXY_HEADER).map(header::HeaderValue::as_bytes);
        let expected = self.proxy_token.expose_secret().as_bytes();
        let is_proxied = token.is_some_and(|token| token.ct_eq(expected).into());
        let is_secure = is_named && self.is_https;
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
