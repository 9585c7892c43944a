//! Turns a file's variables into text, options and secrets.
//!
//! Between interpolation and writing, a reference of Bloud's stands in text as its name between
//! two NULs. No input has one, and nothing that splits text splits a name.

use std::collections::{BTreeMap, BTreeSet};

use anyhow::{Result, bail, ensure};
use bloud_catalog::metadata::{SecretEncoding, Template};

use crate::{
    notes::Notes,
    syntax::interpolation::{Scope, interpolate, unset},
};

const MARK: char = '\0';

/// The longest value of an option.
const MAX_OPTION: usize = 4096;

pub(crate) fn reference(name: &str) -> String {
    format!("{MARK}{name}{MARK}")
}

/// Rewrites the literal parts of a text with one function, and its references with another.
fn rewrite(
    text: &str,
    literal: fn(&str) -> String,
    mut named: impl FnMut(&str) -> String,
) -> String {
    let parts = text.split(MARK).enumerate();
    parts.map(|(at, part)| if at % 2 == 0 { literal(part) } else { named(part) }).collect()
}

/// What a store or a `.env` says about a variable.
#[derive(Clone)]
pub(crate) enum Variable {
    /// It is not for the owner to change.
    Fixed(String),
    Field(Field),
    Secret(Secret),
    /// Bloud cannot give it a value. The text completes a sentence about the variable.
    Unavailable(String),
}

/// A variable that becomes an option.
#[derive(Clone, Default)]
pub(crate) struct Field {
    pub(crate) default: Option<String>,
    pub(crate) description: String,
    pub(crate) kind: Kind,
    pub(crate) choices: Vec<String>,
    pub(crate) is_required: bool,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum Kind {
    #[default]
    Text,
    Number,
    Flag,
    /// While it is empty, a secret of the same name stands in.
    Password,
}

#[derive(Clone, Default)]
pub(crate) struct Secret {
    pub(crate) description: String,
    pub(crate) length: Option<u8>,
    pub(crate) encoding: SecretEncoding,
    /// What `.env` has for it. That is written as it is, but for in a command.
    pub(crate) value: Option<String>,
}

#[derive(Clone, Default)]
pub(crate) struct Variables {
    known: BTreeMap<String, Variable>,
    /// The earlier lines of the `env_file` that is being read.
    pub(crate) locals: BTreeMap<String, String>,
    /// Whether an unset variable with a password's name gets a random value.
    pub(crate) makes_passwords: bool,
    /// Whether a variable that nothing sets is one that the app cannot do without.
    pub(crate) is_strict: bool,
    /// Variables that also decide something which no option can, such as an image or a port.
    pub(crate) pinned: BTreeSet<String>,
    /// By key, each with its variable.
    pub(crate) options: BTreeMap<String, (String, Field)>,
    /// The references that were written, and whether any of them is in a command.
    pub(crate) written: BTreeMap<String, bool>,
    pub(crate) notes: Notes,
}

impl Variables {
    pub(crate) fn define(&mut self, name: &str, variable: Variable) {
        self.known.insert(name.to_owned(), variable);
    }

    pub(crate) fn fix(&mut self, name: &str, value: impl Into<String>) {
        self.define(name, Variable::Fixed(value.into()));
    }

    pub(crate) fn get(&self, name: &str) -> Option<&Variable> {
        self.known.get(name)
    }

    /// The secrets by key.
    pub(crate) fn secrets(&self) -> impl Iterator<Item = (String, &Secret)> {
        self.known.iter().filter_map(|(name, variable)| match variable {
            Variable::Secret(secret) => Some((key_of(name), secret)),
            _ => None,
        })
    }

    /// Interpolates text that can have references in it.
    pub(crate) fn live(&mut self, text: &str) -> Result<String> {
        interpolate(text, self)
    }

    /// Interpolates text that has to be known now.
    pub(crate) fn fixed(&mut self, text: &str) -> Result<String> {
        let text = self.live(text)?;
        let text = self.settle(&text, |_| true);
        let text = self.reveal(&text);
        ensure!(
            !text.contains(MARK),
            "it needs a secret or an address, which only an installed app has"
        );
        Ok(text)
    }

    /// Replaces some of the options in a text by their defaults, for good.
    pub(crate) fn settle(&mut self, text: &str, is_meant: impl Fn(&Field) -> bool) -> String {
        rewrite(text, str::to_owned, |name| {
            match name.strip_prefix("options.").and_then(|key| self.options.get(key)) {
                Some((variable, field)) if field.kind != Kind::Password && is_meant(field) => {
                    self.pinned.insert(variable.clone());
                    field.default.clone().unwrap_or_default()
                }
                _ => reference(name),
            }
        })
    }

    /// Replaces the secrets that were given by their values.
    pub(crate) fn reveal(&self, text: &str) -> String {
        rewrite(text, str::to_owned, |name| {
            let key = name.strip_prefix("secrets.");
            let secret = self.secrets().find(|(own, _)| Some(own.as_str()) == key);
            secret.and_then(|(_, secret)| secret.value.clone()).unwrap_or_else(|| reference(name))
        })
    }

