//! Text that may have secrets in it, by name.

use std::fmt;

use crate::{AppName, EnvName, Key};

/// The name of one secret. Both parts are safe as file names.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct SecretName {
    app: AppName,
    name: String,
}

impl SecretName {
    /// An entry of an app's `secrets`.
    pub fn declared(app: &AppName, key: &Key) -> Self {
        Self { app: app.clone(), name: key.to_string() }
    }

    /// The password of a consumer's account at a provider. No declared name has a dot.
    pub(crate) fn account(consumer: &AppName, provider: &AppName) -> Self {
        Self { app: consumer.clone(), name: format!("account.{provider}") }
    }

    /// An app's OpenID Connect client secret, or its password for the directory.
    pub(crate) fn sign_in(app: &AppName) -> Self {
        Self { app: app.clone(), name: "sso.secret".to_owned() }
    }

    /// What the proxy shows the agent, so that its forwarded headers are believed.
    pub fn proxy_token() -> Self {
        Self { app: AppName::agent(), name: "proxyToken".to_owned() }
    }

    /// A variable in one set of a DNS provider's credentials.
    pub(crate) fn dns(set: u32, variable: &EnvName) -> Self {
        Self { app: AppName::agent(), name: format!("dns.{set}.{variable}") }
    }

    /// Whether Bloud sets it at both of its ends, so that another would do as well.
    pub fn is_replaceable(&self) -> bool {
        self.name.starts_with("account.")
            || *self == Self::sign_in(&self.app)
            || *self == Self::proxy_token()
    }

    /// The app with whose data it is kept and deleted.
    pub fn app(&self) -> &AppName {
        &self.app
    }

    /// Its name within that app.
    pub fn name(&self) -> &str {
        &self.name
    }
}

impl fmt::Display for SecretName {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}/{}", self.app, self.name)
    }
}

/// A resolved template.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Value(Vec<Piece>);

#[derive(Debug, Clone, PartialEq, Eq)]
enum Piece {
    Text(String),
    Secret(SecretName),
}

impl Value {
    /// Text with no secret in it.
    pub fn text(text: impl fmt::Display) -> Self {
        Self(vec![Piece::Text(text.to_string())])
    }

    pub(crate) fn secret(name: SecretName) -> Self {
        Self(vec![Piece::Secret(name)])
    }

    #[must_use]
    pub(crate) fn then(mut self, next: Self) -> Self {
        self.0.extend(next.0);
        self
    }

    /// The text, if no secret is part of it.
    pub fn plain(&self) -> Option<String> {
        self.secrets().next().is_none().then(|| self.expand(|_| String::new()))
    }

    /// Whether it is that secret and nothing else.
    pub fn is_secret(&self, name: &SecretName) -> bool {
        self.secrets().eq([name]) && self.expand(|_| String::new()).is_empty()
    }

    /// The secrets that are part of it.
    pub fn secrets(&self) -> impl Iterator<Item = &SecretName> {
        self.0.iter().filter_map(|piece| match piece {
            Piece::Secret(name) => Some(name),
            Piece::Text(_) => None,
        })
    }

    /// The text, with each secret replaced by what `secret` gives for it.
    pub fn expand(&self, secret: impl Fn(&SecretName) -> String) -> String {
        let expand = |piece: &Piece| match piece {
            Piece::Text(text) => text.clone(),
            Piece::Secret(name) => secret(name),
        };
        self.0.iter().map(expand).collect()
    }
}
