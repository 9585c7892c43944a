//! The history of wanted states. A rollback is a new generation too.

use futures_util::{StreamExt, stream, stream::BoxStream};
use jiff::Timestamp;
use serde::{Deserialize, Serialize};
use serde_json::Value;
use sqlx::any::AnyRow;
use sqlx::{AnyConnection, query, query_scalar};
use utoipa::ToSchema;

use crate::column::{get, get_json, json, now, text};
use crate::{Result, Store};

/// A wanted state that a run has reached.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "camelCase")]
pub struct Generation {
    /// Counts from 1. The highest is current.
    pub number: i64,
    /// The generation that it builds on, which need not be the one before it.
    pub parent: Option<i64>,
    /// What changed, for the owner.
    pub summary: String,
    /// The wanted state.
    pub wanted: Value,
    /// When it became current.
    pub created_at: Timestamp,
}

/// A generation for [`Store::commit_run`] to append.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "camelCase")]
pub struct NewGeneration {
    /// The generation that it builds on, which must exist.
    pub parent: Option<i64>,
    /// What changed, for the owner.
    pub summary: String,
    /// The wanted state.
    pub wanted: Value,
}

impl Generation {
    fn from_row(row: &AnyRow) -> Result<Self> {
        Ok(Self {
            number: get(row, "number")?,
            parent: get(row, "parent")?,
            summary: get(row, "summary")?,
            wanted: get_json(row, "wanted")?,
            created_at: get(row, "created_at")?,
        })
    }
}

impl Store {
    /// The generation with the highest number.
    pub async fn current_generation(&self) -> Result<Option<Generation>> {
        self.generation_before(i64::MAX).await
    }

    /// Its number and its parent's, without the cost of reading it.
    pub async fn current_numbers(&self) -> Result<Option<(i64, Option<i64>)>> {
        let row = query("SELECT number, parent FROM generations ORDER BY number DESC LIMIT 1")
            .fetch_optional(&self.pool)
            .await?;
        row.map(|row| Ok((get(&row, "number")?, get(&row, "parent")?))).transpose()
    }

    /// Appends a generation that the machine has reached with no run on record.
    pub async fn add_generation(&self, new: &NewGeneration) -> Result<()> {
        let mut tx = self.write().await?;
        append(&mut tx, new).await?;
        tx.commit().await
    }

    /// The generation with this number.
    pub async fn generation(&self, number: i64) -> Result<Option<Generation>> {
        let row = query("SELECT * FROM generations WHERE number = $1")
            .bind(number)
            .fetch_optional(&self.pool)
            .await?;
        row.as_ref().map(Generation::from_row).transpose()
    }

    /// The latest `limit` generations, newest first.
    ///
    /// Each is read when it is asked for, since one with many apps takes megabytes as a value.
    pub fn generations(&self, limit: u32) -> BoxStream<'_, Result<Generation>> {
        let next = move |number| async move {
            let Some(found) = self.generation_before(number).await? else { return Ok(None) };
            let number = found.number;
            Ok(Some((found, number)))
        };
        stream::try_unfold(i64::MAX, next).take(limit as usize).boxed()
    }

    async fn generation_before(&self, number: i64) -> Result<Option<Generation>> {
        let row = query("SELECT * FROM generations WHERE number < $1 ORDER BY number DESC LIMIT 1")
            .bind(number)
            .fetch_optional(&self.pool)
            .await?;
        row.as_ref().map(Generation::from_row).transpose()
    }
}

pub(crate) async fn current_number(connection: &mut AnyConnection) -> Result<Option<i64>> {
    let select = "SELECT number FROM generations ORDER BY number DESC LIMIT 1";
    Ok(query_scalar(select).fetch_optional(connection).await?)
}

pub(crate) async fn append(connection: &mut AnyConnection, new: &NewGeneration) -> Result<()> {
    query(
        "INSERT INTO generations (number, parent, summary, wanted, created_at)
         SELECT COALESCE(MAX(number), 0) + 1, $1, $2, $3, $4 FROM generations",
    )
    .bind(new.parent)
    .bind(text(&new.summary))
    .bind(json(&new.wanted)?)
    .bind(now())
    .execute(connection)
    .await?;
    Ok(())
}
