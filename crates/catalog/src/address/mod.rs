//! How people reach the host: the one setting from which every URL follows.

mod acme;
mod name;
mod url;

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

pub use self::{
    acme::{
        Acme, AcmeDirectory, DnsChallenge, DnsCredentials, DnsProvider, DnsResolver, Email,
        RootCertificate,
    },
    name::HostName,
    url::HostUrl,
};
use crate::{EnvName, system::SecretName};

/// The host's name, and what goes with it. It holds no IP address, as those change.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[non_exhaustive]
pub struct Address {
    /// The name that people type.
    pub name: HostName,
    /// Where certificates come from.
    pub https: Https,
    /// Whether an app's own origin is a name below the host's, rather than a port.
    pub subdomains: bool,
}

/// Where the proxy's certificates come from.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(tag = "mode", rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Https {
    /// The proxy speaks plain HTTP only.
    #[default]
    Off,
    /// From an authority of the host's own, which each device has to trust.
    Local,
    /// From a public authority, for a real domain.
    Acme(Acme),
}

impl Https {
    /// Whether the proxy speaks TLS.
    pub fn is_on(&self) -> bool {
        *self != Self::Off
    }

    /// The variables of the DNS provider that the proxy uses, each with its secret.
    pub fn dns_secrets(&self) -> impl Iterator<Item = (&EnvName, SecretName)> {
        let acme = if let Self::Acme(acme) = self { Some(acme) } else { None };
        acme.and_then(Acme::credentials).into_iter().flat_map(DnsCredentials::secrets)
    }
}

impl Address {
    /// An address from its parts.
    pub fn new(name: HostName, https: Https, subdomains: bool) -> Self {
        Self { name, https, subdomains }
    }

    /// Why it cannot work, if it cannot.
    pub(crate) fn fault(&self) -> Option<String> {
        let name = &self.name;
        if self.subdomains && !name.can_have_subdomains() {
            return Some(format!(
                "apps cannot have names below {name}: that takes a domain with a dot in it, \
                 and not one in `.local`"
            ));
        }
        match &self.https {
            Https::Acme(acme) => acme.fault(name),
            Https::Off | Https::Local => None,
        }
    }
}
