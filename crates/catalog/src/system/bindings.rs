//! What a consumer gets from each of its providers.

use std::collections::BTreeMap;

use super::{App, Location, SecretName, Value};
use crate::{
    AppName, Installed, Key, Wanted,
    metadata::{Contract, ExtensionName, Integration, Metadata, template::Field},
};

/// One provider of one integration, as the consumer sees it.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Binding {
    /// The consumer's name for the integration.
    pub integration: Key,
    /// The provider.
    pub provider: AppName,
    /// Whether the consumer cannot run without this very provider.
    pub hard: bool,
    /// The name at which the consumer's containers reach it.
    pub host: String,
    /// The port at that name.
    pub port: Option<u16>,
    /// The network that only these two apps are on, unless either uses the host's.
    pub link: Option<String>,
    /// The consumer's account, if the contract has accounts.
    pub account: Option<Account>,
    /// The provider's API key, if it has one.
    pub api_key: Option<SecretName>,
    contract: Option<Contract>,
    /// The path under which the provider answers, if it keeps its prefix.
    pub base_path: String,
    /// Where browsers find the provider, if it has a page.
    pub public_url: Option<String>,
    /// The provider's own name for people, whatever the owner calls it.
    pub(crate) display_name: String,
}

/// A consumer's own login at a provider.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Account {
    /// The role or user.
    pub user: String,
    /// Its password.
    pub password: SecretName,
    /// Its database's name or number.
    pub database: String,
    /// How many numbered databases it has, counting up from `database`.
    pub databases: u32,
    /// The extensions that its database needs.
    pub extensions: Vec<ExtensionName>,
}

/// One consumer, as its provider sees it.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Consumer {
    /// The consumer.
    pub app: AppName,
    /// The network that the provider has to join for it.
    pub link: Option<String>,
    /// The account that the provider has to keep for it.
    pub account: Option<Account>,
}

impl Consumer {
    /// What `provider` holds for an app, whether or not the two are bound now.
    pub fn of(provider: &Metadata, consumer: &Installed) -> Self {
        Self {
            app: consumer.metadata.name.clone(),
            link: None,
            account: account(provider, consumer),
        }
    }
}

impl Binding {
    /// The value of one field, if this provider has it.
    pub(super) fn field(&self, field: Field) -> Option<Value> {
        let account = self.account.as_ref();
        match field {
            Field::Url => self.url(),
            Field::Host => Some(Value::text(&self.host)),
            Field::Port => self.port.map(Value::text),
            Field::Database => account.map(|account| Value::text(&account.database)),
            Field::User => account.map(|account| Value::text(&account.user)),
            Field::Password => account.map(|account| Value::secret(account.password.clone())),
            Field::ApiKey => self.api_key.clone().map(Value::secret),
            Field::Name => Some(Value::text(&self.provider)),
            Field::DisplayName => Some(Value::text(&self.display_name)),
            Field::BasePath => Some(Value::text(&self.base_path)),
            Field::PublicUrl => self.public_url.as_ref().map(Value::text),
        }
    }

    /// Names and secrets are drawn from characters that need no escaping in a URL.
    fn url(&self) -> Option<Value> {
        let address = format!("{}:{}", self.host, self.port?);
        let Some(Account { user, password, database, .. }) = &self.account else {
            return Some(Value::text(format_args!("http://{address}{}", self.base_path)));
        };
        let (scheme, query) = match self.contract {
            Some(Contract::Postgres) => ("postgres", "?sslmode=disable"),
            _ => ("redis", ""),
        };
        let url = Value::text(format_args!("{scheme}://{user}:"))
            .then(Value::secret(password.clone()))
            .then(Value::text(format_args!("@{address}/{database}{query}")));
        Some(url)
    }
}

