//! Settings of a container's process that few apps need.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::Template;
use crate::text::{InvalidText, Quoted, checked_text, require};

/// How to tell that one container is up. What starts after it waits for that.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct Readiness {
    /// A command that succeeds in the container.
    pub(crate) command: Vec<Template>,
    /// How long the container may take to come up, in seconds.
    #[serde(default = "usual_timeout")]
    #[schemars(range(min = 1, max = 3600))]
    pub timeout: u32,
}

fn usual_timeout() -> u32 {
    60
}

checked_text!(
    /// A Linux capability without its `CAP_`, or `ALL`.
    Capability, check_capability,
    { "type": "string", "pattern": "^[A-Z_]+$" }
);

checked_text!(
    /// A name of a host on a container's network.
    NetworkName, check_network_name,
    { "type": "string", "pattern": "^[A-Za-z0-9_][A-Za-z0-9_.-]*$" }
);

checked_text!(
    /// The name or the number of a signal.
    Signal, check_signal,
    { "type": ["string", "integer"] }
);

checked_text!(
    /// A kernel setting of a container's own network or IPC namespace.
    Sysctl, check_sysctl,
    { "type": "string" }
);

checked_text!(
    /// A path in a container, and optionally mount options: `/tmp:size=64m,mode=1777`.
    Tmpfs, check_tmpfs,
    { "type": "string", "pattern": "^/" }
);

fn is_made_of(text: &str, punctuation: &str) -> bool {
    !text.is_empty() && text.chars().all(|c| c.is_ascii_alphanumeric() || punctuation.contains(c))
}

fn check_capability(text: &str) -> Result<(), InvalidText> {
    require!(
        is_made_of(text, "_") && text == text.to_ascii_uppercase() && !text.starts_with("CAP_"),
        "{} is not a capability; write it in capitals and without `CAP_`, as in `NET_ADMIN`",
        Quoted(text)
    );
    Ok(())
}

fn check_network_name(text: &str) -> Result<(), InvalidText> {
    require!(
        text.len() <= 253 && is_made_of(text, "_.-") && !text.starts_with(['.', '-']),
        "{} is not a host name; use letters, digits and `_.-`",
        Quoted(text)
    );
    Ok(())
}

fn check_signal(text: &str) -> Result<(), InvalidText> {
    require!(is_made_of(text, "+-"), "{} is not a signal; write it like `SIGINT`", Quoted(text));
    Ok(())
}

fn check_sysctl(text: &str) -> Result<(), InvalidText> {
    const OWN: [&str; 5] = ["net.", "fs.mqueue.", "kernel.msg", "kernel.sem", "kernel.shm"];
    require!(
        is_made_of(text, "_.-") && OWN.iter().any(|prefix| text.starts_with(prefix)),
        "{} is not a setting that a container has for itself; set it on the host",
        Quoted(text)
    );
    Ok(())
}

fn check_tmpfs(text: &str) -> Result<(), InvalidText> {
    let (path, options) = text.split_once(':').unwrap_or((text, "rw"));
    path.parse::<super::ContainerPath>()?;
    require!(
        is_made_of(options, "=,%"),
        "{} are not mount options; write them like `size=64m,mode=1777`",
        Quoted(options)
    );
    Ok(())
}
