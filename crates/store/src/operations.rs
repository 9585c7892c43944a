//! The queue of requests, and what became of each.

use std::collections::HashMap;

use jiff::Timestamp;
use serde::{Deserialize, Serialize};
use serde_json::Value;
use sqlx::any::{AnyArguments, AnyRow};
use sqlx::query::Query;
use sqlx::{Any, AnyConnection, query};
use utoipa::ToSchema;
use utoipa::openapi::Ref;

use crate::column::{get, get_json, json, now};
use crate::{Error, Result, Store, generations};

/// How far an operation or a step has come.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Status {
    /// Waiting for its turn.
    Queued,
    /// In progress.
    Running,
    /// Done.
    Succeeded,
    /// Refused, given up or interrupted.
    Failed,
}

impl Status {
    /// Whether this status is final.
    pub fn is_finished(self) -> bool {
        matches!(self, Self::Succeeded | Self::Failed)
    }

    pub(crate) fn as_str(self) -> &'static str {
        match self {
            Self::Queued => "queued",
            Self::Running => "running",
            Self::Succeeded => "succeeded",
            Self::Failed => "failed",
        }
    }
}

/// Why an operation failed.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "camelCase")]
pub struct Failure {
    /// The name of the step that failed.
    pub step: Option<String>,
    /// The app at fault.
    pub app: Option<String>,
    /// What went wrong.
    pub message: String,
    /// The app's last log lines.
    pub log: Vec<String>,
}

/// One piece of work in a run.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "camelCase")]
pub struct Step {
    /// Rises in the order in which steps begin.
    pub id: i64,
    /// What the step does.
    pub name: String,
    /// The app it is done for.
    pub app: Option<String>,
    /// How far it has come.
    pub status: Status,
    /// When it began.
    pub started_at: Timestamp,
    /// When it ended, or was found interrupted.
    pub finished_at: Option<Timestamp>,
    /// How far a running pull has come. The store does not keep it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub progress: Option<Progress>,
}

/// How much of an image has arrived.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
pub struct Progress {
    /// Bytes received.
    pub done: u64,
    /// Bytes expected. It grows as further layers begin.
    pub total: u64,
}

/// A request and what became of it.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct Operation {
    /// Rises in the order in which requests arrive.
    pub id: i64,
    /// What was asked for.
    #[schema(schema_with = request_schema)]
    pub request: Value,
    /// How far it has come.
    pub status: Status,
    /// When it was queued.
    pub created_at: Timestamp,
    /// When it succeeded or failed.
    pub finished_at: Option<Timestamp>,
    /// The generation that was current when it succeeded.
    pub generation: Option<i64>,
    /// Why it failed.
    pub failure: Option<Failure>,
    /// Remarks for the owner, from planning.
    pub notes: Vec<String>,
    /// The steps of every run it took part in, in order.
    pub steps: Vec<Step>,
}

/// Whoever queues requests describes them, under this name.
fn request_schema() -> Ref {
    Ref::from_schema_name("Request")
}

impl Step {
    pub(crate) fn from_row(row: &AnyRow) -> Result<Self> {
        Ok(Self {
            id: get(row, "id")?,
            name: get(row, "name")?,
            app: get(row, "app")?,
            status: get(row, "status")?,
            started_at: get(row, "started_at")?,
            finished_at: get(row, "finished_at")?,
            progress: None,
        })
    }
}

impl Operation {
    fn from_row(row: &AnyRow, steps: Vec<Step>) -> Result<Self> {
        Ok(Self {
            id: get(row, "id")?,
            request: get_json(row, "request")?,
            status: get(row, "status")?,
            created_at: get(row, "created_at")?,
            finished_at: get(row, "finished_at")?,
            generation: get(row, "generation")?,
            failure: get_json(row, "failure")?,
            notes: get_json(row, "notes")?,
            steps,
        })
    }
}

