//! What a backup keeps of the state, in a form that either database reads.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use sqlx::any::AnyRow;
use sqlx::{AssertSqlSafe, Column, Row, ValueRef, query};

use crate::{Result, Store};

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
pub struct Export(BTreeMap<String, Vec<Cells>>);

/// A row by column, without those that are null.
type Cells = BTreeMap<String, Cell>;

#[derive(Serialize, Deserialize)]
#[serde(untagged)]
enum Cell {
    Number(i64),
    Text(String),
}

impl Store {
    /// Reads accounts and documents as they are at one moment.
    pub async fn export(&self) -> Result<Export> {
        let mut tx = self.write().await?;
        let mut tables = BTreeMap::new();
        for table in TABLES {
            let select = AssertSqlSafe(format!("SELECT * FROM {table}"));
            let rows = query(select).fetch_all(&mut *tx).await?;
            tables.insert(table.to_owned(), rows.iter().map(cells).collect::<Result<_>>()?);
        }
        tx.rollback().await?;
        Ok(Export(tables))
    }

    /// Puts exported accounts and documents in place of the present ones, and signs everyone out.
    pub async fn import(&self, Export(tables): &Export) -> Result<()> {
        let mut tx = self.write().await?;
        for table in ["sessions", "grants"].into_iter().chain(TABLES.into_iter().rev()) {
            query(AssertSqlSafe(format!("DELETE FROM {table}"))).execute(&mut *tx).await?;
        }
        for table in TABLES {
            for row in tables.get(table).into_iter().flatten() {
                let quoted = row.keys().map(|name| format!("\"{}\"", name.replace('"', "\"\"")));
                let columns = quoted.collect::<Vec<_>>().join(", ");
                let places: Vec<_> = (1..=row.len()).map(|place| format!("${place}")).collect();
                let places = places.join(", ");
                let insert = format!("INSERT INTO {table} ({columns}) VALUES ({places})");
                let insert =
                    row.values().fold(query(AssertSqlSafe(insert)), |insert, cell| match cell {
                        Cell::Number(number) => insert.bind(number),
                        Cell::Text(text) => insert.bind(text),
                    });
                insert.execute(&mut *tx).await?;
            }
        }
        Ok(tx.commit().await?)
    }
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
