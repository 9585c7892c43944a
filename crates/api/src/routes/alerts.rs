//! Alerts, and where they are sent.

use axum::{Json, extract::Path, http::StatusCode};
use bloud_orchestrator::{Alert, Channel, Recipient, RecipientStatus};
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;
use utoipa_axum::routes;

use super::{Accounts, Routes, State};
use crate::{error::Result, guard::Caller};

pub(super) fn routes() -> Routes {
    Routes::new()
        .routes(routes!(list_alerts))
        .routes(routes!(dismiss_alert))
        .routes(routes!(set_alert_channel, remove_alert_channel))
        .routes(routes!(test_alert_channel))
}

/// What the owner has to hear of, and how.
#[derive(Debug, Serialize, Deserialize, ToSchema)]
#[non_exhaustive]
pub struct Alerts {
    /// Those that stand and were not dismissed, the gravest first.
    pub alerts: Vec<Alert>,
    /// Where they are sent.
    pub channels: Vec<RecipientStatus>,
}

/// List alerts, and where they are sent
#[utoipa::path(get, path = "/api/alerts", responses((status = 200, body = Alerts)))]
async fn list_alerts(agent: State) -> Result<Json<Alerts>> {
    Ok(Json(Alerts { alerts: agent.alerts().await?, channels: agent.alert_recipients().await? }))
}

/// Hide an alert until its cause has ended and comes again
#[utoipa::path(
    post, path = "/api/alerts/{id}/dismiss",
    params(("id" = String, Path)), responses((status = 204))
)]
async fn dismiss_alert(agent: State, Path(id): Path<String>) -> Result<StatusCode> {
    agent.dismiss_alert(&id).await?;
    Ok(StatusCode::NO_CONTENT)
}

/// Have alerts sent to a webhook or to ntfy
///
/// It sends a test first, and keeps nothing unless that is accepted.
#[utoipa::path(
    put, path = "/api/alerts/channels/{name}", params(("name" = Channel, Path)),
    request_body = Recipient, responses((status = 204))
)]
async fn set_alert_channel(
    agent: State,
    accounts: Accounts,
    caller: Caller,
    Path(channel): Path<Channel>,
    Json(recipient): Json<Recipient>,
) -> Result<StatusCode> {
    agent.set_alert_recipient(channel, Some(recipient)).await?;
    accounts.record(&caller.actor(), "alert-channel-set", &channel.to_string()).await;
    Ok(StatusCode::NO_CONTENT)
}

/// Turn a channel off
#[utoipa::path(
    delete, path = "/api/alerts/channels/{name}", params(("name" = Channel, Path)),
    responses((status = 204))
)]
async fn remove_alert_channel(
    agent: State,
    accounts: Accounts,
    caller: Caller,
    Path(channel): Path<Channel>,
) -> Result<StatusCode> {
    agent.set_alert_recipient(channel, None).await?;
    accounts.record(&caller.actor(), "alert-channel-removed", &channel.to_string()).await;
    Ok(StatusCode::NO_CONTENT)
}

/// Send a test to a channel
#[utoipa::path(
    post, path = "/api/alerts/channels/{name}/test", params(("name" = Channel, Path)),
    responses((status = 204))
)]
async fn test_alert_channel(agent: State, Path(channel): Path<Channel>) -> Result<StatusCode> {
    agent.test_alert_recipient(channel).await?;
    Ok(StatusCode::NO_CONTENT)
}
