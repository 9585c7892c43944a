//! Connecting and migrating.

use std::fs::{self, File, Permissions};
use std::io;
use std::os::unix::fs::{OpenOptionsExt, PermissionsExt};
use std::path::Path;

use percent_encoding::{NON_ALPHANUMERIC, percent_decode_str, utf8_percent_encode};
use sqlx::any::{AnyConnectOptions, AnyPoolOptions};
use sqlx::migrate::{Migration, MigrationType, Migrator};
use sqlx::{AnyConnection, Connection, Executor, SqlStr};

use crate::{Error, Result, Store};

/// The schema's history, oldest first.
///
/// A released migration is never edited, since its checksum is stored. A new one only adds
/// tables, indexes and optional columns, since a rollback runs an older Bloud on the result.
const MIGRATIONS: &[(i64, &str, &str)] = &[
    (1, "initial", include_str!("../migrations/0001_initial.sql")),
    (2, "accounts", include_str!("../migrations/0002_accounts.sql")),
    (3, "grants", include_str!("../migrations/0003_grants.sql")),
    (4, "layouts", include_str!("../migrations/0004_layouts.sql")),
    (5, "documents", include_str!("../migrations/0005_documents.sql")),
];

/// PostgreSQL's code for a lock that was not granted in time.
const LOCK_NOT_AVAILABLE: &str = "55P03";

#[derive(Debug, Clone, Copy)]
pub(crate) enum Backend {
    Sqlite,
    Postgres,
}

impl Backend {
    /// What each new connection runs first.
    fn setup(self) -> &'static str {
        match self {
            Self::Sqlite => {
                "PRAGMA busy_timeout = 10000; PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL"
            }
            // The lock's key is "bloud" in ASCII. The wait lets the server notice that the
            // previous agent is gone, and the keepalives do so if its machine lost power.
            Self::Postgres => {
                "SET tcp_keepalives_idle = 30; SET tcp_keepalives_interval = 10; \
                 SET tcp_keepalives_count = 3; SET lock_timeout = '3s'; \
                 SELECT pg_advisory_lock(x'626c6f7564'::bigint); RESET lock_timeout"
            }
        }
    }

    /// The statement that begins a writing transaction.
    pub(crate) fn begin(self) -> &'static str {
        match self {
            // Upgrading from a read lock would fail at once instead of waiting.
            Self::Sqlite => "BEGIN IMMEDIATE",
            Self::Postgres => "BEGIN",
        }
    }
}

impl Store {
    /// Opens or creates a SQLite file that only its owner may read, and migrates it.
    ///
    /// The folder must exist. Keeping a second agent away from it is up to the caller.
    pub async fn sqlite(path: &Path) -> Result<Self> {
        let url = private_file_url(path)
            .map_err(|source| Error::File { path: path.to_owned(), source })?;
        Self::open(Backend::Sqlite, parse_url(&url)?).await
    }

    /// Opens the database at a `postgres://` or `sqlite:` URL, and migrates it.
    ///
    /// A PostgreSQL database stays locked against other stores until the last clone is dropped.
    pub async fn connect(url: &str) -> Result<Self> {
        match url.split_once(':') {
            Some(("postgres" | "postgresql", _)) => {
                Self::open(Backend::Postgres, parse_url(url)?).await
            }
            Some(("sqlite", rest)) => {
                let path = rest.strip_prefix("//").unwrap_or(rest);
                if path == ":memory:" || path.contains('?') {
                    return Err(Error::Url("must name a SQLite file, without parameters"));
                }
                let path = percent_decode_str(path).decode_utf8().map_err(|_| MALFORMED)?;
                Self::sqlite(Path::new(&*path)).await
            }
            _ => Err(Error::Url("must start with `postgres://` or `sqlite:`")),
        }
    }

    async fn open(backend: Backend, options: AnyConnectOptions) -> Result<Self> {
        sqlx::any::install_default_drivers();
        probe(backend, &options).await.map_err(|error| {
            match error.as_database_error().and_then(sqlx::error::DatabaseError::code) {
                Some(code) if code == LOCK_NOT_AVAILABLE => Error::InUse,
                _ => Error::Open(error),
            }
        })?;

        // One lasting connection is plenty for one agent. It puts transactions in a single
        // order, and the session that writes is always the one that holds PostgreSQL's lock.
        // The pool is there to replace it if it breaks.
        let pool = AnyPoolOptions::new()
            .max_connections(1)
            .idle_timeout(None)
            .max_lifetime(None)
            .after_connect(move |connection, _| Box::pin(set_up(backend, connection)))
            .connect_with(options)
            .await
            .map_err(Error::Open)?;
        migrator().run(&pool).await?;
        Ok(Self { pool, backend })
    }
}

/// Connects once by hand: the pool would retry until its timeout, and then report only that.
async fn probe(backend: Backend, options: &AnyConnectOptions) -> sqlx::Result<()> {
    let mut connection = AnyConnection::connect_with(options).await?;
    set_up(backend, &mut connection).await?;
    connection.close().await
}

async fn set_up(backend: Backend, connection: &mut AnyConnection) -> sqlx::Result<()> {
    connection.execute(backend.setup()).await.map(drop)
}

fn migrator() -> Migrator {
    let migrations = MIGRATIONS.iter().map(|&(version, name, sql)| {
        Migration::new(version, name.into(), MigrationType::Simple, SqlStr::from_static(sql), false)
    });
    let mut migrator = Migrator::with_migrations(migrations.collect());
    migrator.set_ignore_missing(true);
    migrator
}

const MALFORMED: Error =
    Error::Url("is malformed; percent-encode any `/`, `?`, `#` or `@` in its password");

fn parse_url(url: &str) -> Result<AnyConnectOptions> {
    let options: AnyConnectOptions = url.parse().map_err(|_| MALFORMED)?;
    // An `@` past the host means that a password was cut short by one of its own characters.
    // Its remainder would pass for a database's name or a parameter, and show up in errors.
    let url = &options.database_url;
    if [Some(url.path()), url.query(), url.fragment()]
        .into_iter()
        .flatten()
        .any(|part| part.contains('@'))
    {
        return Err(MALFORMED);
    }
    Ok(options)
}

/// Makes sure that the file exists with mode 0600, which SQLite passes on to its journal.
fn private_file_url(path: &Path) -> io::Result<String> {
    // SQLite gives relative names such as `:memory:` and `file:a` another meaning.
    let path = std::path::absolute(path)?;
    let text = path
        .to_str()
        .ok_or_else(|| io::Error::new(io::ErrorKind::InvalidFilename, "the path is not UTF-8"))?;
    match fs::metadata(&path) {
        Ok(metadata) if metadata.is_dir() => return Err(io::ErrorKind::IsADirectory.into()),
        // Not opened: closing it again would release the locks this process holds on it.
        Ok(_) => fs::set_permissions(&path, Permissions::from_mode(0o600))?,
        Err(_) => drop(File::options().create(true).append(true).mode(0o600).open(&path)?),
    }
    Ok(format!("sqlite:{}", utf8_percent_encode(text, NON_ALPHANUMERIC)))
}
