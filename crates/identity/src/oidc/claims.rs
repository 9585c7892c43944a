//! What an app is told about a person.

use serde::{Deserialize, Serialize};

use crate::Person;

/// The scopes that were granted, as OAuth writes them.
#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Scope(String);

impl Scope {
    pub(super) const KNOWN: [&str; 5] = ["openid", "profile", "email", "groups", "offline_access"];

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
}

impl Profile {
    pub(super) fn of(person: Person, scope: &Scope) -> Self {
        let Person { subject, username, display_name, email, groups } = person;
        let profile = scope.has("profile");
        let email = email.filter(|_| scope.has("email"));
        Self {
            sub: subject,
            preferred_username: profile.then_some(username),
            name: profile.then_some(display_name),
            // Authentik gives the groups with the profile, so that is where apps look for them.
            groups: (profile || scope.has("groups")).then_some(groups),
            // Bloud sends no mail, and so cannot know.
            email_verified: email.is_some().then_some(false),
            email,
        }
    }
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