impl Store {
    /// Queues a request, or returns the newest queued operation if that asks for the same.
    ///
    /// An equal request further ahead does not count: "stop, start, stop" must end stopped.
    pub async fn enqueue(&self, request: &Value) -> Result<Operation> {
        let mut tx = self.write().await?;
        let newest =
            query("SELECT * FROM operations WHERE status = 'queued' ORDER BY id DESC LIMIT 1");
        let operation = match load(&mut tx, newest).await?.pop() {
            Some(newest) if newest.request == *request => newest,
            _ => {
                let row = query(
                    "INSERT INTO operations (id, request, status, created_at)
                     SELECT COALESCE(MAX(id), 0) + 1, $1, 'queued', $2 FROM operations
                     RETURNING *",
                )
                .bind(json(request)?)
                .bind(now())
                .fetch_one(&mut *tx)
                .await?;
                Operation::from_row(&row, Vec::new())?
            }
        };
        tx.commit().await?;
        Ok(operation)
    }

    /// The operations that are waiting, oldest first.
    pub async fn queued(&self) -> Result<Vec<Operation>> {
        let select = query("SELECT * FROM operations WHERE status = 'queued' ORDER BY id");
        load(&mut *self.pool.acquire().await?, select).await
    }

    /// The operation with this id.
    pub async fn operation(&self, id: i64) -> Result<Option<Operation>> {
        let select = query("SELECT * FROM operations WHERE id = $1").bind(id);
        Ok(load(&mut *self.pool.acquire().await?, select).await?.pop())
    }

    /// The latest `limit` operations, newest first.
    pub async fn operations(&self, limit: u32) -> Result<Vec<Operation>> {
        let select =
            query("SELECT * FROM operations ORDER BY id DESC LIMIT $1").bind(i64::from(limit));
        load(&mut *self.pool.acquire().await?, select).await
    }

    /// Every finished operation that has not been pruned, oldest first, without its steps.
    pub async fn outcomes(&self) -> Result<Vec<Operation>> {
        let select = query("SELECT * FROM operations WHERE finished_at IS NOT NULL ORDER BY id");
        let rows = select.fetch_all(&self.pool).await?;
        rows.iter().map(|row| Operation::from_row(row, Vec::new())).collect()
    }

    /// Whether no operation waits or runs.
    pub async fn is_idle(&self) -> Result<bool> {
        Ok(self.unfinished_count().await? == 0)
    }

    /// How many operations wait or run.
    pub async fn unfinished_count(&self) -> Result<i64> {
        let select = "SELECT COUNT(*) FROM operations WHERE status IN ('queued', 'running')";
        Ok(sqlx::query_scalar(select).fetch_one(&self.pool).await?)
    }

    /// Settles a queued operation without a run: it was refused, or there was nothing to do.
    pub async fn finish_operation(&self, id: i64, outcome: Result<(), &Failure>) -> Result<()> {
        let mut tx = self.write().await?;
        let (status, generation) = match outcome {
            Ok(()) => (Status::Succeeded, generations::current_number(&mut tx).await?),
            Err(_) => (Status::Failed, None),
        };
        let updated = query(
            "UPDATE operations SET status = $1, generation = $2, failure = $3, finished_at = $4
             WHERE id = $5 AND status = 'queued'",
        )
        .bind(status.as_str())
        .bind(generation)
        .bind(outcome.err().map(json).transpose()?)
        .bind(now())
        .bind(id)
        .execute(&mut *tx)
        .await?;
        if updated.rows_affected() == 0 {
            return Err(Error::NotQueued(id));
        }
        tx.commit().await
    }
}

/// The operations that `select` yields, with their steps, in two statements.
async fn load(
    connection: &mut AnyConnection,
    select: Query<'static, Any, AnyArguments>,
) -> Result<Vec<Operation>> {
    let rows = select.fetch_all(&mut *connection).await?;
    let ids = rows.iter().map(|row| get(row, "id")).collect::<Result<Vec<i64>, _>>()?;
    let step_rows = query(
        "SELECT run_operations.operation, steps.* FROM run_operations JOIN steps USING (run)
         WHERE run_operations.operation BETWEEN $1 AND $2 ORDER BY steps.id",
    )
    .bind(ids.iter().min().copied())
    .bind(ids.iter().max().copied())
    .fetch_all(connection)
    .await?;

    let mut steps: HashMap<i64, Vec<Step>> = HashMap::new();
    for row in &step_rows {
        steps.entry(get(row, "operation")?).or_default().push(Step::from_row(row)?);
    }
    rows.iter()
        .zip(ids)
        .map(|(row, id)| Operation::from_row(row, steps.remove(&id).unwrap_or_default()))
        .collect()
}
