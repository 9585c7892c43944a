//! A configurator that is a program of the app's own.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::text::{InvalidText, Quoted, checked_text, require};

/// A program that configures the app, for what `configure` cannot say.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct ConfiguratorProgram {
    /// An executable file in the app's folder, of at most 64 MiB. One that also ends in the
    /// host's architecture, as `.x86_64` or `.aarch64`, is taken first.
    pub(crate) program: ProgramName,
    /// The seconds after which a hook is ended.
    #[serde(default = "timeout")]
    #[schemars(range(min = 1, max = 240))]
    pub timeout: u32,
}

fn timeout() -> u32 {
    60
}

impl ConfiguratorProgram {
    /// The program's names, in the order in which this host looks for them.
    pub(crate) fn file_names(&self) -> [String; 2] {
        [format!("{}.{}", self.program, std::env::consts::ARCH), self.program.to_string()]
    }
}

checked_text!(
    /// The name of a file in an app's folder.
    ProgramName, check_program_name,
    { "type": "string", "pattern": "^[A-Za-z0-9][A-Za-z0-9._-]*$", "maxLength": 64 }
);

fn check_program_name(text: &str) -> Result<(), InvalidText> {
    require!(
        text.len() <= 64
            && text.starts_with(|c: char| c.is_ascii_alphanumeric())
            && text.chars().all(|c| c.is_ascii_alphanumeric() || "._-".contains(c)),
        "{} is not the name of a file beside metadata.yaml; write it with no folder, as `configure`",
        Quoted(text)
    );
    Ok(())
}
