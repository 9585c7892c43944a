//! What the agent tells a configurator about its app.

use std::collections::BTreeMap;
use std::fmt;
use std::net::IpAddr;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::Context;

use crate::{Binding, Consumer, Container, ExposeSecret, Result, SecretString, inside::file_in};

pub(crate) const LOOPBACK: &str = "127.0.0.1";

/// An installed app, as its hooks see it.
#[derive(Clone)]
#[non_exhaustive]
pub struct AppState {
    /// The app's name in the catalog.
    pub name: String,
    /// The app's own folder on the host. Reach into it with [`AppState::file`].
    pub data_path: PathBuf,
    /// The folder on the host that apps share, for downloads and media.
    pub shared_path: PathBuf,
    /// A folder for what hooks have to remember. It lasts as long as the app's data, is out of
    /// the container's reach, and need not exist yet.
    pub memory_path: Option<PathBuf>,
    /// Where hooks reach the app: the host's loopback, or for a program the app's own network.
    pub host: String,
    /// The app's port there.
    pub port: Option<u16>,
    /// The host's present addresses in the home network, if the app has a port with `lan`.
    pub lan_addresses: Vec<IpAddr>,
    /// The app's public address.
    pub url: String,
    /// The app's options, with defaults filled in.
    pub options: BTreeMap<String, String>,
    /// The secrets that Bloud generated for the app.
    pub secrets: BTreeMap<String, SecretString>,
    /// The providers that the app is bound to, by integration.
    pub integrations: BTreeMap<String, Vec<Binding>>,
    /// The apps that are bound to this one.
    pub consumers: Vec<Consumer>,
    /// How people sign in to the app.
    pub sign_in: SignIn,
    /// The app's main container.
    pub container: Arc<dyn Container>,
}

impl AppState {
    /// The state of an app with no port, address, options, secrets or bindings.
    pub fn new(
        name: impl Into<String>,
        data_path: impl Into<PathBuf>,
        shared_path: impl Into<PathBuf>,
        container: Arc<dyn Container>,
    ) -> Self {
        Self {
            name: name.into(),
            data_path: data_path.into(),
            shared_path: shared_path.into(),
            memory_path: None,
            host: LOOPBACK.to_owned(),
            port: None,
            lan_addresses: Vec::new(),
            url: String::new(),
            options: BTreeMap::new(),
            secrets: BTreeMap::new(),
            integrations: BTreeMap::new(),
            consumers: Vec::new(),
            sign_in: SignIn::Open,
            container,
        }
    }

    /// The value of the option `name`.
    pub fn option(&self, name: &str) -> Result<&str> {
        self.declared("option", &self.options, name).map(String::as_str)
    }

    /// The secret `name`.
    pub fn secret(&self, name: &str) -> Result<&SecretString> {
        self.declared("secret", &self.secrets, name)
    }

    /// The provider bound to `integration`, or the first of them if there are several.
    pub fn binding(&self, integration: &str) -> Option<&Binding> {
        self.integrations.get(integration)?.first()
    }

    /// The URL at which a hook reaches `path` on the app, without going through the proxy.
    pub fn local_url(&self, path: &str) -> Result<String> {
        let port = self.port.with_context(|| format!("{} has no port on the host", self.name))?;
        let path = path.strip_prefix('/').unwrap_or(path);
        Ok(format!("http://{}:{port}/{path}", self.host))
    }

    /// The path of `relative` inside the app's folder. It need not exist.
    ///
    /// The container can write to that folder while hooks run on the host, so a path that leaves
    /// it, through `..` or a symbolic link, is refused. Links that stay inside are resolved.
    pub fn file(&self, relative: impl AsRef<Path>) -> Result<PathBuf> {
        file_in(&self.data_path, relative.as_ref())
    }

    /// As [`AppState::file`], in the folder that apps share.
    pub fn shared_file(&self, relative: impl AsRef<Path>) -> Result<PathBuf> {
        file_in(&self.shared_path, relative.as_ref())
    }

    /// `text` with `[secret]` in place of every secret that the state holds.
    pub fn censor(&self, text: &str) -> String {
        let bindings = || self.integrations.values().flatten();
        let accounts = bindings().map(|binding| &binding.account);
        let accounts = accounts.chain(self.consumers.iter().map(|consumer| &consumer.account));
        let sign_in = match &self.sign_in {
            SignIn::Oidc { client_secret: secret, .. }
            | SignIn::Ldap { bind_password: secret, .. } => Some(secret),
            SignIn::Open | SignIn::ForwardAuth => None,
        };
        (self.secrets.values().chain(sign_in))
            .chain(bindings().filter_map(|binding| binding.api_key.as_ref()))
            .chain(accounts.flatten().map(|account| &account.password))
            .map(ExposeSecret::expose_secret)
            .filter(|secret| !secret.is_empty())
            .fold(text.to_owned(), |text, secret| text.replace(secret, "[secret]"))
    }

    fn declared<'a, T>(
        &self,
        kind: &str,
        values: &'a BTreeMap<String, T>,
        name: &str,
    ) -> Result<&'a T> {
        values.get(name).with_context(|| {
            let known: Vec<_> = values.keys().map(String::as_str).collect();
            let known = if known.is_empty() { "none".to_owned() } else { known.join(", ") };
            format!("{} has no {kind} `{name}`; it has {known}", self.name)
        })
    }
}

impl fmt::Debug for AppState {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        // An owner may have typed a password into an option, so only their names are shown.
        f.debug_struct("AppState")
            .field("name", &self.name)
            .field("data_path", &self.data_path)
            .field("shared_path", &self.shared_path)
            .field("host", &self.host)
            .field("port", &self.port)
            .field("lan_addresses", &self.lan_addresses)
            .field("url", &self.url)
            .field("options", &self.options.keys())
            .field("secrets", &self.secrets.keys())
            .field("integrations", &self.integrations)
            .field("consumers", &self.consumers)
            .field("sign_in", &self.sign_in)
            .finish_non_exhaustive()
    }
}

/// How people sign in to an app, whichever provider is in use. Addresses are as its container
/// reaches them.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum SignIn {
    /// They do not, or not through Bloud.
    Open,
    /// The proxy lets in only those who may use the app, and names them in `X-Remote-User`.
    ForwardAuth,
    /// The app is an OpenID Connect client.
    Oidc {
        /// The issuer.
        issuer: String,
        /// The client's id.
        client_id: String,
        /// The client's secret.
        client_secret: SecretString,
    },
    /// The app uses a directory.
    Ldap {
        /// The directory's URL.
        url: String,
        /// The root of the tree that the app sees.
        base_dn: String,
        /// The entry that it binds as in order to search.
        bind_dn: String,
        /// That entry's password.
        bind_password: SecretString,
    },
}
