//! What the protocols may ask about people.

use anyhow::Result;
use async_trait::async_trait;
use jiff::Timestamp;
use secrecy::SecretString;

use crate::Application;

/// The group that every admin is in, and nobody else.
pub(crate) const ADMINS: &str = "admins";

/// Someone with an account.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Person {
    /// What apps know them by, whichever provider is in use. It is never given to anyone else.
    pub subject: String,
    /// What they sign in with, in lower case.
    pub username: String,
    /// What they are called.
    pub display_name: String,
    /// Their email address, if they gave one.
    pub email: Option<String>,
    /// Their groups. An admin's include `admins`.
    pub groups: Vec<String>,
}

impl Person {
    /// Someone who goes by their username, and is in no group.
    pub fn new(subject: impl Into<String>, username: impl Into<String>) -> Self {
        let (subject, username) = (subject.into(), username.into());
        Self { subject, display_name: username.clone(), username, email: None, groups: Vec::new() }
    }
}

/// A session that has not ended.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct SignedIn {
    /// Whose it is.
    pub person: Person,
    /// Its id, which is no secret and cannot be used to sign in.
    pub session: String,
    /// When they last proved who they are.
    pub authenticated_at: Timestamp,
}

impl SignedIn {
    /// A session of `person`.
    pub fn new(person: Person, session: impl Into<String>, authenticated_at: Timestamp) -> Self {
        Self { person, session: session.into(), authenticated_at }
    }
}

/// The people of a host. Every answer is current: nothing is remembered past a deletion.
#[async_trait]
pub trait Directory: Send + Sync {
    /// The session with this id, unless it has ended.
    async fn session(&self, id: &str) -> Result<Option<SignedIn>>;

    /// Ends a session, if it has not ended.
    async fn end_session(&self, id: &str) -> Result<()>;

    /// Whether someone may use an app.
    async fn may_use(&self, person: &Person, app: &Application) -> Result<bool>;

    /// Everyone who may use an app.
    async fn people(&self, app: &Application) -> Result<Vec<Person>>;

    /// Checks a password that was typed into an app. Tries are limited and audited, and someone who
    /// may not use the app is refused like a wrong password.
    async fn check_password(
        &self,
        app: &Application,
        username: &str,
        password: &SecretString,
    ) -> Result<Option<Person>>;
}
