//! Where browsers find an app. Nothing else works an app's URL out.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::{
    Host, HostUrl, Installed,
    metadata::{Metadata, OriginNeed},
};

/// An app's address.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Location {
    origin: Origin,
    base: HostUrl,
    path: String,
}

/// The origin that an app's pages have in a browser.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Origin {
    /// The dashboard's.
    Shared,
    /// The host's name with another port.
    Port,
    /// A name below the host's.
    Subdomain,
}

/// Why an app has an origin of its own.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum OriginReason {
    /// Its metadata asks for one.
    Declared,
    /// It is not from the bundled catalog.
    Foreign,
    /// The owner isolated it.
    Owner,
    /// It would need the service worker, which browsers do not run at the host's address.
    Insecure,
}

impl OriginReason {
    /// The first reason that holds for an app, if any does.
    pub fn of(host: &Host, installed: &Installed) -> Option<Self> {
        let metadata = &installed.metadata;
        // A sign-in provider is trusted with everything already, and apps know it by its path.
        if !metadata.has_page() || metadata.provides.is_sign_in() {
            return None;
        }
        let reasons = [
            (metadata.routing.origin == OriginNeed::Own, Self::Declared),
            (installed.is_foreign, Self::Foreign),
            (installed.isolated, Self::Owner),
            (metadata.routing.assumes_root() && !host.url.is_secure_context(), Self::Insecure),
        ];
        reasons.into_iter().find_map(|(holds, reason)| holds.then_some(reason))
    }

    /// The reason, as the end of a sentence about the app.
    pub(crate) fn because(self) -> &'static str {
        match self {
            Self::Declared => "it needs one",
            Self::Foreign => "it is not one of the bundled apps",
            Self::Owner => "it is isolated",
            Self::Insecure => "without HTTPS it cannot run below a path",
        }
    }
}

impl Location {
    /// Where an installed app is.
    pub(crate) fn of(host: &Host, installed: &Installed) -> Self {
        let (url, name) = (&host.url, &installed.metadata.name);
        let at = |host: &str, port| HostUrl::new(url.is_https(), host, port);
        let (origin, base) = match (OriginReason::of(host, installed), installed.origin_port) {
            (Some(_), _) if host.address.subdomains => {
                (Origin::Subdomain, at(&format!("{name}.{}", url.host()), url.port()))
            }
            (Some(_), Some(port)) => (Origin::Port, at(url.host(), port)),
            // Only a plan that is blocked leaves an app without the port that it needs.
            _ => (Origin::Shared, url.clone()),
        };
        // An app that knows its prefix keeps it, as its health check and its consumers know it too.
        let is_at_root = origin != Origin::Shared && installed.metadata.routing.strip_prefix;
        Self { origin, base, path: if is_at_root { String::new() } else { Host::app_path(name) } }
    }

    /// The app's URL, without a final slash.
    pub fn url(&self) -> String {
        format!("{}{}", self.base, self.path)
    }

    /// The kind of origin that it is at.
    pub fn origin(&self) -> Origin {
        self.origin
    }

    pub(super) fn needs_worker(&self, app: &Metadata) -> bool {
        self.origin == Origin::Shared && app.routing.assumes_root()
    }

    /// That origin.
    pub fn base(&self) -> &HostUrl {
        &self.base
    }

    /// The rest of the URL, which is empty at the root of an origin.
    pub fn path(&self) -> &str {
        &self.path
    }
}
