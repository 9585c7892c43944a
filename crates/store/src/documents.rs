//! Settings and findings that are no part of a generation.

use serde::Serialize;
use serde::de::DeserializeOwned;
use sqlx::query;

use crate::column::{get_json, json, text};
use crate::{Result, Store};

impl Store {
    /// The document of that name, if one was stored.
    pub async fn document<T: DeserializeOwned>(&self, name: &str) -> Result<Option<T>> {
        let row = query("SELECT document FROM documents WHERE name = $1")
            .bind(text(name))
            .fetch_optional(&self.pool)
            .await?;
        Ok(row.map(|row| get_json(&row, "document")).transpose()?)
    }

    /// Stores a document in place of any earlier one of that name.
    pub async fn put_document(&self, name: &str, document: &(impl Serialize + Sync)) -> Result<()> {
        let statement = query(
            "INSERT INTO documents (name, document) VALUES ($1, $2)
             ON CONFLICT (name) DO UPDATE SET document = excluded.document",
        )
        .bind(text(name))
        .bind(json(document)?);
        self.execute(statement).await?;
        Ok(())
    }
}
