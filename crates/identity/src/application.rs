//! The installed apps, as far as sign-in cares.

use std::{collections::BTreeMap, sync::Arc};

use secrecy::SecretString;
use tokio::sync::watch;

use crate::Upstream;

/// How sign-in is wired at one moment.
#[derive(Clone, Default)]
#[non_exhaustive]
pub struct Wiring {
    /// Every app that people open, by name.
    pub applications: BTreeMap<String, Application>,
    /// The provider that has taken over from the built-in one, if one has.
    pub upstream: Option<Arc<dyn Upstream>>,
}

/// The present [`Wiring`]. It changes as apps come and go.
pub type WiringFeed = watch::Receiver<Arc<Wiring>>;

/// One app.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Application {
    /// Its name, which is also its OpenID Connect client id.
    pub name: String,
    /// The name that people see.
    pub title: String,
    /// Its address, without a final slash.
    pub url: String,
    /// The origin in `url`, unless that is the dashboard's.
    pub own_origin: Option<String>,
    /// The groups that may use it until an admin says otherwise. Empty means everyone.
    pub required_groups: Vec<String>,
    /// How people sign in to it.
    pub protocol: Protocol,
}

/// How people sign in to an app.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub enum Protocol {
    /// They do not, or not through Bloud.
    Open,
    /// The proxy asks Bloud about each request.
    ForwardAuth {
        /// Paths, from the root of its origin, under which the app checks a token of its own.
        api_paths: Vec<String>,
    },
    /// The app is an OpenID Connect client.
    Oidc {
        /// The client's secret.
        secret: SecretString,
        /// The only addresses that a code is sent to.
        redirect_uris: Vec<String>,
    },
    /// The app searches and binds to a directory.
    Ldap {
        /// The root of the tree that it sees.
        base_dn: String,
        /// The entry that it binds as in order to search.
        bind_dn: String,
        /// That entry's password.
        bind_password: SecretString,
    },
}

impl Application {
    /// An app that everyone may use, with its name as its title.
    pub fn new(name: impl Into<String>, url: impl Into<String>, protocol: Protocol) -> Self {
        let name = name.into();
        let (own_origin, required_groups) = Default::default();
        Self { title: name.clone(), name, url: url.into(), own_origin, required_groups, protocol }
    }
}
