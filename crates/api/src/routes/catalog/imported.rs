//! Pasted Compose files, and the owner's changes to apps of added catalogs.

use axum::{Json, extract::Path, http::StatusCode};
use bloud_catalog::AppName;
use bloud_orchestrator::{Overrides, Paste, Pasted};
use utoipa_axum::routes;

use crate::{
    error::Result,
    guard::Caller,
    routes::{Accounts, Routes, State},
};

pub(super) fn routes() -> Routes {
    Routes::new()
        .routes(routes!(import_compose))
        .routes(routes!(remove_import))
        .routes(routes!(show_overrides, set_overrides))
}

/// Import a Compose file
///
/// The app goes into the added catalog `pasted`. One that is refused is no error: the report says why.
#[utoipa::path(post, path = "/api/imports", request_body = Paste, responses((status = 200, body = Pasted)))]
async fn import_compose(
    agent: State,
    accounts: Accounts,
    caller: Caller,
    Json(paste): Json<Paste>,
) -> Result<Json<Pasted>> {
    let pasted = agent.catalogs().paste(paste).await?;
    if pasted.added {
        accounts.record(&caller.actor(), "app-imported", &pasted.report.name).await;
    }
    Ok(Json(pasted))
}

/// Take a pasted app out of the catalog
#[utoipa::path(delete, path = "/api/imports/{name}", params(("name" = String, Path)), responses((status = 204)))]
async fn remove_import(
    agent: State,
    accounts: Accounts,
    caller: Caller,
    Path(name): Path<AppName>,
) -> Result<StatusCode> {
    agent.catalogs().remove_pasted(&name).await?;
    accounts.record(&caller.actor(), "import-removed", name.as_str()).await;
    Ok(StatusCode::NO_CONTENT)
}

/// Show the owner's changes to an app of an added catalog
#[utoipa::path(get, path = "/api/overrides/{name}", params(("name" = String, Path)), responses((status = 200, body = Overrides)))]
async fn show_overrides(agent: State, Path(name): Path<AppName>) -> Result<Json<Overrides>> {
    Ok(Json(agent.catalogs().overrides(&name)?))
}

/// Replace the owner's changes to an app of an added catalog
///
/// An installed app keeps the definition that it has.
#[utoipa::path(
    put, path = "/api/overrides/{name}", params(("name" = String, Path)), request_body = Overrides,
    responses((status = 204))
)]
async fn set_overrides(
    agent: State,
    accounts: Accounts,
    caller: Caller,
    Path(name): Path<AppName>,
    Json(overrides): Json<Overrides>,
) -> Result<StatusCode> {
    agent.catalogs().set_overrides(&name, &overrides).await?;
    accounts.record(&caller.actor(), "overrides-changed", name.as_str()).await;
    Ok(StatusCode::NO_CONTENT)
}
