//! What passes between a provider and its consumers.

use std::fs;
use std::path::Path;

use anyhow::Context;

use crate::{Result, SecretString, async_trait, state::LOOPBACK};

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
