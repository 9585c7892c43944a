//! Files that an app starts with.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::Template;
use crate::text::{InvalidText, Quoted, checked_text, require};

/// A text file that is put in the app's data folder before its containers start.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub(crate) struct StarterFile {
    /// What it holds, up to 32 KiB. It may use references, secrets included.
    pub(crate) text: Template,
    /// Its permissions, in octal.
    #[serde(default = "usual_mode")]
    pub(crate) mode: FileMode,
    /// Writes it again when its text changes, unless the app or its owner has changed or deleted
    /// the file. Otherwise it is written once.
    #[serde(default)]
    pub(crate) replace: bool,
}

checked_text!(
    /// Three octal digits.
    FileMode, check_mode,
    { "type": ["string", "integer"] }
);

impl FileMode {
    /// The permission bits.
    pub(crate) fn bits(&self) -> u32 {
        self.0.chars().filter_map(|digit| digit.to_digit(8)).fold(0, |bits, digit| bits * 8 + digit)
    }
}

fn usual_mode() -> FileMode {
    FileMode("644".to_owned())
}

fn check_mode(text: &str) -> Result<(), InvalidText> {
    require!(
        text.len() == 3 && text.chars().all(|c| c.is_digit(8)),
        "{} is not a mode; write three octal digits, as in `644`",
        Quoted(text)
    );
    Ok(())
}
