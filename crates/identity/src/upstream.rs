//! A provider that people sign in with instead of the built-in one.

use anyhow::Result;
use async_trait::async_trait;
use secrecy::SecretString;

use crate::Person;

/// Someone as the upstream provider is to know them.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct UpstreamPerson {
    /// Who they are.
    pub person: Person,
    /// The names of the apps that they may use.
    pub apps: Vec<String>,
    /// What they sign in with, if Bloud knows.
    pub credential: Option<Credential>,
}

/// What Bloud knows of a password.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub enum Credential {
    /// The password, just typed or set. It replaces the provider's.
    Password(SecretString),
    /// Its Argon2id hash as a PHC string. It is used only for someone new to the provider.
    Hash(SecretString),
    /// The hash of a password that the provider has yet to get. It replaces the provider's.
    NewHash(SecretString),
}

/// How telling the provider of one person went.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Delivery {
    /// It knows them, and has the credential if it needed it.
    Whole,
    /// It knows them, but needs a password and takes no hash.
    WithoutPassword,
    /// Another account there has their username, so nothing was changed.
    NameTaken,
}

impl UpstreamPerson {
    /// Someone with the apps that they may use.
    pub fn new(person: Person, apps: Vec<String>, credential: Option<Credential>) -> Self {
        Self { person, apps, credential }
    }
}

/// An external identity provider. Bloud is its OpenID Connect client, and keeps it told of people.
#[async_trait]
pub trait Upstream: Send + Sync {
    /// The name that people see.
    fn title(&self) -> &str;

    /// Begins a sign-in, and fails quickly if the provider is down. `afresh` asks for the password
    /// even of someone who is signed in there.
    ///
    /// Returns where to send the browser, and a value to keep, bound to that browser, until it
    /// comes back to `/auth/callback`.
    async fn begin_sign_in(&self, afresh: bool) -> Result<(String, SecretString)>;

    /// Checks the query that the browser came back with, and says who signed in.
    ///
    /// Someone whom Bloud told the provider of has Bloud's subject. Anyone else has a new one.
    async fn finish_sign_in(&self, kept: &SecretString, query: &str) -> Result<Person>;

    /// Where a browser ends its session with the provider.
    fn sign_out_url(&self) -> String;

    /// Creates or updates people. It does not reactivate someone whom the provider deactivated.
    /// Replacing a password ends that person's sessions there.
    ///
    /// Each person has an outcome, in order, so that one's failure does not hold up the others.
    async fn put(&self, people: &[UpstreamPerson]) -> Result<Vec<Result<Delivery>>>;

    /// Deactivates someone, ends their sessions there, and frees their username.
    async fn deactivate(&self, subject: &str) -> Result<()>;

    /// Whether someone may still sign in there, if it knows them.
    async fn is_active(&self, subject: &str) -> Result<Option<bool>>;
}