    /// The text as `metadata.yaml` has it.
    pub(crate) fn write(&mut self, text: &str, in_command: bool) -> String {
        let text = if in_command { text.to_owned() } else { self.reveal(text) };
        rewrite(&text, Template::escape, |name| {
            *self.written.entry(name.to_owned()).or_default() |= in_command;
            format!("{{{{{name}}}}}")
        })
    }

    /// Makes an option whose default is `value`, if that can be one.
    pub(crate) fn option(&mut self, name: &str, value: String, field: Field) -> String {
        if value.contains(MARK) || value.len() > MAX_OPTION || self.pinned.contains(name) {
            return value;
        }
        // Each of a variable's defaults holds in its own place, so each is an option.
        let others = (2..10).map(|number| format!("{}-{number}", key_of(name)));
        let fits = |key: &String| {
            let held = self.options.get(key);
            held.is_none_or(|(variable, field)| {
                variable == name && field.default.as_ref() == Some(&value)
            })
        };
        let Some(key) = [key_of(name)].into_iter().chain(others).find(fits) else { return value };
        let field = Field { default: Some(value), ..field };
        self.options.entry(key.clone()).or_insert((name.to_owned(), field));
        reference(&format!("options.{key}"))
    }

    /// An option that is a random value until the owner sets it.
    pub(crate) fn password(&mut self, name: &str) -> String {
        let field = Field { kind: Kind::Password, ..self.field(name) };
        self.option(name, String::new(), field)
    }

    fn field(&self, name: &str) -> Field {
        match self.known.get(name) {
            Some(Variable::Field(field)) => field.clone(),
            _ => Field::default(),
        }
    }
}

impl Scope for Variables {
    fn value(&mut self, name: &str) -> Option<String> {
        match self.known.get(name) {
            Some(Variable::Fixed(value)) => Some(value.clone()),
            Some(Variable::Field(field)) => field.default.clone(),
            Some(Variable::Secret(_)) => Some(reference(&format!("secrets.{}", key_of(name)))),
            Some(Variable::Unavailable(_)) => None,
            None => self.locals.get(name).cloned(),
        }
    }

    fn spell(&mut self, name: &str, value: String) -> String {
        if matches!(self.known.get(name), Some(Variable::Fixed(_))) {
            return value;
        }
        let field = self.field(name);
        let kind = if field.kind == Kind::Password { Kind::Text } else { field.kind };
        self.option(name, value, Field { kind, ..field })
    }

    fn missing(&mut self, name: &str) -> Result<String> {
        let value = match (self.known.get(name), name) {
            (Some(Variable::Unavailable(cause)), _) => bail!("the variable {name} {cause}"),
            (Some(Variable::Field(field)), _) => match field.kind {
                Kind::Password => return Ok(self.password(name)),
                Kind::Flag => "false",
                Kind::Text | Kind::Number => "",
            },
            (_, "TZ") => "UTC",
            (_, "PUID" | "PGID" | "UID" | "GID") => "1000",
            _ if self.makes_passwords && is_own_password(name) => return Ok(self.password(name)),
            _ if self.is_strict && name.starts_with("APP_") => {
                bail!("the variable {name} comes from another app, or from a script on the host")
            }
            _ => {
                self.notes.add(format!("the variable {name} is not set, so it is empty"));
                ""
            }
        };
        Ok(self.spell(name, value.to_owned()))
    }

    fn required(&mut self, name: &str, message: &str) -> Result<String> {
        match self.known.get(name) {
            Some(Variable::Field(Field { default: None, .. }) | Variable::Unavailable(_)) => {
                self.missing(name)
            }
            _ if self.makes_passwords && is_own_password(name) => Ok(self.password(name)),
            _ => Err(unset(name, message)),
        }
    }
}

/// A variable's name as the key of an option or a secret.
fn key_of(name: &str) -> String {
    let prefix = if name.starts_with(|c: char| c.is_ascii_alphabetic()) { "" } else { "V" };
    let safe = |c: char| if c.is_ascii_alphanumeric() { c } else { '_' };
    prefix.chars().chain(name.chars().map(safe)).take(60).collect()
}

fn has_word(name: &str, words: &[&str]) -> bool {
    name.to_ascii_uppercase().split('_').any(|word| words.contains(&word))
}

/// Whether a variable's name says that its value is not for everyone to see.
pub(crate) fn is_confidential(name: &str) -> bool {
    name.to_ascii_uppercase().contains("PASS")
        || has_word(name, &["PW", "PWD", "SECRET", "KEY", "TOKEN", "SALT"])
}

/// Whether it names a password that the app may choose, rather than another service's.
fn is_own_password(name: &str) -> bool {
    has_word(name, &["PASSWORD", "PASSWD", "PASS", "SECRET"])
        && !has_word(
            name,
            &[
                "SMTP", "MAIL", "EMAIL", "IMAP", "CLIENT", "API", "LDAP", "OIDC", "OAUTH", "AWS",
                "S3", "VPN", "FILE", "HASH",
            ],
        )
}
