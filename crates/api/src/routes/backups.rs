//! Backups' target, key and schedule. Making, proving and restoring one are operations.

use axum::{Json, extract::Path, http::StatusCode};
use bloud_orchestrator::{Backup, BackupSettings, BackupStatus, NewTarget, Task};
use secrecy::ExposeSecret;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;
use utoipa_axum::routes;

use super::{Routes, State};
use crate::error::Result;

pub(super) fn routes() -> Routes {
    Routes::new()
        .routes(routes!(list_backups))
        .routes(routes!(backup_status))
        .routes(routes!(set_backup_settings))
        .routes(routes!(set_backup_target))
        .routes(routes!(recovery_key))
        .routes(routes!(confirm_key_is_kept))
        .routes(routes!(backup_ssh_key))
        .routes(routes!(run_task))
}

/// A key, as it is shown. It has no `Debug`.
#[derive(Serialize, Deserialize, ToSchema)]
#[non_exhaustive]
pub struct KeyText {
    /// The key.
    pub key: String,
}

/// List the backups at the target, newest first
#[utoipa::path(get, path = "/api/backups", responses((status = 200, body = [Backup])))]
async fn list_backups(agent: State) -> Result<Json<Vec<Backup>>> {
    Ok(Json(agent.backups().await?))
}

/// Get the target, the schedule, and when each app was last backed up and proven
#[utoipa::path(get, path = "/api/backups/status", responses((status = 200, body = BackupStatus)))]
async fn backup_status(agent: State) -> Result<Json<BackupStatus>> {
    Ok(Json(agent.backup_status().await?))
}

/// Set the schedule, the retention, and whether media is backed up
#[utoipa::path(
    put, path = "/api/backups/settings", request_body = BackupSettings,
    responses((status = 200, body = BackupStatus))
)]
async fn set_backup_settings(
    agent: State,
    Json(settings): Json<BackupSettings>,
) -> Result<Json<BackupStatus>> {
    agent.set_backup_settings(&settings).await?;
    backup_status(agent).await
}

/// Choose where backups go
///
/// Nothing changes unless a repository opens there, or without `key`, can be made there.
#[utoipa::path(
    put, path = "/api/backups/target", request_body = NewTarget,
    responses((status = 200, body = BackupStatus))
)]
async fn set_backup_target(agent: State, Json(new): Json<NewTarget>) -> Result<Json<BackupStatus>> {
    agent.set_backup_target(new).await?;
    backup_status(agent).await
}

/// Get the recovery key
#[utoipa::path(get, path = "/api/backups/key", responses((status = 200, body = KeyText)))]
async fn recovery_key(agent: State) -> Result<Json<KeyText>> {
    Ok(Json(KeyText { key: agent.recovery_key()?.expose_secret().to_owned() }))
}

/// Say that the recovery key is in a safe place
#[utoipa::path(post, path = "/api/backups/key/kept", responses((status = 204)))]
async fn confirm_key_is_kept(agent: State) -> Result<StatusCode> {
    agent.confirm_key_is_kept()?;
    Ok(StatusCode::NO_CONTENT)
}

/// Get the public key that an SFTP target has to accept
#[utoipa::path(get, path = "/api/backups/ssh-key", responses((status = 200, body = KeyText)))]
async fn backup_ssh_key(agent: State) -> Result<Json<KeyText>> {
    Ok(Json(KeyText { key: agent.backup_ssh_key().await? }))
}

/// Do what a timer asks for
#[utoipa::path(
    post, path = "/api/tasks/{task}", params(("task" = inline(Task), Path)), responses((status = 204))
)]
async fn run_task(agent: State, Path(task): Path<Task>) -> Result<StatusCode> {
    agent.run_task(task).await?;
    Ok(StatusCode::NO_CONTENT)
}
