//! What can be installed.

mod added;
mod entry;
mod icon;
mod imported;

use std::collections::BTreeMap;

use axum::{
    Json,
    extract::{Path, Query},
};
use bloud_catalog::{AppName, Problem, metadata::Metadata};
use serde::{Deserialize, Serialize};
use utoipa::{IntoParams, ToSchema};
use utoipa_axum::routes;

pub use self::entry::CatalogApp;
use super::{Accounts, Routes, State};
use crate::{error::Result, guard::Caller};

pub(super) fn routes() -> Routes {
    icon::routes()
        .merge(added::routes())
        .merge(imported::routes())
        .routes(routes!(list_apps))
        .routes(routes!(metadata))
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

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
struct Filter {
    /// Also lists system, hidden and archived apps, and those that only this host still knows.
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
    let (installed, kept) = (agent.wanted_apps().await?, agent.kept().await?);
    let catalog = agent.catalog();
    // The installed definition is the one in force, and a kept one counts only if there is no other.
    let mut definitions = BTreeMap::new();
    definitions.extend(kept.iter().map(|(name, app)| (name, &app.metadata)));
    definitions.extend(catalog.apps().map(|app| (&app.name, app)));
    definitions.extend(installed.iter().map(|(name, app)| (name, &app.metadata)));
    let mut definitions: Vec<_> = definitions.into_values().collect();
    definitions.retain(|app| view.shows(&app.name));
    definitions.sort_by_key(|app| app.hub.order);

    let apps = definitions.into_iter().map(|app| {
        let mut entry = CatalogApp::new(app, &catalog);
        entry.installed = installed.contains_key(&app.name);
        entry.data_kept = kept.contains_key(&app.name);
        entry.options.retain(|_| caller.is_admin());
        let record = installed.get(&app.name).or_else(|| kept.get(&app.name));
        let offered = catalog.get(app.name.as_str()).filter(|_| !entry.installed);
        let source = match offered {
            Some(_) => catalog.source(app.name.as_str()),
            None => record.and_then(|record| record.source.as_ref()),
        };
        entry.catalog = source.map(|source| source.name.clone());
        for option in &mut entry.options {
            option.value = record.and_then(|record| record.options.get(&option.name)).cloned();
        }
        entry
    });
    let apps = apps.filter(|app| filter.all || (app.is_listed && app.in_catalog));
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
