//! Strings that were checked when they were read, so that nothing later checks them again.

use std::fmt;

/// Why a piece of text was refused. The message may end in `; <suggestion>`.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct InvalidText(pub(crate) String);

/// Returns an [`InvalidText`] with the given message unless the condition holds.
macro_rules! require {
    ($condition:expr, $($message:tt)+) => {
        let holds: bool = $condition;
        if !holds {
            return Err($crate::text::InvalidText(format!($($message)+)));
        }
    };
}

/// Stores a type as the text that its `FromStr` reads and its `Display` writes.
macro_rules! stored_as_text {
    ($name:ident, $($schema:tt)+) => {
        impl serde::Serialize for $name {
            fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                serializer.collect_str(self)
            }
        }

        impl<'de> serde::Deserialize<'de> for $name {
            fn deserialize<D: serde::Deserializer<'de>>(reader: D) -> Result<Self, D::Error> {
                String::deserialize(reader)?.parse().map_err(serde::de::Error::custom)
            }
        }

        impl schemars::JsonSchema for $name {
            fn inline_schema() -> bool {
                true
            }

            fn schema_name() -> std::borrow::Cow<'static, str> {
                stringify!($name).into()
            }

            fn json_schema(_: &mut schemars::SchemaGenerator) -> schemars::Schema {
                schemars::json_schema!($($schema)+)
            }
        }
    };
}

/// Declares a string type whose every value has passed `$check`.
macro_rules! checked_text {
    ($(#[$doc:meta])* $name:ident, $check:path, $($schema:tt)+) => {
        $(#[$doc])*
        #[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Hash, utoipa::ToSchema)]
        pub struct $name(String);

        impl $name {
            /// The text itself.
            pub fn as_str(&self) -> &str {
                &self.0
            }
        }

        impl std::str::FromStr for $name {
            type Err = $crate::text::InvalidText;

            fn from_str(text: &str) -> Result<Self, Self::Err> {
                $check(text)?;
                Ok(Self(text.to_owned()))
            }
        }

        impl std::fmt::Display for $name {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                f.pad(&self.0)
            }
        }

        impl std::borrow::Borrow<str> for $name {
            fn borrow(&self) -> &str {
                &self.0
            }
        }

        $crate::text::stored_as_text!($name, $($schema)+);
    };
}

pub(crate) use {checked_text, require, stored_as_text};

checked_text!(
    /// The name of an app, or of one of its containers: safe in a path, a URL and a unit name.
    AppName, check_app_name,
    { "type": "string", "pattern": "^[a-z0-9]+(-[a-z0-9]+)*$", "maxLength": 40 }
);

checked_text!(
    /// The name of an integration, option, secret or port within one app.
    Key, check_key,
    { "type": "string", "pattern": "^[A-Za-z][A-Za-z0-9_-]*$", "maxLength": 64 }
);

checked_text!(
    /// The name of an environment variable.
    EnvName, check_env_name,
    { "type": "string", "pattern": "^[A-Za-z_][A-Za-z0-9_.-]*$" }
);

checked_text!(
    /// One line of text for people to read.
    Line, check_line,
    { "type": "string", "minLength": 1, "maxLength": 200 }
);

impl AppName {
    /// The container, and the host name, through which an app reaches the sign-in provider.
    pub(crate) fn relay() -> Self {
        Self("signin".to_owned())
    }

    /// Stands for the proxy on a host that has none yet.
    pub(crate) fn proxy() -> Self {
        Self("proxy".to_owned())
    }

    /// Stands for the agent among the owners of secrets. No app can have this name.
    pub(crate) fn agent() -> Self {
        Self("_agent".to_owned())
    }
}

impl Key {
    /// The port of the relay for sign-in, for an app on the host's network.
    pub(crate) fn relay() -> Self {
        Self("bloud-signin".to_owned())
    }

    /// The proxy's port for HTTPS.
    pub(crate) fn https() -> Self {
        Self("https".to_owned())
    }

    /// The integration that binds an app to a sign-in provider other than the built-in one.
    pub(crate) fn sso() -> Self {
        Self("sso".to_owned())
    }

    /// The integration that `database:` stands for.
    pub(crate) fn database() -> Self {
        Self("database".to_owned())
    }
}

impl EnvName {
    /// Where an app finds its database unless its metadata says otherwise.
    pub(crate) fn database_url() -> Self {
        Self("DATABASE_URL".to_owned())
    }
}

fn check_app_name(text: &str) -> Result<(), InvalidText> {
    let is_word = |word: &str| {
        !word.is_empty() && word.bytes().all(|b| b.is_ascii_lowercase() || b.is_ascii_digit())
    };
    require!(text.len() <= 40, "{} is longer than 40 characters", Quoted(text));
    require!(
        text.split('-').all(is_word),
        "{} is not a valid name; use lower-case letters, digits and single hyphens, as in `my-app`",
        Quoted(text)
    );
    Ok(())
}

fn check_key(text: &str) -> Result<(), InvalidText> {
    require!(
        text.len() <= 64
            && text.starts_with(|c: char| c.is_ascii_alphabetic())
            && text.chars().all(|c| c.is_ascii_alphanumeric() || "_-".contains(c)),
        "{} is not a valid key; start with a letter and use up to 64 letters, digits, `_` and `-`",
        Quoted(text)
    );
    Ok(())
}

fn check_env_name(text: &str) -> Result<(), InvalidText> {
    require!(
        text.starts_with(|c: char| c.is_ascii_alphabetic() || c == '_')
            && text.chars().all(|c| c.is_ascii_alphanumeric() || "_.-".contains(c)),
        "{} is not a valid variable name; start with a letter and use letters, digits and `_`",
        Quoted(text)
    );
    Ok(())
}

fn check_line(text: &str) -> Result<(), InvalidText> {
    require!(!text.trim().is_empty(), "the text is empty");
    require!(text.chars().count() <= 200, "the text is longer than 200 characters");
    check_one_line(text)
}

/// Refuses line breaks and other control characters.
pub(crate) fn check_one_line(text: &str) -> Result<(), InvalidText> {
    require!(
        !text.contains(char::is_control),
        "{} holds a line break or another control character; keep it to one line",
        Quoted(text)
    );
    Ok(())
}

/// Shows a user's text in a message: in backticks, cut short, with control characters spelt out.
pub(crate) struct Quoted<'a>(pub(crate) &'a str);

impl fmt::Display for Quoted<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const SHOWN: usize = 80;
        f.write_str("`")?;
        for c in self.0.chars().take(SHOWN) {
            if c.is_control() { write!(f, "{}", c.escape_default())? } else { write!(f, "{c}")? }
        }
        f.write_str(if self.0.chars().nth(SHOWN).is_some() { "…`" } else { "`" })
    }
}

/// Joins items with commas.
pub(crate) fn list(items: impl IntoIterator<Item = impl fmt::Display>) -> String {
    let items: Vec<_> = items.into_iter().map(|item| item.to_string()).collect();
    items.join(", ")
}

/// Asks "did you mean" if one of the candidates is close to the word.
pub(crate) fn did_you_mean<'a>(
    word: &str,
    candidates: impl IntoIterator<Item = &'a str>,
) -> Option<String> {
    bloud_yaml::closest(word, candidates).map(|closest| format!("did you mean `{closest}`?"))
}
