//! The messages, each one line of JSON. They hold secrets, and so have no `Debug`.
//!
//! They are types of their own so that a change to [`AppState`] cannot change the protocol.

use std::{collections::BTreeMap, net::IpAddr, path::PathBuf, sync::Arc};

use serde::{Deserialize, Serialize};

use crate::{AppState, Container, ExposeSecret, SecretString};

/// The first line that a program reads.
#[derive(Serialize, Deserialize)]
pub(super) struct Request {
    pub(super) protocol: u32,
    #[serde(flatten)]
    pub(super) hook: Hook,
    pub(super) app: App,
}

#[derive(Serialize, Deserialize)]
#[serde(tag = "hook", rename_all = "kebab-case")]
pub(super) enum Hook {
    Static,
    Health,
    Dynamic,
    Link {
        integration: String,
        binding: Binding,
    },
    Unlink {
        integration: String,
        provider: String,
    },
    Release {
        consumer: Consumer,
    },
    /// One that a later Bloud has, and that a program is to pass over.
    #[serde(other)]
    Unknown,
}

/// A line that a program writes.
#[derive(Serialize, Deserialize)]
#[serde(tag = "type", rename_all = "kebab-case")]
pub(super) enum Message {
    Exec {
        command: Vec<String>,
        #[serde(default)]
        input: String,
    },
    Done {
        protocol: u32,
        #[serde(default)]
        changed: bool,
    },
    Failed {
        message: String,
    },
}

/// The line that a program reads after an `exec`.
#[derive(Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(super) enum Executed {
    Output(String),
    Error(String),
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct App {
    name: String,
    url: String,
    host: String,
    port: Option<u16>,
    #[serde(default)]
    lan_addresses: Vec<IpAddr>,
    data_path: PathBuf,
    shared_path: PathBuf,
    memory_path: Option<PathBuf>,
    options: BTreeMap<String, String>,
    secrets: BTreeMap<String, String>,
    integrations: BTreeMap<String, Vec<Binding>>,
    consumers: Vec<Consumer>,
    sign_in: SignIn,
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Binding {
    provider: String,
    host: String,
    port: Option<u16>,
    base_path: String,
    public_url: Option<String>,
    api_key: Option<String>,
    account: Option<Account>,
}

#[derive(Serialize, Deserialize)]
pub(super) struct Consumer {
    app: String,
    account: Option<Account>,
}

#[derive(Serialize, Deserialize)]
struct Account {
    user: String,
    password: String,
    database: String,
    databases: Option<u32>,
    #[serde(default)]
    extensions: Vec<String>,
}

#[derive(Serialize, Deserialize)]
#[serde(tag = "kind", rename_all = "kebab-case", rename_all_fields = "camelCase")]
enum SignIn {
    Open,
    ForwardAuth,
    Oidc { issuer: String, client_id: String, client_secret: String },
    Ldap { url: String, base_dn: String, bind_dn: String, bind_password: String },
}

fn exposed(secret: &SecretString) -> String {
    secret.expose_secret().to_owned()
}

fn convert<T, U: From<T>>(items: Vec<T>) -> Vec<U> {
    items.into_iter().map(U::from).collect()
}

impl From<AppState> for App {
    fn from(state: AppState) -> Self {
        Self {
            name: state.name,
            url: state.url,
            host: state.host,
            port: state.port,
            lan_addresses: state.lan_addresses,
            data_path: state.data_path,
            shared_path: state.shared_path,
            memory_path: state.memory_path,
            options: state.options,
            secrets: state.secrets.into_iter().map(|(key, one)| (key, exposed(&one))).collect(),
            integrations: state.integrations.into_iter().map(|(k, v)| (k, convert(v))).collect(),
            consumers: convert(state.consumers),
            sign_in: state.sign_in.into(),
        }
    }
}

impl App {
    pub(super) fn into_state(self, container: Arc<dyn Container>) -> AppState {
        AppState {
            url: self.url,
            host: self.host,
            port: self.port,
            lan_addresses: self.lan_addresses,
            memory_path: self.memory_path,
            options: self.options,
            secrets: self.secrets.into_iter().map(|(key, one)| (key, one.into())).collect(),
            integrations: self.integrations.into_iter().map(|(k, v)| (k, convert(v))).collect(),
            consumers: convert(self.consumers),
            sign_in: self.sign_in.into(),
            ..AppState::new(self.name, self.data_path, self.shared_path, container)
        }
    }
}

impl From<crate::Binding> for Binding {
    fn from(binding: crate::Binding) -> Self {
        Self {
            provider: binding.provider,
            host: binding.host,
            port: binding.port,
            base_path: binding.base_path,
            public_url: binding.public_url,
            api_key: binding.api_key.as_ref().map(exposed),
            account: binding.account.map(Into::into),
        }
    }
}

impl From<Binding> for crate::Binding {
    fn from(binding: Binding) -> Self {
        Self {
            port: binding.port,
            base_path: binding.base_path,
            public_url: binding.public_url,
            api_key: binding.api_key.map(Into::into),
            account: binding.account.map(Into::into),
            ..Self::new(binding.provider, binding.host)
        }
    }
}

impl From<crate::Consumer> for Consumer {
    fn from(consumer: crate::Consumer) -> Self {
        Self { app: consumer.app, account: consumer.account.map(Into::into) }
    }
}

impl From<Consumer> for crate::Consumer {
    fn from(consumer: Consumer) -> Self {
        Self::new(consumer.app, consumer.account.map(Into::into))
    }
}

impl From<crate::Account> for Account {
    fn from(account: crate::Account) -> Self {
        let crate::Account { user, password, database, databases, extensions } = account;
        Self {
            user,
            password: exposed(&password),
            database,
            databases: Some(databases),
            extensions,
        }
    }
}

impl From<Account> for crate::Account {
    fn from(account: Account) -> Self {
        Self {
            databases: account.databases.unwrap_or(1),
            extensions: account.extensions,
            ..Self::new(account.user, account.password, account.database)
        }
    }
}

impl From<crate::SignIn> for SignIn {
    fn from(sign_in: crate::SignIn) -> Self {
        match sign_in {
            crate::SignIn::Open => Self::Open,
            crate::SignIn::ForwardAuth => Self::ForwardAuth,
            crate::SignIn::Oidc { issuer, client_id, client_secret } => {
                Self::Oidc { issuer, client_id, client_secret: exposed(&client_secret) }
            }
            crate::SignIn::Ldap { url, base_dn, bind_dn, bind_password } => {
                Self::Ldap { url, base_dn, bind_dn, bind_password: exposed(&bind_password) }
            }
        }
    }
}

impl From<SignIn> for crate::SignIn {
    fn from(sign_in: SignIn) -> Self {
        match sign_in {
            SignIn::Open => Self::Open,
            SignIn::ForwardAuth => Self::ForwardAuth,
            SignIn::Oidc { issuer, client_id, client_secret } => {
                Self::Oidc { issuer, client_id, client_secret: client_secret.into() }
            }
            SignIn::Ldap { url, base_dn, bind_dn, bind_password } => {
                Self::Ldap { url, base_dn, bind_dn, bind_password: bind_password.into() }
            }
        }
    }
}
