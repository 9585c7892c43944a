//! What is installed, and what it is doing.

use axum::{
    Extension, Json,
    extract::{Path, Query},
    http::{StatusCode, header},
    response::{IntoResponse, Response},
};
use bloud_catalog::AppName;
use bloud_orchestrator::{AppStatus, LogLine, LogQuery, SecretValue};
use futures_util::StreamExt;
use serde::Deserialize;
use utoipa::IntoParams;
use utoipa_axum::routes;

use super::{Accounts, Routes, State, events::event_stream};
use crate::{
    error::{Error, Result},
    guard::Caller,
    seats::{Kind, Seats},
};

const MAX_LINES: u16 = 10_000;

pub(super) fn routes() -> Routes {
    Routes::new().routes(routes!(installed)).routes(routes!(logs)).routes(routes!(secrets))
}

/// List the installed apps
///
/// A member gets only the apps that they may use, without options, bindings, ports or problems.
#[utoipa::path(get, path = "/api/apps/installed", responses((status = 200, body = [AppStatus])))]
async fn installed(
    agent: State,
    accounts: Accounts,
    caller: Caller,
) -> Result<Json<Vec<AppStatus>>> {
    let (mut apps, view) = (agent.installed().await?, caller.view(&accounts).await?);
    apps.retain(|app| view.shows(&app.name));
    if !caller.is_admin() {
        for app in &mut apps {
            app.options.clear();
            app.bindings.clear();
            app.failed_links.clear();
            (app.port, app.problem) = (None, None);
        }
    }
    Ok(Json(apps))
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
struct Tail {
    /// How many of the last lines to give: 100 unless given.
    #[param(maximum = 10_000)]
    lines: Option<u16>,
    /// Sends the lines as server-sent events, and goes on with new ones.
    #[serde(default)]
    follow: bool,
}

/// Read an app's log
#[utoipa::path(
    get, path = "/api/apps/{name}/logs", params(("name" = String, Path), Tail),
    responses((status = 200, content(([LogLine] = "application/json"), (LogLine = "text/event-stream"))))
)]
async fn logs(
    agent: State,
    Path(name): Path<AppName>,
    Query(tail): Query<Tail>,
    seats: Extension<Seats>,
    caller: Caller,
) -> Result<Response> {
    let lines = tail.lines.unwrap_or(100);
    if lines > MAX_LINES {
        let message = format!("ask for at most {MAX_LINES} lines");
        return Err(Error::new(StatusCode::BAD_REQUEST, message));
    }
    let (query, seat) = (LogQuery::last(lines.into()), seats.take(Kind::Log, &caller)?);
    if tail.follow {
        return Ok(event_stream(agent.logs(&name, query.following()).await?, seat));
    }
    Ok(Json(agent.logs(&name, query).await?.collect::<Vec<_>>().await).into_response())
}

/// Show an app's secrets
#[utoipa::path(
    get, path = "/api/apps/{name}/secrets", params(("name" = String, Path)),
    responses((status = 200, body = [SecretValue]))
)]
async fn secrets(agent: State, Path(name): Path<AppName>) -> Result<impl IntoResponse> {
    Ok(([(header::CACHE_CONTROL, "no-store")], Json(agent.secrets(&name).await?)))
}
