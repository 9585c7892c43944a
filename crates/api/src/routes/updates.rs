//! Which updates there are, and when they are made unattended. Making one is an operation.

use axum::Json;
use bloud_orchestrator::{UpdateWindow, Updates};
use serde::Deserialize;
use utoipa::ToSchema;
use utoipa_axum::routes;

use super::{Routes, State};
use crate::error::Result;

pub(super) fn routes() -> Routes {
    Routes::new().routes(routes!(list_updates)).routes(routes!(set_update_settings))
}

/// List the apps that can be updated
#[utoipa::path(get, path = "/api/updates", responses((status = 200, body = Updates)))]
async fn list_updates(agent: State) -> Result<Json<Updates>> {
    Ok(Json(agent.updates().await?))
}

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
struct UpdateSettings {
    /// When apps are updated unattended, or null for never.
    automatic: Option<UpdateWindow>,
}

/// Turn automatic updates on or off
#[utoipa::path(
    put, path = "/api/updates/settings", request_body = UpdateSettings,
    responses((status = 200, body = Updates))
)]
async fn set_update_settings(
    agent: State,
    Json(settings): Json<UpdateSettings>,
) -> Result<Json<Updates>> {
    agent.set_update_window(settings.automatic).await?;
    list_updates(agent).await
}
