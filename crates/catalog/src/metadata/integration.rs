//! What apps need from each other, and what they offer.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::{Metadata, RoutePath, template::Field};
use crate::text::{AppName, InvalidText, Key, Quoted, checked_text, require};

/// Something that an app needs from another.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(default)]
#[non_exhaustive]
pub struct Integration {
    /// The app cannot run without a provider, so one is installed with it, and stays unless
    /// another can take over.
    pub required: bool,
    /// Binds to every installed provider instead of one.
    pub(crate) multi: bool,
    /// The apps that can fill it.
    pub(crate) compatible: Vec<Compatible>,
    /// Any app that provides this contract can fill it too.
    pub contract: Option<Contract>,
    /// For the `postgres` contract: extensions that the provider creates in the app's database.
    pub(crate) extensions: Vec<ExtensionName>,
    /// For the `redis` contract: how many databases the app uses, counting up from `database`.
    #[schemars(range(min = 1, max = 8))]
    pub(crate) databases: Option<u32>,
}

/// An app that can fill an integration.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub(crate) struct Compatible {
    /// The provider's name.
    pub(crate) app: AppName,
    /// Chosen when several could be. Only one can be the default.
    #[serde(default)]
    pub(crate) default: bool,
}

impl Integration {
    /// The most that `databases` can be.
    pub(crate) const MAX_DATABASES: u32 = 8;

    pub(crate) fn postgres() -> Self {
        Self { required: true, contract: Some(Contract::Postgres), ..Self::default() }
    }

    pub(crate) fn default_provider(&self) -> Option<&AppName> {
        self.compatible.iter().find(|option| option.default).map(|option| &option.app)
    }

    pub(crate) fn accepts(&self, provider: &Metadata) -> bool {
        (self.contract.is_some() && self.contract == provider.provides.contract)
            || self.compatible.iter().any(|option| option.app == provider.name)
    }
}

/// What an app offers to its consumers. Every app offers at least its address.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(default, rename_all = "camelCase")]
#[non_exhaustive]
pub struct Provides {
    /// The contract that it fills.
    pub contract: Option<Contract>,
    /// The entry of `secrets` that consumers read as `apiKey`.
    pub api_key: Option<Key>,
    /// For the `sso` contract: each client's issuer is this path, then its name and a slash.
    pub(crate) issuer_path: Option<RoutePath>,
}

impl Provides {
    /// Whether it is the reverse proxy.
    pub fn is_proxy(&self) -> bool {
        self.contract == Some(Contract::Proxy)
    }

    /// Whether it takes over sign-in. Its API key is then for the agent alone.
    pub fn is_sign_in(&self) -> bool {
        self.contract == Some(Contract::Sso)
    }

    /// Whether each consumer gets an account of its own.
    /// Whether it keeps data for its consumers, each under an account of its own.
    pub fn has_accounts(&self) -> bool {
        matches!(self.contract, Some(Contract::Postgres | Contract::Redis))
    }

    pub(crate) fn has(&self, field: Field) -> bool {
        match field {
            Field::Url
            | Field::Host
            | Field::Port
            | Field::Name
            | Field::DisplayName
            | Field::BasePath
            | Field::PublicUrl => true,
            Field::Database | Field::User | Field::Password => self.has_accounts(),
            Field::ApiKey => self.api_key.is_some() && !self.is_sign_in(),
        }
    }

    pub(crate) fn is_secret(&self, field: Field) -> bool {
        match field {
            Field::Password | Field::ApiKey => true,
            Field::Url => self.has_accounts(),
            Field::Host
            | Field::Port
            | Field::Database
            | Field::User
            | Field::Name
            | Field::DisplayName
            | Field::BasePath
            | Field::PublicUrl => false,
        }
    }
}

/// A kind of service, whichever app gives it.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Contract {
    /// A PostgreSQL database, owned by a role of the consumer's own.
    Postgres,
    /// A numbered Redis database, with a user of the consumer's own.
    Redis,
    /// The reverse proxy, which listens on the host's public address.
    Proxy,
    /// Sign-in for the whole host, in place of the built-in provider. It needs `issuerPath`, and
    /// an `apiKey` that only the agent reads.
    Sso,
}

checked_text!(
    /// The name of a PostgreSQL database.
    DatabaseName, check_database_name,
    { "type": "string", "pattern": "^[a-z][a-z0-9_-]*$", "maxLength": 63 }
);

fn check_database_name(text: &str) -> Result<(), InvalidText> {
    require!(
        is_postgres_name(text),
        "{} is not a database name; start with a letter and use a-z, digits and `_`",
        Quoted(text)
    );
    require!(
        !["postgres", "template0", "template1"].contains(&text),
        "the database `{text}` belongs to PostgreSQL itself; write `database: true`"
    );
    Ok(())
}

checked_text!(
    /// The name of a PostgreSQL extension.
    ExtensionName, check_extension_name,
    { "type": "string", "pattern": "^[a-z][a-z0-9_-]*$", "maxLength": 63 }
);

fn check_extension_name(text: &str) -> Result<(), InvalidText> {
    require!(
        is_postgres_name(text),
        "{} is not an extension's name; write it as `CREATE EXTENSION` takes it, without quotes",
        Quoted(text)
    );
    Ok(())
}

fn is_postgres_name(text: &str) -> bool {
    text.len() <= 63
        && text.starts_with(|c: char| c.is_ascii_lowercase())
        && text.chars().all(|c| matches!(c, 'a'..='z' | '0'..='9' | '_' | '-'))
}
