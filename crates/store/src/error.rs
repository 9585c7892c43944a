use std::io;
use std::path::PathBuf;

/// Why the store could not do what was asked. No variant holds a database URL or its password.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The URL given to [`Store::connect`](crate::Store::connect) cannot be used.
    #[error("the database URL {0}")]
    Url(&'static str),
    /// The SQLite file could not be created or made private.
    #[error("cannot prepare the database file {}", path.display())]
    File {
        /// The file.
        path: PathBuf,
        /// What the system said.
        source: io::Error,
    },
    /// The database is unreachable, refused the login, or is no database.
    #[error("cannot open the database")]
    Open(#[source] sqlx::Error),
    /// Another [`Store`](crate::Store) has this PostgreSQL database open.
    #[error("another Bloud agent is using this database")]
    InUse,
    /// A newer Bloud has migrated the database, and recorded no way back.
    #[error(
        "the database is from a newer Bloud, and was left untouched: its schema is {schema}, and \
         this one knows up to {known}; install the newer Bloud again"
    )]
    Newer {
        /// The number of its last migration.
        schema: i64,
        /// The number of this Bloud's last migration.
        known: i64,
    },
    /// An [`Export`](crate::Export) is of a later schema, which this Bloud cannot use.
    #[error(
        "the accounts are from a newer Bloud: their schema is {schema}, and this one knows up to \
         {known}; update this one first"
    )]
    NewerExport {
        /// The number of its schema.
        schema: i64,
        /// The number of this Bloud's last migration.
        known: i64,
    },
    /// The SQLite file cannot be read as the database that it was, or is no longer at its path.
    #[error("the database {} is damaged: {reason}", path.display())]
    Damaged {
        /// The file.
        path: PathBuf,
        /// What is wrong with it.
        reason: String,
    },
    /// The database could not be copied.
    #[error("cannot keep a copy of the database")]
    Copy(#[source] sqlx::Error),
    /// The folder of the SQLite file's copies could not be read or written.
    #[error("cannot use the database's copies in {}", folder.display())]
    Copies {
        /// The folder.
        folder: PathBuf,
        /// What the system said.
        source: io::Error,
    },
    /// The tables could not be created or updated.
    #[error("cannot bring the database's tables up to date")]
    Migrate(#[from] sqlx::migrate::MigrateError),
    /// A newer Bloud's migrations could not be reverted.
    #[error("cannot revert a newer Bloud's changes to the database, which was left as it was")]
    Revert(#[source] sqlx::Error),
    /// A statement failed, or a stored value could not be read.
    #[error("cannot read or write the database")]
    Query(#[from] sqlx::Error),
    /// The operation does not exist, or has left the queue.
    #[error("operation {0} is not in the queue")]
    NotQueued(i64),
    /// A run cannot begin until this one is finished.
    #[error("run {0} is not finished yet")]
    RunUnfinished(i64),
    /// The run does not exist, or is finished.
    #[error("run {0} is not in progress")]
    RunNotInProgress(i64),
    /// The step does not exist, or is finished.
    #[error("step {0} is not in progress")]
    StepNotInProgress(i64),
}
