//! What can be installed.

use std::collections::BTreeSet;

use axum::{
    Json,
    extract::{Path, Query},
    http::{StatusCode, header},
    response::IntoResponse,
};
use bloud_catalog::{
    AppName, Problem,
    metadata::{Category, LifecycleStatus, Metadata},
};
use serde::{Deserialize, Serialize};
use utoipa::{IntoParams, ToSchema};
use utoipa_axum::routes;

use super::{Accounts, Routes, State};
use crate::{
    error::{Error, Result},
    guard::Caller,
};

pub(super) fn routes() -> Routes {
    Routes::new().routes(routes!(list_apps)).routes(routes!(metadata)).routes(routes!(icon))
}

/// The catalog.
#[derive(Debug, Serialize, Deserialize, ToSchema)]
#[non_exhaustive]
pub struct CatalogListing {
    /// The usable apps, by `hub.order` and then by name.
    pub apps: Vec<CatalogApp>,
    /// What is wrong with any app.
    pub problems: Vec<Problem>,
}

/// One app of the catalog.
#[derive(Debug, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct CatalogApp {
    /// Its name.
    pub name: AppName,
    /// The name that people see.
    pub display_name: String,
    /// What it does.
    pub description: String,
    /// Its section.
    pub category: Category,
    /// How well it is looked after.
    pub status: LifecycleStatus,
    /// Whether it only serves other apps.
    pub is_system: bool,
    /// Whether it is installed.
    pub installed: bool,
    /// Whether it is not, and its data is kept.
    pub data_kept: bool,
}

#[derive(Deserialize, IntoParams)]
struct Filter {
    /// Also lists system, hidden and archived apps.
    #[serde(default)]
    all: bool,
}

/// List the catalog
///
/// A member gets only the apps that they may use.
#[utoipa::path(get, path = "/api/apps", params(Filter), responses((status = 200, body = CatalogListing)))]
async fn list_apps(
    agent: State,
    accounts: Accounts,
    caller: Caller,
    Query(filter): Query<Filter>,
) -> Result<Json<CatalogListing>> {
    let view = caller.view(&accounts).await?;
    let installed: BTreeSet<_> = agent.installed().await?.into_iter().map(|app| app.name).collect();
    let kept = agent.kept().await?;
    let catalog = agent.catalog();
    let mut apps: Vec<_> = catalog.apps().filter(|app| filter.all || app.is_listed()).collect();
    apps.retain(|app| view.shows(&app.name));
    apps.sort_by_key(|app| app.hub.order);
    let apps = apps.into_iter().map(|app| CatalogApp {
        name: app.name.clone(),
        display_name: app.display_name.to_string(),
        description: app.description.clone(),
        category: app.category,
        status: app.lifecycle.status,
        is_system: app.is_system,
        installed: installed.contains(&app.name),
        data_kept: kept.contains(&app.name),
    });
    let problems =
        catalog.problems().into_values().flatten().filter(|_| caller.is_admin()).collect();
    Ok(Json(CatalogListing { apps: apps.collect(), problems }))
}

/// Get an app's definition
///
/// The installed one if there is one, else the catalog's. `bloud schema` describes it.
#[utoipa::path(
    get, path = "/api/apps/{name}/metadata", params(("name" = String, Path)),
    responses((status = 200, body = Object))
)]
async fn metadata(agent: State, Path(name): Path<AppName>) -> Result<Json<Metadata>> {
    Ok(Json(agent.metadata(&name).await?))
}

/// Get an app's icon
#[utoipa::path(
    get, path = "/api/apps/{name}/icon", params(("name" = String, Path)),
    responses((status = 200, content_type = "image/png"))
)]
async fn icon(
    agent: State,
    accounts: Accounts,
    caller: Caller,
    Path(name): Path<AppName>,
) -> Result<impl IntoResponse> {
    let is_shown = caller.view(&accounts).await?.shows(&name);
    let icon = agent.catalog().icon(name.as_str()).filter(|_| is_shown).map(<[u8]>::to_vec);
    let icon =
        icon.ok_or_else(|| Error::new(StatusCode::NOT_FOUND, format!("{name} has no icon")))?;
    Ok(([(header::CONTENT_TYPE, "image/png"), (header::X_CONTENT_TYPE_OPTIONS, "nosniff")], icon))
}
