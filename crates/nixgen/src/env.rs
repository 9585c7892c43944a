//! Env files, as `podman run --env-file` reads them: a value is the rest of its line, unquoted.

use bloud_catalog::system::{Container, SecretName};

use crate::HEADER;

/// Podman fails on a longer line.
const MAX_LINE: usize = 64 * 1024 - 1;

/// A container's environment, split by how it gets there.
pub(crate) struct Environment {
    /// The file's name.
    pub(crate) name: String,
    pub(crate) file: String,
    /// `NAME=value` for each value with a line break, which the file has no way to write.
    pub(crate) arguments: Vec<String>,
}

impl Environment {
    pub(crate) fn new(
        container: &Container,
        secret: &dyn Fn(&SecretName) -> String,
    ) -> Result<Self, String> {
        let mut file = format!("{HEADER}\n");
        let mut arguments = Vec::new();
        for (name, value) in &container.environment {
            let assignment = format!("{name}={}", value.expand(secret));
            if assignment.len() > MAX_LINE {
                return Err(format!("the variable {name} is longer than Podman's limit of 64 KiB"));
            }
            if assignment.contains("\r\n") {
                return Err(format!(
                    "the variable {name} has a carriage return before a line feed, which Podman \
                     would drop"
                ));
            }
            if !assignment.contains(['\n', '\r']) {
                file.extend([assignment.as_str(), "\n"]);
            } else if value.plain().is_some() {
                arguments.push(assignment);
            } else {
                return Err(format!(
                    "the variable {name} has both a secret and a line break: an env file cannot \
                     hold the break, and a command line would show the secret"
                ));
            }
        }
        Ok(Self { name: format!("{}.env", container.name), file, arguments })
    }
}
