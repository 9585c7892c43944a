//! The catalogs that the owner adds.

use axum::{Json, extract::Path, http::StatusCode};
use bloud_catalog::AppName;
use bloud_orchestrator::AddedCatalog;
use serde::Deserialize;
use utoipa::ToSchema;
use utoipa_axum::routes;

use crate::{
    error::Result,
    guard::Caller,
    routes::{Accounts, Routes, State},
};

pub(super) fn routes() -> Routes {
    Routes::new()
        .routes(routes!(list_catalogs, add_catalog))
        .routes(routes!(remove_catalog))
        .routes(routes!(refresh_catalog))
}

/// List the added catalogs
#[utoipa::path(get, path = "/api/catalogs", responses((status = 200, body = [AddedCatalog])))]
async fn list_catalogs(agent: State) -> Json<Vec<AddedCatalog>> {
    Json(agent.catalogs().list())
}

/// A catalog to add.
#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
struct NewCatalog {
    /// A folder's absolute path on the host, or a git URL with an optional `#BRANCH` or `#TAG`.
    location: String,
    /// Without it, the catalog is named after the last part of its location.
    name: Option<AppName>,
}

/// Add a catalog
///
/// It answers once the catalog is copied, which may take two minutes.
#[utoipa::path(
    post, path = "/api/catalogs", request_body = NewCatalog,
    responses((status = 200, body = AddedCatalog))
)]
async fn add_catalog(
    agent: State,
    accounts: Accounts,
    caller: Caller,
    Json(new): Json<NewCatalog>,
) -> Result<Json<AddedCatalog>> {
    let added = agent.catalogs().add(&new.location, new.name).await?;
    accounts.record(&caller.actor(), "catalog-added", &summary(&added)).await;
    Ok(Json(added))
}

/// Copy a catalog anew
///
/// Installed apps do not change. If it fails, the old copy stays.
#[utoipa::path(
    post, path = "/api/catalogs/{name}/refresh", params(("name" = String, Path)),
    responses((status = 200, body = AddedCatalog))
)]
async fn refresh_catalog(
    agent: State,
    accounts: Accounts,
    caller: Caller,
    Path(name): Path<AppName>,
) -> Result<Json<AddedCatalog>> {
    let added = agent.catalogs().refresh(&name).await?;
    accounts.record(&caller.actor(), "catalog-refreshed", &summary(&added)).await;
    Ok(Json(added))
}

/// Remove a catalog
///
/// The apps that were installed from it stay.
#[utoipa::path(
    delete, path = "/api/catalogs/{name}", params(("name" = String, Path)),
    responses((status = 204))
)]
async fn remove_catalog(
    agent: State,
    accounts: Accounts,
    caller: Caller,
    Path(name): Path<AppName>,
) -> Result<StatusCode> {
    agent.catalogs().remove(&name).await?;
    accounts.record(&caller.actor(), "catalog-removed", name.as_str()).await;
    Ok(StatusCode::NO_CONTENT)
}

fn summary(AddedCatalog { name, location, commit, .. }: &AddedCatalog) -> String {
    let at = commit.as_ref().map(|commit| format!(" at {commit}"));
    format!("{name}: {location}{}", at.unwrap_or_default())
}
