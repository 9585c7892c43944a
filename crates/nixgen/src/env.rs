//! Env files, as `podman run --env-file` reads them: a value is the rest of its line, unquoted.

use std::collections::BTreeMap;

use bloud_catalog::system::{Container, SecretName, Value};

use crate::HEADER;

/// Podman fails on a longer line.
const MAX_LINE: usize = 64 * 1024 - 1;

/// The names of the env files that a container can have: Podman's, and its unit's.
pub fn env_files(container: &str) -> [String; 2] {
    [format!("{container}.env"), format!("{container}.command.env")]
}

/// A container's environment, split by how it gets there.
pub(crate) struct Environment {
    /// The file's name.
    pub(crate) name: String,
    pub(crate) file: String,
    /// `NAME=value` for each value with a line break, which the file has no way to write.
    pub(crate) arguments: Vec<String>,
    /// The variable by which the unit names each secret in the container's command.
    pub(crate) variables: BTreeMap<SecretName, String>,
    /// The name and the text of the file from which systemd reads those, if there are any.
    pub(crate) for_command: Option<(String, String)>,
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
        let words = container.entrypoint.iter().flatten().chain(&container.command);
        let secrets = words.flat_map(Value::secrets).cloned();
        let variables: BTreeMap<_, _> =
            secrets.zip((0..).map(|at: usize| format!("BLOUD_SECRET_{at}"))).collect();
        let mut values = format!("{HEADER}\n");
        for (name, variable) in &variables {
            values += &for_systemd(variable, &secret(name));
        }
        let [name, other] = env_files(&container.name);
        let for_command = (!variables.is_empty()).then_some((other, values));
        Ok(Self { name, file, arguments, variables, for_command })
    }
}

/// A line of an `EnvironmentFile`, which unlike Podman's has quoting.
pub(crate) fn for_systemd(variable: &str, value: &str) -> String {
    format!("{variable}=\"{}\"\n", value.replace('\\', r"\\").replace('"', "\\\""))
}
