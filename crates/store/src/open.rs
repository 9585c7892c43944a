//! Connecting.

use std::fs::{self, File, Permissions};
use std::io;
use std::os::unix::fs::{OpenOptionsExt, PermissionsExt};
use std::path::Path;
use std::sync::Arc;

use percent_encoding::{NON_ALPHANUMERIC, percent_decode_str, utf8_percent_encode};
use sqlx::any::{AnyConnectOptions, AnyPoolOptions};
use sqlx::{AnyConnection, Connection, Executor, query_scalar};

use crate::copies::{Copies, ROUTINE};
use crate::files::Files;
use crate::schema::History;
use crate::{Error, MIGRATIONS, Migration, Result, Store};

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
            // Early checkpoints keep the log within the room that `keep_spare_room` gives it.
            Self::Sqlite => {
                "PRAGMA busy_timeout = 10000; PRAGMA journal_mode = WAL; \
                 PRAGMA synchronous = FULL; PRAGMA wal_autocheckpoint = 100; \
                 PRAGMA cache_size = -256"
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

    /// The names of a database's tables.
    pub(crate) async fn tables(self, connection: &mut AnyConnection) -> sqlx::Result<Vec<String>> {
        let select = match self {
            Self::Sqlite => "SELECT name FROM sqlite_schema WHERE type = 'table'",
            Self::Postgres => {
                "SELECT tablename::text FROM pg_tables
                 WHERE schemaname = current_schema() AND tableowner = current_user"
            }
        };
        query_scalar(select).fetch_all(connection).await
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
    /// A file that is damaged or gone is replaced by its latest copy: see [`Store::recovery`].
    /// The folder must exist. Keeping a second agent away from it is up to the caller.
    pub async fn sqlite(path: &Path) -> Result<Self> {
        Self::open_file(path, History(MIGRATIONS)).await
    }

    async fn open_file(path: &Path, history: History) -> Result<Self> {
        let copies = Arc::new(Copies::of(path, history));
        copies.mend().await?;
        let url = make_private(path).and_then(|()| file_url(path));
        let failed = |source| Error::File { path: path.to_owned(), source };
        let options = parse_url(&url.map_err(failed)?)?;
        let store = Self::open(Backend::Sqlite, options, history, Some(copies.clone())).await?;
        // A copy is also what tells a database that was lost from one that never was.
        if copies.list()?.is_empty() {
            copies.make(&mut *store.pool.acquire().await?, ROUTINE).await?;
        }
        store.writer.lock().await.files = Some(Files::of(path).map_err(failed)?);
        Ok(store)
    }

    /// Opens the database at a `postgres://` or `sqlite:` URL, and migrates it.
    ///
    /// A PostgreSQL database stays locked against other stores until the last clone is dropped.
    pub async fn connect(url: &str) -> Result<Self> {
        Self::connect_with(url, MIGRATIONS).await
    }

    /// The same, as a Bloud with these migrations would. It is how their ways back are tested.
    pub async fn connect_with(url: &str, migrations: &'static [Migration]) -> Result<Self> {
        let history = History(migrations);
        match url.split_once(':') {
            Some(("postgres" | "postgresql", _)) => {
                Self::open(Backend::Postgres, parse_url(url)?, history, None).await
            }
            Some(("sqlite", rest)) => {
                let path = rest.strip_prefix("//").unwrap_or(rest);
                if path == ":memory:" || path.contains('?') {
                    return Err(Error::Url("must name a SQLite file, without parameters"));
                }
                let path = percent_decode_str(path).decode_utf8().map_err(|_| MALFORMED)?;
                Self::open_file(Path::new(&*path), history).await
            }
            _ => Err(Error::Url("must start with `postgres://` or `sqlite:`")),
        }
    }

    async fn open(
        backend: Backend,
        options: AnyConnectOptions,
        history: History,
        copies: Option<Arc<Copies>>,
    ) -> Result<Self> {
        sqlx::any::install_default_drivers();
        let first = probe(backend, &options).await.map_err(|error| {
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
            // A caller who gives up during the test closes the connection, and with it SQLite's files.
            .test_before_acquire(matches!(backend, Backend::Postgres))
            .after_connect(move |connection, _| Box::pin(set_up(backend, connection)))
            .connect_with(options)
            .await
            .map_err(Error::Open)?;
        if let Some(first) = first {
            first.close().await?;
        }
        let (remembered, writer) = Default::default();
        let store = Self { pool, backend, history, copies, remembered, writer };
        store.migrate().await?;
        Ok(store)
    }
}

/// Connects once by hand: the pool would retry until its timeout, and then report only that.
///
/// A connection to SQLite is returned, to be held until the pool has its own. The last one to
/// close deletes the log, and with it the room that was kept there.
async fn probe(
    backend: Backend,
    options: &AnyConnectOptions,
) -> sqlx::Result<Option<AnyConnection>> {
    let mut connection = AnyConnection::connect_with(options).await?;
    set_up(backend, &mut connection).await?;
    match backend {
        Backend::Sqlite => Ok(Some(connection)),
        Backend::Postgres => connection.close().await.map(|()| None),
    }
}

async fn set_up(backend: Backend, connection: &mut AnyConnection) -> sqlx::Result<()> {
    connection.execute(backend.setup()).await.map(drop)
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
fn make_private(path: &Path) -> io::Result<()> {
    if path.exists() {
        // Not opened: closing it again would release the locks this process holds on it.
        fs::set_permissions(path, Permissions::from_mode(0o600))
    } else {
        File::options().create(true).append(true).mode(0o600).open(path).map(drop)
    }
}

pub(crate) fn file_url(path: &Path) -> io::Result<String> {
    // SQLite gives relative names such as `:memory:` and `file:a` another meaning.
    let path = std::path::absolute(path)?;
    let text = path
        .to_str()
        .ok_or_else(|| io::Error::new(io::ErrorKind::InvalidFilename, "the path is not UTF-8"))?;
    Ok(format!("sqlite:{}", utf8_percent_encode(text, NON_ALPHANUMERIC)))
}
