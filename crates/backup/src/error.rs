//! Why a repository could not be used.

use std::io;

use crate::Target;

/// Why a repository could not be used.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// restic is not on the `PATH`.
    #[error("restic is not installed; backups need version 0.14 or later")]
    NoRestic,
    /// The target holds no repository, or cannot be reached.
    #[error("no backups can be found at {target}: {reason}")]
    Absent {
        /// Where it was looked for.
        target: Target,
        /// What was seen instead.
        reason: String,
    },
    /// An SFTP server does not answer, or does not let us in.
    #[error("cannot connect to {target}: {reason}")]
    Unreachable {
        /// Whose server it is.
        target: Target,
        /// What ssh said.
        reason: String,
    },
    /// The repository is there, and the key does not open it.
    #[error("the recovery key does not open the backups at {0}")]
    WrongKey(Target),
    /// restic ended with an error, or with a status that is not known.
    #[error("restic {command} failed: {said}")]
    Failed {
        /// restic's subcommand.
        command: String,
        /// The end of what it wrote.
        said: String,
    },
    /// restic's output is not as documented.
    #[error("cannot read restic's answer: {0}")]
    Answer(#[from] serde_json::Error),
    /// A program could not be run, or a file not be used.
    #[error(transparent)]
    Io(#[from] io::Error),
}
