//! What a backup keeps of the state, in a form that either database reads.
//!
//! An export has the number of its schema. It is loaded into a database of that schema in memory,
//! and migrated there, so no migration has to know about backups.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use sqlx::any::AnyRow;
use sqlx::{AnyConnection, AssertSqlSafe, Column, Connection, Executor, Row, ValueRef};
use sqlx::{query, query_scalar};

use crate::column::quoted;
use crate::schema::{History, Version};
use crate::{Error, Result, Store};

/// Each table comes after those that it refers to. Sessions and grants are left to lapse.
const TABLES: [&str; 9] = [
    "users",
    "deleted_users",
    "recovery_codes",
    "api_tokens",
    "invitations",
    "app_access",
    "audit_log",
    "layouts",
    "documents",
];

/// Accounts, their settings, and the documents. It holds password hashes, and so has no `Debug`.
#[derive(Serialize, Deserialize)]
pub struct Export {
    #[serde(default = "unnumbered")]
    schema: Version,
    #[serde(flatten)]
    tables: Tables,
}

/// The schema of Bloud 0.1.0, which wrote no number.
fn unnumbered() -> Version {
    Version { number: 5, oldest: 5 }
}

type Tables = BTreeMap<String, Vec<Cells>>;

/// A row by column, without those that are null.
type Cells = BTreeMap<String, Cell>;

#[derive(Clone, Serialize, Deserialize)]
#[serde(untagged)]
enum Cell {
    Number(i64),
    Text(String),
}

impl Store {
    /// Reads accounts and documents as they are at one moment.
    pub async fn export(&self) -> Result<Export> {
        let mut tx = self.pool.begin().await?;
        let export = Export { schema: self.version(&mut tx).await?, tables: read(&mut tx).await? };
        tx.rollback().await?;
        Ok(export)
    }

    /// Puts exported accounts and documents in place of the present ones, and signs everyone out.
    ///
    /// The export may be of any earlier schema, or of a later one that this Bloud can use as it is.
    pub async fn import(&self, export: &Export) -> Result<()> {
        let tables = export.migrated(self.history).await?;
        let mut tx = self.write().await?;
        for table in ["sessions", "grants"].into_iter().chain(TABLES.into_iter().rev()) {
            clear(&mut tx, table).await?;
        }
        for table in TABLES {
            for row in tables.get(table).into_iter().flatten() {
                insert(&mut tx, table, row).await?;
            }
        }
        tx.commit().await
    }
}

impl Export {
    /// Its rows as the latest schema of `history` has them.
    async fn migrated(&self, history: History) -> Result<Tables> {
        let Version { number, oldest } = self.schema;
        if oldest > history.latest() {
            return Err(Error::NewerExport { schema: number, known: history.latest() });
        }
        let mut scratch = AnyConnection::connect("sqlite::memory:").await?;
        history.apply(&mut scratch, number).await?;

        let mut tx = scratch.begin().await?;
        tx.execute("PRAGMA defer_foreign_keys = ON").await?;
        for table in self.tables.keys() {
            if !columns(&mut tx, table).await?.is_empty() {
                clear(&mut tx, table).await?;
            }
        }
        for (table, rows) in &self.tables {
            let known = columns(&mut tx, table).await?;
            for mut row in rows.iter().cloned() {
                // What a later schema has added has no place here.
                if number > history.latest() {
                    row.retain(|column, _| known.contains(column));
                }
                if !row.is_empty() {
                    insert(&mut tx, table, &row).await?;
                }
            }
        }
        tx.commit().await?;

        history.apply(&mut scratch, history.latest()).await?;
        let tables = read(&mut scratch).await?;
        scratch.close().await?;
        Ok(tables)
    }
}

/// The columns of a SQLite table, and none if there is no such table.
async fn columns(connection: &mut AnyConnection, table: &str) -> Result<Vec<String>> {
    let select = query_scalar("SELECT name FROM pragma_table_info($1)");
    Ok(select.bind(table).fetch_all(connection).await?)
}

async fn read(connection: &mut AnyConnection) -> Result<Tables> {
    let mut tables = Tables::new();
    for table in TABLES {
        let select = AssertSqlSafe(format!("SELECT * FROM {table}"));
        let rows = query(select).fetch_all(&mut *connection).await?;
        tables.insert(table.to_owned(), rows.iter().map(cells).collect::<Result<_>>()?);
    }
    Ok(tables)
}

async fn clear(connection: &mut AnyConnection, table: &str) -> Result<()> {
    query(AssertSqlSafe(format!("DELETE FROM {}", quoted(table)))).execute(connection).await?;
    Ok(())
}

async fn insert(connection: &mut AnyConnection, table: &str, row: &Cells) -> Result<()> {
    let columns: Vec<_> = row.keys().map(|column| quoted(column)).collect();
    let places: Vec<_> = (1..=row.len()).map(|place| format!("${place}")).collect();
    let (table, columns, places) = (quoted(table), columns.join(", "), places.join(", "));
    let insert = query(AssertSqlSafe(format!("INSERT INTO {table} ({columns}) VALUES ({places})")));
    let insert = row.values().fold(insert, |insert, cell| match cell {
        Cell::Number(number) => insert.bind(number),
        Cell::Text(text) => insert.bind(text),
    });
    insert.execute(connection).await?;
    Ok(())
}

fn cells(row: &AnyRow) -> Result<Cells> {
    let mut cells = Cells::new();
    for column in row.columns() {
        let at = column.ordinal();
        if !row.try_get_raw(at)?.is_null() {
            let number = row.try_get(at).map(Cell::Number);
            cells.insert(
                column.name().to_owned(),
                number.or_else(|_| row.try_get(at).map(Cell::Text))?,
            );
        }
    }
    Ok(cells)
}
