//! The record of work in progress, from which an agent picks up after a crash.

use serde::{Deserialize, Serialize};
use serde_json::Value;
use sqlx::any::AnyRow;
use sqlx::{AnyConnection, query, query_scalar};
use utoipa::ToSchema;

use crate::column::{get, get_json, json, now, text};
use crate::{Error, Failure, NewGeneration, Result, Status, Step, Store, generations};

/// An effort to carry operations to a target. It is recorded before anything changes.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "camelCase")]
pub struct Run {
    /// Rises in the order in which runs begin.
    pub id: i64,
    /// The ids of its operations, oldest first.
    pub operations: Vec<i64>,
    /// The state to reach.
    pub target: Value,
    /// How often it has been begun or resumed.
    pub attempts: i64,
    /// Why it is being undone, if it is.
    pub failure: Option<Failure>,
}

impl Store {
    /// Begins a run for queued operations, each given by its id and its notes.
    pub async fn begin_run(
        &self,
        operations: &[(i64, Vec<String>)],
        target: &Value,
    ) -> Result<Run> {
        let mut tx = self.write().await?;
        if let Some(run) = unfinished(&mut tx).await? {
            return Err(Error::RunUnfinished(run));
        }
        let row = query(
            "INSERT INTO runs (id, target, attempts, started_at)
             SELECT COALESCE(MAX(id), 0) + 1, $1, 1, $2 FROM runs
             RETURNING *",
        )
        .bind(json(target)?)
        .bind(now())
        .fetch_one(&mut *tx)
        .await?;
        let id: i64 = get(&row, "id")?;

        for (operation, notes) in operations {
            let updated = query("UPDATE operations SET status = 'running', notes = $1 WHERE id = $2 AND status = 'queued'")
                .bind(json(notes)?)
                .bind(operation)
                .execute(&mut *tx)
                .await?;
            if updated.rows_affected() == 0 {
                return Err(Error::NotQueued(*operation));
            }
            query("INSERT INTO run_operations (run, operation) VALUES ($1, $2)")
                .bind(id)
                .bind(operation)
                .execute(&mut *tx)
                .await?;
        }
        let run = load(&mut tx, &row).await?;
        tx.commit().await?;
        Ok(run)
    }

    /// The target of the unfinished run, if there is one. This counts as no attempt.
    pub async fn unfinished_target(&self) -> Result<Option<Value>> {
        let mut connection = self.pool.acquire().await?;
        let Some(id) = unfinished(&mut connection).await? else { return Ok(None) };
        let select = query("SELECT target FROM runs WHERE id = $1").bind(id);
        Ok(Some(get_json(&select.fetch_one(&mut *connection).await?, "target")?))
    }

    /// Takes up the unfinished run, if any: counts the attempt and fails its running steps.
    pub async fn resume_run(&self) -> Result<Option<Run>> {
        let mut tx = self.write().await?;
        let Some(id) = unfinished(&mut tx).await? else {
            return Ok(None);
        };
        let row = query("UPDATE runs SET attempts = attempts + 1 WHERE id = $1 RETURNING *")
            .bind(id)
            .fetch_one(&mut *tx)
            .await?;
        fail_running_steps(&mut tx, id).await?;
        let run = load(&mut tx, &row).await?;
        tx.commit().await?;
        Ok(Some(run))
    }

    /// Records that a step of the run has begun.
    pub async fn begin_step(&self, run: i64, name: &str, app: Option<&str>) -> Result<Step> {
        let mut tx = self.write().await?;
        ensure_in_progress(&mut tx, run).await?;
        let row = query(
            "INSERT INTO steps (id, run, name, app, status, started_at)
             SELECT COALESCE(MAX(id), 0) + 1, $1, $2, $3, 'running', $4 FROM steps
             RETURNING *",
        )
        .bind(run)
        .bind(text(name))
        .bind(app.map(text))
        .bind(now())
        .fetch_one(&mut *tx)
        .await?;
        tx.commit().await?;
        Step::from_row(&row)
    }

    /// Records how a step ended. A status that is not final leaves the step running.
    pub async fn finish_step(&self, step: i64, status: Status) -> Result<()> {
        if !status.is_finished() {
            return Ok(());
        }
        let statement = query(
            "UPDATE steps SET status = $1, finished_at = $2 WHERE id = $3 AND status = 'running'",
        )
        .bind(status.as_str())
        .bind(now())
        .bind(step);
        match self.execute(statement).await? {
            0 => Err(Error::StepNotInProgress(step)),
            _ => Ok(()),
        }
    }

