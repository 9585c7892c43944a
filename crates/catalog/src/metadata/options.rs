//! Values that differ from host to host: options and secrets.

use std::num::NonZeroU8;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::text::{InvalidText, Key, Quoted, list, require};

const MAX_BYTES: usize = 4096;

/// A setting that the owner can change.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct AppOption {
    /// The value until the owner sets one. A value is at most 4 KiB.
    #[schemars(extend("type" = ["string", "number", "boolean"]))]
    pub default: String,
    /// What it is for.
    #[serde(default)]
    pub description: String,
    /// The kind of value. Follows from `default` and `choices` if left out.
    #[serde(rename = "type")]
    pub(crate) kind: Option<OptionType>,
    /// The only values allowed, if any are listed.
    #[serde(default)]
    #[schemars(extend("items" = { "type": ["string", "number", "boolean"] }))]
    pub choices: Vec<String>,
    /// A secret that `{{options.NAME}}` stands for while the option is empty.
    #[serde(rename = "orSecret")]
    pub or_secret: Option<Key>,
}

/// The kind of an option's value.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, JsonSchema, ToSchema)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum OptionType {
    /// Any text.
    #[serde(alias = "str")]
    String,
    /// A whole number.
    #[serde(alias = "int")]
    Integer,
    /// `true` or `false`.
    #[serde(alias = "bool")]
    Boolean,
}

/// A random value that is made once and then kept.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(default, rename_all = "camelCase")]
#[non_exhaustive]
pub struct Secret {
    /// What it is for.
    pub description: String,
    /// Its value, for one that is given and not made. Unlike text in a command, it stays out of units.
    pub value: Option<String>,
    /// Its length when it is made: characters in hex, and bytes in base64. Defaults to 48.
    pub length: Option<NonZeroU8>,
    /// How it is written.
    pub encoding: SecretEncoding,
    /// Lets it stand in a command, for an app that takes it in no other way. No unit holds it, but
    /// the host's other users can see it in the list of processes.
    pub(crate) in_commands: bool,
}

/// How a secret's random bytes are written.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum SecretEncoding {
    /// Digits and `a` to `f`.
    #[default]
    Hex,
    /// Base64 with padding.
    Base64,
}

impl AppOption {
    /// The declared type, or else the one that the default and all choices look like, quoted or not.
    pub fn value_type(&self) -> OptionType {
        let values = || self.choices.iter().chain([&self.default]);
        let is_boolean = |text: &String| text.to_ascii_lowercase().parse::<bool>().is_ok();
        let is_integer = |text: &String| text.parse::<i64>().is_ok_and(|n| n.to_string() == *text);
        match self.kind {
            Some(kind) => kind,
            None if values().all(is_boolean) => OptionType::Boolean,
            None if values().all(is_integer) => OptionType::Integer,
            None => OptionType::String,
        }
    }

    /// Checks a value, and returns it in the one spelling that apps are given.
    pub fn accept(&self, value: &str) -> Result<String, InvalidText> {
        require!(value.len() <= MAX_BYTES, "the value is longer than 4 KiB");
        require!(!value.contains('\0'), "the value holds a NUL, which no program can be given");
        let not = |what: &str| InvalidText(format!("{} is not {what}", Quoted(value)));
        let value = match self.value_type() {
            OptionType::String => value.to_owned(),
            OptionType::Integer => {
                value.trim().parse::<i64>().map_err(|_| not("a whole number"))?.to_string()
            }
            OptionType::Boolean => {
                parse_bool(value.trim()).ok_or_else(|| not("true or false"))?.to_string()
            }
        };
        if self.choices.is_empty() || self.choices.contains(&value) {
            return Ok(value);
        }
        let choice = self.choices.iter().find(|choice| choice.eq_ignore_ascii_case(&value));
        let choices = || list(self.choices.iter().map(|choice| Quoted(choice)));
        choice.cloned().ok_or_else(|| not(&format!("one of {}", choices())))
    }
}

pub(super) fn parse_bool(text: &str) -> Option<bool> {
    match text.to_ascii_lowercase().as_str() {
        "true" | "yes" | "on" => Some(true),
        "false" | "no" | "off" => Some(false),
        _ => None,
    }
}