pub(super) fn resolve(wanted: &Wanted, consumer: &Installed) -> Result<Vec<Binding>, String> {
    let app = &consumer.metadata.name;
    let mut bindings = Vec::new();
    for (key, providers) in &consumer.providers {
        for name in providers {
            let absent = || format!("{app} is bound to {name}, which is not installed");
            let provider = wanted.apps.get(name).ok_or_else(absent)?;
            let offer = &provider.metadata;
            let (host, port, link) =
                match (consumer.metadata.uses_host_network(), offer.uses_host_network()) {
                    // Apps reach a sign-in provider through their relay, and have no link to it.
                    _ if offer.provides.is_sign_in() => ("signin", Some(80), None),
                    (false, false) => {
                        (name.as_str(), offer.listen_port(), Some(format!("bloud-{app}_{name}")))
                    }
                    (false, true) => ("host.containers.internal", provider.port, None),
                    (true, _) if provider.port.is_some() => ("127.0.0.1", provider.port, None),
                    (true, _) => {
                        return Err(format!(
                            "{app} uses the host's network, where {name} has no port"
                        ));
                    }
                };
            let is_named_after =
                |one: &Metadata, other| one.sidecars().any(|(key, _)| key == other);
            if link.is_some()
                && (is_named_after(offer, app) || is_named_after(&consumer.metadata, name))
            {
                return Err(format!(
                    "{app} cannot be linked to {name}: one has a container with the other's name"
                ));
            }
            let keeps_prefix = !offer.routing.strip_prefix;
            bindings.push(Binding {
                integration: key.clone(),
                provider: name.clone(),
                hard: consumer.is_hard(key),
                host: host.to_owned(),
                port,
                link,
                account: account(offer, consumer),
                api_key: offer
                    .provides
                    .api_key
                    .as_ref()
                    .filter(|_| offer.provides.has(Field::ApiKey))
                    .map(|key| SecretName::declared(name, key)),
                contract: offer.provides.contract,
                base_path: if keeps_prefix { crate::Host::app_path(name) } else { String::new() },
                public_url: offer.has_page().then(|| Location::of(&wanted.host, provider).url()),
                display_name: offer.display_name.to_string(),
            });
        }
    }
    Ok(bindings)
}

/// Each provider's consumers, once each however many integrations they fill with it.
pub(super) fn consumers<'a>(
    apps: impl Iterator<Item = &'a App>,
) -> BTreeMap<AppName, Vec<Consumer>> {
    let mut all: BTreeMap<_, Vec<Consumer>> = BTreeMap::new();
    for app in apps {
        for Binding { provider, link, account, .. } in &app.bindings {
            let consumers = all.entry(provider.clone()).or_default();
            if consumers.last().is_none_or(|last| last.app != app.name) {
                consumers.push(Consumer {
                    app: app.name.clone(),
                    link: link.clone(),
                    account: account.clone(),
                });
            }
        }
    }
    all
}

fn account(provider: &Metadata, consumer: &Installed) -> Option<Account> {
    /// Runs of several databases lie above the single ones, so that the two never meet.
    const FIRST_RUN: u32 = 1024;
    let needs = || consumer.metadata.integrations.values().filter(|need| need.accepts(provider));
    let databases = needs().filter_map(|need| need.databases).max().unwrap_or(1);
    let database = match provider.provides.contract? {
        Contract::Postgres => database_name(&consumer.metadata),
        Contract::Redis if databases == 1 => consumer.number.to_string(),
        Contract::Redis => (FIRST_RUN + consumer.number * Integration::MAX_DATABASES).to_string(),
        Contract::Proxy | Contract::Sso => return None,
    };
    let app = &consumer.metadata.name;
    Some(Account {
        user: user_name(app),
        password: SecretName::account(app, &provider.name),
        database,
        databases,
        extensions: needs().flat_map(|need| need.extensions.clone()).collect(),
    })
}

pub(crate) fn database_name(app: &Metadata) -> String {
    app.database.value().map_or_else(|| user_name(&app.name), ToString::to_string)
}

/// An app's name as a login. No two apps get the same one, and none gets a server's own.
fn user_name(app: &AppName) -> String {
    const RESERVED: [&str; 6] = ["default", "none", "postgres", "public", "template0", "template1"];
    let name = app.as_str().replace('-', "_");
    if RESERVED.contains(&name.as_str()) || name.starts_with("pg_") {
        format!("_{name}")
    } else {
        name
    }
}
