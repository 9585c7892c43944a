//! The host.

use std::{collections::BTreeMap, fs, os::unix::fs::MetadataExt, path::PathBuf};

use axum::Json;
use bloud_orchestrator::{Cleaned, Finding, GenerationSummary, Versions};
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;
use utoipa_axum::routes;

use super::{Routes, State};
use crate::error::{Error, Result};

const VERSION: &str = env!("CARGO_PKG_VERSION");

pub(super) fn routes() -> Routes {
    Routes::new()
        .routes(routes!(health))
        .routes(routes!(status))
        .routes(routes!(storage))
        .routes(routes!(clean))
        .routes(routes!(doctor))
        .routes(routes!(versions))
}

/// Whether the agent can do its work.
#[derive(Debug, Serialize, Deserialize, ToSchema)]
#[non_exhaustive]
pub struct Health {
    /// `ok`, or `degraded` if something is missing.
    pub status: String,
    /// What the machine lacks to run apps.
    pub missing: Vec<String>,
}

/// Check that the agent is up
#[utoipa::path(get, path = "/api/health", responses((status = 200, body = Health)))]
async fn health(agent: State) -> Json<Health> {
    let missing = agent.missing().await;
    Json(Health { status: if missing.is_empty() { "ok" } else { "degraded" }.to_owned(), missing })
}

/// How the host is doing.
#[derive(Serialize, ToSchema)]
#[serde(rename_all = "camelCase")]
struct SystemStatus {
    /// The address that people type.
    url: String,
    /// The current generation.
    generation: Option<i64>,
    /// What the machine lacks to run apps.
    missing: Vec<String>,
    uptime_seconds: u64,
    cores: usize,
    /// The load average over the last minute.
    load: f64,
    memory_bytes: u64,
    memory_used_bytes: u64,
}

/// Get the host's load and memory
#[utoipa::path(get, path = "/api/system/status", responses((status = 200, body = SystemStatus)))]
async fn status(agent: State) -> Result<Json<SystemStatus>> {
    let mut system = sysinfo::System::new().map_err(Error::internal)?;
    system.refresh_memory();
    Ok(Json(SystemStatus {
        url: agent.host().url.to_string(),
        generation: agent.generations(1).await?.first().map(|current| current.number),
        missing: agent.missing().await,
        uptime_seconds: sysinfo::System::uptime().map_err(Error::internal)?,
        cores: std::thread::available_parallelism().map_or(1, usize::from),
        load: sysinfo::System::load_average().map_err(Error::internal)?.one,
        memory_bytes: system.total_memory(),
        memory_used_bytes: system.used_memory(),
    }))
}

/// The disk that holds the data folder.
#[derive(Serialize, ToSchema)]
#[serde(rename_all = "camelCase")]
struct Storage {
    /// The data folder.
    path: String,
    total_bytes: u64,
    available_bytes: u64,
    /// The bytes in each of its folders, as far as the agent's user can read them.
    folders: BTreeMap<String, u64>,
    /// Where those of its folders are that have been moved out of it.
    moved: BTreeMap<String, String>,
}

/// Get the disk's size and use
#[utoipa::path(get, path = "/api/system/storage", responses((status = 200, body = Storage)))]
async fn storage(agent: State) -> Result<Json<Storage>> {
    let path = agent.host().data_dir.to_string();
    let measure = move || {
        let disk = rustix::fs::statvfs(&path)?;
        let (mut folders, mut moved) = (BTreeMap::new(), BTreeMap::new());
        for folder in fs::read_dir(&path)?.flatten() {
            let name = folder.file_name().to_string_lossy().into_owned();
            // A name with a dot is a move's, on its way.
            if !name.starts_with('.') {
                let target = folder.path().read_link().ok();
                moved.extend(target.map(|target| (name.clone(), target.display().to_string())));
                folders.insert(name, disk_use(folder.path()));
            }
        }
        let (total_bytes, available_bytes) =
            (disk.f_blocks * disk.f_frsize, disk.f_bavail * disk.f_frsize);
        std::io::Result::Ok(Storage { path, total_bytes, available_bytes, folders, moved })
    };
    let storage = tokio::task::spawn_blocking(measure).await.map_err(Error::internal)?;
    Ok(Json(storage.map_err(|error| {
        Error::internal(format_args!("cannot measure the data folder: {error}"))
    })?))
}

fn disk_use(folder: PathBuf) -> u64 {
    let (mut bytes, mut folders) = (0, vec![folder]);
    while let Some(folder) = folders.pop() {
        for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
            let Ok(metadata) = entry.metadata() else { continue };
            bytes += metadata.blocks() * 512;
            folders.extend(metadata.is_dir().then(|| entry.path()));
        }
    }
    bytes
}

/// Delete the images, programs and history that are no longer needed
#[utoipa::path(post, path = "/api/system/clean", responses((status = 200, body = Cleaned)))]
async fn clean(agent: State) -> Result<Json<Cleaned>> {
    Ok(Json(agent.clean().await?))
}

/// Check the host
#[utoipa::path(get, path = "/api/system/doctor", responses((status = 200, body = [Finding])))]
async fn doctor(agent: State) -> Result<Json<Vec<Finding>>> {
    Ok(Json(agent.examine().await?))
}

/// The versions of the software, and of the host's own state.
#[derive(Debug, Serialize, Deserialize, ToSchema)]
#[non_exhaustive]
pub struct SystemVersions {
    /// Bloud's.
    pub bloud: String,
    /// Those of the programs that run apps.
    #[serde(flatten)]
    pub runtime: Versions,
    /// The last 100 generations, newest first.
    pub generations: Vec<GenerationSummary>,
}

/// List versions and generations
#[utoipa::path(get, path = "/api/system/versions", responses((status = 200, body = SystemVersions)))]
async fn versions(agent: State) -> Result<Json<SystemVersions>> {
    let (runtime, generations) = (agent.versions().await, agent.generations(100).await?);
    Ok(Json(SystemVersions { bloud: VERSION.to_owned(), runtime, generations }))
}
