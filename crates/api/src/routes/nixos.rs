//! Updates of the NixOS system that the host runs.

use axum::{Json, http::StatusCode};
use bloud_orchestrator::{SystemChange, SystemUpdates};
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;
use utoipa_axum::routes;

use super::{Routes, State};
use crate::error::Result;

pub(super) fn routes() -> Routes {
    Routes::new().routes(routes!(nixos_status, change_nixos))
}

/// Whether Bloud looks after the operating system.
#[derive(Serialize, ToSchema)]
struct NixosStatus {
    /// Given on the `nixos` runtime only.
    system: Option<SystemUpdates>,
}

/// Get the NixOS system's version, and how its last update went
#[utoipa::path(get, path = "/api/system/nixos", responses((status = 200, body = NixosStatus)))]
async fn nixos_status(agent: State) -> Json<NixosStatus> {
    Json(NixosStatus { system: agent.system_updates() })
}

/// What to do to the system.
#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
struct NixosRequest {
    change: SystemChange,
}

/// Update the NixOS system, or undo its last update
///
/// It answers once the work has begun. The agent may restart before that ends.
#[utoipa::path(
    post, path = "/api/system/nixos", request_body = NixosRequest,
    responses((status = 202, body = NixosStatus))
)]
async fn change_nixos(
    agent: State,
    Json(request): Json<NixosRequest>,
) -> Result<(StatusCode, Json<NixosStatus>)> {
    let system = Some(agent.change_system(request.change).await?);
    Ok((StatusCode::ACCEPTED, Json(NixosStatus { system })))
}
