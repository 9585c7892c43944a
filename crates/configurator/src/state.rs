//! What the agent tells a configurator about its app.

use std::collections::BTreeMap;
use std::net::IpAddr;
use std::path::{Component, Path, PathBuf};
use std::sync::Arc;
use std::{fmt, fs, io};

use anyhow::{Context, bail, ensure};

use crate::{ExposeSecret, Result, SecretString, async_trait};

const LOOPBACK: &str = "127.0.0.1";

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

fn file_in(folder: &Path, relative: &Path) -> Result<PathBuf> {
    resolve_inside(folder, relative)
        .with_context(|| format!("cannot use {} in {}", relative.display(), folder.display()))
}

fn resolve_inside(folder: &Path, relative: &Path) -> Result<PathBuf> {
    let mut inside = PathBuf::new();
    for component in relative.components() {
        match component {
            Component::CurDir => {}
            Component::ParentDir => ensure!(inside.pop(), "`..` leads out of the folder"),
            Component::RootDir | Component::Prefix(_) => bail!("the path is not relative"),
            Component::Normal(name) => {
                inside.push(name);
                match fs::symlink_metadata(folder.join(&inside)) {
                    Ok(found) if found.is_symlink() => inside = follow_link(folder, &inside)?,
                    Err(error) if error.kind() != io::ErrorKind::NotFound => bail!(error),
                    _ => {}
                }
            }
        }
    }
    Ok(folder.join(inside))
}

/// Where `link` leads. Both it and the result are relative to `folder`.
fn follow_link(folder: &Path, link: &Path) -> Result<PathBuf> {
    let name = link.display();
    let target = fs::canonicalize(folder.join(link))
        .with_context(|| format!("{name} is a symbolic link that leads nowhere"))?;
    let inside = target
        .strip_prefix(fs::canonicalize(folder)?)
        .ok()
        .with_context(|| format!("{name} is a symbolic link that leads out of the folder"))?;
    Ok(inside.to_owned())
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

/// What a provider offers to the app that is being configured.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Binding {
    /// The provider's name in the catalog.
    pub provider: String,
    /// The provider's host, as the consumer's container reaches it.
    pub host: String,
    /// The provider's port on `host`.
    pub port: Option<u16>,
    /// The provider's port on the host's loopback, where hooks reach it.
    pub local_port: Option<u16>,
    /// The path under which the provider answers on either port. Most have none.
    pub base_path: String,
    /// Where browsers find the provider, if it has a page.
    pub public_url: Option<String>,
    /// The key to the provider's API.
    pub api_key: Option<SecretString>,
    /// The consumer's own account with the provider.
    pub account: Option<Account>,
}

impl Binding {
    /// A binding with no ports and no credentials.
    pub fn new(provider: impl Into<String>, host: impl Into<String>) -> Self {
        Self {
            provider: provider.into(),
            host: host.into(),
            port: None,
            local_port: None,
            base_path: String::new(),
            public_url: None,
            api_key: None,
            account: None,
        }
    }

    /// The URL at which a hook reaches `path` on the provider, below its `base_path`.
    ///
    /// A program has no `local_port`, and goes the way of the app's container.
    pub fn local_url(&self, path: &str) -> Result<String> {
        let on_host = self.local_port.map(|port| (LOOPBACK, port));
        let address = on_host.or(self.port.map(|port| (self.host.as_str(), port)));
        let (host, port) = address.with_context(|| format!("{} has no port", self.provider))?;
        let path = path.strip_prefix('/').unwrap_or(path);
        Ok(format!("http://{host}:{port}{}/{path}", self.base_path))
    }
}

/// One consumer's credentials for a provider.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Account {
    /// The user or role.
    pub user: String,
    /// That user's password.
    pub password: SecretString,
    /// The database that the user owns.
    pub database: String,
    /// How many numbered databases the user has, counting up from `database`.
    pub databases: u32,
    /// The extensions that the database needs.
    pub extensions: Vec<String>,
}

impl Account {
    /// The account of `user`, who owns `database`.
    pub fn new(
        user: impl Into<String>,
        password: impl Into<SecretString>,
        database: impl Into<String>,
    ) -> Self {
        let (user, password, database) = (user.into(), password.into(), database.into());
        Self { user, password, database, databases: 1, extensions: Vec::new() }
    }
}

/// An app that is bound to the provider being configured.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Consumer {
    /// The consumer's name in the catalog.
    pub app: String,
    /// The account that the provider has to hold for it.
    pub account: Option<Account>,
}

impl Consumer {
    /// The consumer `app`, with the account that it expects.
    pub fn new(app: impl Into<String>, account: Option<Account>) -> Self {
        Self { app: app.into(), account }
    }
}

/// An app's main container.
#[async_trait]
pub trait Container: Send + Sync {
    /// Runs `command` in the container with `input` as its standard input, and returns its
    /// standard output. A non-zero exit is an error that holds its standard error.
    ///
    /// Every user of the host can read a command line: pass secrets through `input`.
    async fn exec(&self, command: &[&str], input: &[u8]) -> Result<String>;

    /// Runs `command` with its standard output, of any size, going to a file on the host.
    async fn exec_into(&self, command: &[&str], file: &Path) -> Result<()> {
        Ok(fs::write(file, self.exec(command, &[]).await?)?)
    }

    /// As [`exec`](Self::exec), with a file on the host as its standard input.
    async fn exec_from(&self, command: &[&str], file: &Path) -> Result<String> {
        self.exec(command, &fs::read(file)?).await
    }
}
