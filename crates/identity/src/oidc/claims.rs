//! What an app is told about a person.

use serde::{Deserialize, Serialize};

use crate::{Person, directory::ADMINS};

/// The scopes that were granted, as OAuth writes them.
#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Scope(String);

impl Scope {
    pub(super) const KNOWN: [&str; 7] =
        ["openid", "profile", "email", "groups", "offline_access", "bloud_email", "bloud_role"];

    /// Those of `asked` that mean something here.
    pub(super) fn granting<'a>(asked: impl Iterator<Item = &'a str>) -> Self {
        let asked: Vec<_> = asked.collect();
        let granted: Vec<_> = Self::KNOWN.into_iter().filter(|name| asked.contains(name)).collect();
        Self(granted.join(" "))
    }

    pub(super) fn has(&self, name: &str) -> bool {
        self.0.split(' ').any(|granted| granted == name)
    }
}

/// The answer of the userinfo endpoint, and a part of each ID token.
#[derive(Serialize)]
pub(super) struct Profile {
    sub: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    preferred_username: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    name: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    groups: Option<Vec<String>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    email: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    email_verified: Option<bool>,
    #[serde(skip_serializing_if = "Option::is_none")]
    bloud_role: Option<&'static str>,
}

impl Profile {
    pub(super) fn of(person: Person, scope: &Scope) -> Self {
        let Person { subject, username, display_name, email, groups } = person;
        let profile = scope.has("profile");
        let alias = scope.has("bloud_email").then(|| email_alias(&username, &subject));
        let email = email.filter(|_| scope.has("email"));
        let role = if groups.iter().any(|group| group == ADMINS) { "admin" } else { "user" };
        Self {
            sub: subject,
            preferred_username: profile.then_some(username),
            name: profile.then_some(display_name),
            // Authentik gives the groups with the profile, so that is where apps look for them.
            groups: (profile || scope.has("groups")).then_some(groups),
            // Bloud sends no mail, and so can vouch only for an address of its own making.
            email_verified: alias.as_ref().or(email.as_ref()).map(|_| alias.is_some()),
            email: alias.or(email),
            bloud_role: scope.has("bloud_role").then_some(role),
        }
    }
}

/// An address for apps that take it to say who someone is. People choose their real one freely,
/// and a username can be given out again, so it is the subject that makes this one theirs alone.
fn email_alias(username: &str, subject: &str) -> String {
    let plain = |text: &str, length| -> String {
        let plain = |c: char| if c.is_ascii_alphanumeric() { c.to_ascii_lowercase() } else { '_' };
        text.chars().take(length).map(plain).collect()
    };
    format!("{}.{}@bloud.invalid", plain(username, 30), plain(subject, 12))
}

#[derive(Serialize)]
pub(super) struct IdToken {
    pub(super) iss: String,
    pub(super) aud: String,
    pub(super) iat: i64,
    pub(super) exp: i64,
    pub(super) auth_time: i64,
    pub(super) sid: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) nonce: Option<String>,
    #[serde(flatten)]
    pub(super) profile: Profile,
}

/// What is read from an ID token that comes back as a hint.
#[derive(Deserialize)]
pub(super) struct Hint {
    pub(super) aud: String,
    pub(super) sid: String,
}
