//! The schema's history, and bringing a database to this Bloud's place in it.
//!
//! An older Bloud cannot know the migrations that came after it. So before each one is applied,
//! its way back is written to the table `ways_back`, where the older Bloud finds it.

use serde::{Deserialize, Serialize};
use sqlx::migrate::{MigrationType, Migrator};
use sqlx::{AnyConnection, AssertSqlSafe, Connection, Executor, SqlStr};
use sqlx::{query, query_as, query_scalar};

use crate::column::quoted;
use crate::open::Backend;
use crate::{Error, Result, Store};

/// One change of the schema. Its statements run unchanged on both databases.
#[derive(Debug, Clone, Copy)]
pub struct Migration {
    /// The schema that it leads to. These count from 1.
    pub schema: i64,
    /// What it is about.
    pub name: &'static str,
    /// Its statements. Once released they are never edited, since their checksum is stored.
    pub sql: &'static str,
    /// Only those of the first release have none, as no Bloud is older.
    pub way_back: Option<WayBack>,
}

/// What an older Bloud does with a database that has had a [`Migration`].
#[derive(Debug, Clone, Copy)]
pub struct WayBack {
    /// The oldest schema whose Bloud can read and write the migrated database as it is.
    pub oldest: i64,
    /// The statements by which a Bloud older than that turns it into the schema before.
    pub revert: &'static str,
}

/// The schema's history, oldest first. `docs/compatibility.md` has the rules for adding to it.
pub const MIGRATIONS: &[Migration] = &[
    original(1, "initial", include_str!("../migrations/0001_initial.sql")),
    original(2, "accounts", include_str!("../migrations/0002_accounts.sql")),
    original(3, "grants", include_str!("../migrations/0003_grants.sql")),
    original(4, "layouts", include_str!("../migrations/0004_layouts.sql")),
    original(5, "documents", include_str!("../migrations/0005_documents.sql")),
];

const fn original(schema: i64, name: &'static str, sql: &'static str) -> Migration {
    Migration { schema, name, sql, way_back: None }
}

/// The migrations that a Bloud knows.
#[derive(Debug, Clone, Copy)]
pub(crate) struct History(pub(crate) &'static [Migration]);

/// A schema, with the oldest one whose Bloud can use it.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub(crate) struct Version {
    pub(crate) number: i64,
    pub(crate) oldest: i64,
}

/// How a database's schema compares with a [`History`].
pub(crate) enum Fit {
    /// It has no tables yet.
    Empty,
    /// It lacks the migrations after this one.
    Older(i64),
    /// It can be used as it is.
    Usable,
    /// It can be used once these migrations are reverted with these statements, in this order.
    Revertible(Vec<(i64, String)>),
    /// It has this later schema, and no way back.
    Newer(i64),
}

impl History {
    pub(crate) fn latest(self) -> i64 {
        self.0.last().map_or(0, |migration| migration.schema)
    }

    pub(crate) fn refusal(self, schema: i64) -> Error {
        Error::Newer { schema, known: self.latest() }
    }

    pub(crate) async fn fit(
        self,
        backend: Backend,
        connection: &mut AnyConnection,
    ) -> sqlx::Result<Fit> {
        let Some(schema) = applied(backend, connection).await? else { return Ok(Fit::Empty) };
        if schema < self.latest() {
            return Ok(Fit::Older(schema));
        }
        let mut reverts = Vec::new();
        for later in (self.latest() + 1..=schema).rev() {
            match way_back(backend, connection, later).await? {
                None => return Ok(Fit::Newer(schema)),
                Some((oldest, _)) if oldest <= self.latest() => break,
                Some((_, revert)) => reverts.push((later, revert)),
            }
        }
        Ok(if reverts.is_empty() { Fit::Usable } else { Fit::Revertible(reverts) })
    }

    /// Applies the migrations that a database lacks, up to `schema`.
    pub(crate) async fn apply(self, connection: &mut AnyConnection, schema: i64) -> Result<()> {
        let migrations = self.0.iter().map(|&Migration { schema, name, sql, .. }| {
            let sql = SqlStr::from_static(sql);
            sqlx::migrate::Migration::new(schema, name.into(), MigrationType::Simple, sql, false)
        });
        let mut migrator = Migrator::with_migrations(migrations.collect());
        // Later migrations that this Bloud can live with stay in the database.
        migrator.set_ignore_missing(true);
        Ok(migrator.run_direct(Some(schema), connection, false).await?)
    }

    async fn record_ways_back(self, connection: &mut AnyConnection, after: i64) -> Result<()> {
        const CREATE: &str = "CREATE TABLE IF NOT EXISTS ways_back (
            version BIGINT NOT NULL PRIMARY KEY, oldest BIGINT NOT NULL, revert TEXT NOT NULL)";
        const INSERT: &str = "INSERT INTO ways_back (version, oldest, revert) VALUES ($1, $2, $3)
            ON CONFLICT (version) DO UPDATE SET oldest = excluded.oldest, revert = excluded.revert";