    /// Records that the run has turned back, so that a resumed one goes on undoing.
    pub async fn begin_undo(&self, run: i64, failure: &Failure) -> Result<()> {
        let mut tx = self.write().await?;
        ensure_in_progress(&mut tx, run).await?;
        query("UPDATE runs SET failure = $1 WHERE id = $2")
            .bind(json(failure)?)
            .bind(run)
            .execute(&mut *tx)
            .await?;
        tx.commit().await
    }

    /// Finishes the run as a success, and appends `generation` if one is given.
    ///
    /// Returns the number of the generation that is now current, new or not.
    pub async fn commit_run(
        &self,
        run: i64,
        generation: Option<NewGeneration>,
    ) -> Result<Option<i64>> {
        let mut tx = self.write().await?;
        finish(&mut tx, run).await?;
        if let Some(generation) = &generation {
            generations::append(&mut tx, generation).await?;
        }
        let current = generations::current_number(&mut tx).await?;
        query("UPDATE operations SET status = 'succeeded', generation = $1, finished_at = $2 WHERE status = 'running'")
            .bind(current)
            .bind(now())
            .execute(&mut *tx)
            .await?;
        tx.commit().await?;
        Ok(current)
    }

    /// Finishes the run and fails its operations.
    pub async fn fail_run(&self, run: i64, failure: &Failure) -> Result<()> {
        let mut tx = self.write().await?;
        finish(&mut tx, run).await?;
        query("UPDATE operations SET status = 'failed', failure = $1, finished_at = $2 WHERE status = 'running'")
            .bind(json(failure)?)
            .bind(now())
            .execute(&mut *tx)
            .await?;
        tx.commit().await
    }

    /// Finishes the run and returns its operations to their places in the queue.
    ///
    /// They keep their steps but not their notes, which came from the abandoned plan.
    pub async fn requeue_run(&self, run: i64) -> Result<()> {
        let mut tx = self.write().await?;
        finish(&mut tx, run).await?;
        query("UPDATE operations SET status = 'queued', notes = '[]' WHERE status = 'running'")
            .execute(&mut *tx)
            .await?;
        tx.commit().await
    }
}

/// Fails all that an old copy has as unfinished. It may have been done since, and undone.
pub(crate) async fn abandon_all(connection: &mut AnyConnection) -> Result<()> {
    if let Some(run) = unfinished(connection).await? {
        finish(connection, run).await?;
    }
    let message = "how this ended was lost with the damaged database".to_owned();
    query("UPDATE operations SET status = 'failed', failure = $1, finished_at = $2 WHERE finished_at IS NULL")
        .bind(json(&Failure { step: None, app: None, message, log: Vec::new() })?)
        .bind(now())
        .execute(connection)
        .await?;
    Ok(())
}

async fn load(connection: &mut AnyConnection, row: &AnyRow) -> Result<Run> {
    let id: i64 = get(row, "id")?;
    let operations =
        query_scalar("SELECT operation FROM run_operations WHERE run = $1 ORDER BY operation")
            .bind(id)
            .fetch_all(connection)
            .await?;
    Ok(Run {
        id,
        operations,
        target: get_json(row, "target")?,
        attempts: get(row, "attempts")?,
        failure: get_json(row, "failure")?,
    })
}

/// The id of the unfinished run, which can only be the latest.
async fn unfinished(connection: &mut AnyConnection) -> Result<Option<i64>> {
    let select =
        "SELECT id FROM runs WHERE id = (SELECT MAX(id) FROM runs) AND finished_at IS NULL";
    Ok(query_scalar(select).fetch_optional(connection).await?)
}

async fn ensure_in_progress(connection: &mut AnyConnection, run: i64) -> Result<()> {
    if unfinished(connection).await? == Some(run) {
        Ok(())
    } else {
        Err(Error::RunNotInProgress(run))
    }
}

/// Ends the run and any step it left running. Its operations are for the caller to settle.
async fn finish(connection: &mut AnyConnection, run: i64) -> Result<()> {
    ensure_in_progress(connection, run).await?;
    query("UPDATE runs SET finished_at = $1 WHERE id = $2")
        .bind(now())
        .bind(run)
        .execute(&mut *connection)
        .await?;
    fail_running_steps(connection, run).await
}

async fn fail_running_steps(connection: &mut AnyConnection, run: i64) -> Result<()> {
    query("UPDATE steps SET status = 'failed', finished_at = $1 WHERE run = $2 AND status = 'running'")
        .bind(now())
        .bind(run)
        .execute(connection)
        .await?;
    Ok(())
}
