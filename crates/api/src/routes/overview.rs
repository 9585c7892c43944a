//! The host as a whole: how it is wired, how it came to be so, and how busy it is.

use axum::{Json, extract::Query};
use bloud_orchestrator::{Graph, HistoryEntry};
use serde::Serialize;
use utoipa::ToSchema;
use utoipa_axum::routes;

use super::{Routes, State, changes::Page};
use crate::error::{Error, Result};

pub(super) fn routes() -> Routes {
    Routes::new().routes(routes!(graph)).routes(routes!(history)).routes(routes!(usage))
}

/// Get the integration graph
#[utoipa::path(get, path = "/api/system/graph", responses((status = 200, body = Graph)))]
async fn graph(agent: State) -> Result<Json<Graph>> {
    Ok(Json(agent.graph().await?))
}

/// List generations with what each changed, newest first
#[utoipa::path(
    get, path = "/api/system/history", params(Page), responses((status = 200, body = [HistoryEntry]))
)]
async fn history(agent: State, Query(page): Query<Page>) -> Result<Json<Vec<HistoryEntry>>> {
    Ok(Json(agent.history(page.limit()).await?))
}

/// How much of the host is in use.
#[derive(Serialize, ToSchema)]
#[serde(rename_all = "camelCase")]
struct Usage {
    /// From 0 to 100, over all cores.
    cpu_percent: f32,
    cores: usize,
    memory_bytes: u64,
    memory_used_bytes: u64,
    /// The size of the disk that holds the data folder.
    disk_bytes: u64,
    /// What is in use there, or otherwise not available to apps.
    disk_used_bytes: u64,
}

/// Get the use of CPU, memory and disk
///
/// It is cheap enough to poll. It watches the CPU for a fifth of a second before it answers.
#[utoipa::path(get, path = "/api/system/usage", responses((status = 200, body = Usage)))]
async fn usage(agent: State) -> Result<Json<Usage>> {
    let mut system = sysinfo::System::new().map_err(Error::internal)?;
    system.refresh_cpu_usage();
    tokio::time::sleep(sysinfo::MINIMUM_CPU_UPDATE_INTERVAL).await;
    system.refresh_cpu_usage();
    system.refresh_memory();
    let disk = rustix::fs::statvfs(agent.host().data_dir.to_string())
        .map_err(|error| Error::internal(format_args!("cannot measure the disk: {error}")))?;
    Ok(Json(Usage {
        cpu_percent: system.global_cpu_usage().clamp(0.0, 100.0),
        cores: system.cpus().len(),
        memory_bytes: system.total_memory(),
        memory_used_bytes: system.used_memory(),
        disk_bytes: disk.f_blocks * disk.f_frsize,
        disk_used_bytes: disk.f_blocks.saturating_sub(disk.f_bavail) * disk.f_frsize,
    }))
}