        for migration in self.0.iter().filter(|migration| migration.schema > after) {
            if let Some(WayBack { oldest, revert }) = migration.way_back {
                connection.execute(CREATE).await?;
                let insert = query(INSERT).bind(migration.schema).bind(oldest).bind(revert);
                insert.execute(&mut *connection).await?;
            }
        }
        Ok(())
    }
}

impl Store {
    /// Migrates an older database, or reverts a newer one as far as needed. Each keeps a copy first.
    pub(crate) async fn migrate(&self) -> Result<()> {
        let (history, connection) = (self.history, &mut *self.pool.acquire().await?);
        match history.fit(self.backend, connection).await? {
            Fit::Newer(schema) => return Err(history.refusal(schema)),
            Fit::Usable => {}
            Fit::Empty => history.record_ways_back(connection, 0).await?,
            Fit::Older(schema) => {
                self.copy_before(connection, Change::Migration).await?;
                history.record_ways_back(connection, schema).await?;
            }
            Fit::Revertible(reverts) => {
                self.copy_before(connection, Change::Revert).await?;
                revert(connection, reverts).await.map_err(Error::Revert)?;
                tracing::warn!("a newer Bloud had migrated the database; that has been reverted");
            }
        }
        history.apply(connection, history.latest()).await
    }

    async fn copy_before(&self, connection: &mut AnyConnection, change: Change) -> Result<()> {
        match &self.copies {
            Some(copies) => copies.make(connection, change.file_suffix()).await,
            None => copy_tables(connection, change.table_prefix()).await.map_err(Error::Copy),
        }
    }

    /// The schema that the database has, which may be later than this Bloud's own.
    pub(crate) async fn version(&self, connection: &mut AnyConnection) -> Result<Version> {
        let number = applied(self.backend, connection).await?.unwrap_or_default();
        let way_back = way_back(self.backend, connection, number).await?;
        Ok(Version { number, oldest: way_back.map_or(number, |(oldest, _)| oldest) })
    }
}

/// What a copy is made before.
#[derive(Clone, Copy)]
enum Change {
    Migration,
    Revert,
}

impl Change {
    fn file_suffix(self) -> &'static str {
        match self {
            Self::Migration => "before-migration.db",
            Self::Revert => "before-revert.db",
        }
    }

    fn table_prefix(self) -> &'static str {
        match self {
            Self::Migration => "before_migration_",
            Self::Revert => "before_revert_",
        }
    }
}

/// Copies each table of a PostgreSQL database beside itself, in place of any earlier such copy.
async fn copy_tables(connection: &mut AnyConnection, prefix: &str) -> sqlx::Result<()> {
    let prefixes = [Change::Migration, Change::Revert].map(Change::table_prefix);
    let is_copy = |table: &str| prefixes.iter().any(|prefix| table.starts_with(prefix));
    let mut tx = connection.begin().await?;
    let tables = Backend::Postgres.tables(&mut tx).await?;
    for table in tables.iter().filter(|table| !is_copy(table)) {
        let (table, copy) = (quoted(table), quoted(&format!("{prefix}{table}")));
        let copy = format!("DROP TABLE IF EXISTS {copy}; CREATE TABLE {copy} AS TABLE {table}");
        tx.execute(AssertSqlSafe(copy)).await?;
    }
    tx.commit().await
}

async fn revert(connection: &mut AnyConnection, reverts: Vec<(i64, String)>) -> sqlx::Result<()> {
    let mut tx = connection.begin().await?;
    for (schema, statements) in reverts {
        tx.execute(AssertSqlSafe(statements)).await?;
        let forget = query("DELETE FROM _sqlx_migrations WHERE version = $1");
        forget.bind(schema).execute(&mut *tx).await?;
    }
    tx.commit().await
}

/// The number of the last migration that a database has had.
async fn applied(backend: Backend, connection: &mut AnyConnection) -> sqlx::Result<Option<i64>> {
    if !has_table(backend, connection, "_sqlx_migrations").await? {
        return Ok(None);
    }
    let last = query_scalar("SELECT version FROM _sqlx_migrations ORDER BY version DESC LIMIT 1");
    last.fetch_optional(connection).await
}

/// The [`WayBack`] that a database records for a migration.
async fn way_back(
    backend: Backend,
    connection: &mut AnyConnection,
    schema: i64,
) -> sqlx::Result<Option<(i64, String)>> {
    if !has_table(backend, connection, "ways_back").await? {
        return Ok(None);
    }
    let select = query_as("SELECT oldest, revert FROM ways_back WHERE version = $1");
    select.bind(schema).fetch_optional(connection).await
}

async fn has_table(
    backend: Backend,
    connection: &mut AnyConnection,
    name: &str,
) -> sqlx::Result<bool> {
    Ok(backend.tables(connection).await?.iter().any(|table| table == name))
}
