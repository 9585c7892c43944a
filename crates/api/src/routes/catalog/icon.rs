//! Apps' icons, at addresses that change when they do.

use std::hash::{DefaultHasher, Hash, Hasher};

use axum::{
    extract::{Path, Query},
    http::{StatusCode, header},
    response::IntoResponse,
};
use bloud_catalog::{AppName, Catalog};
use serde::Deserialize;
use utoipa::IntoParams;
use utoipa_axum::routes;

use crate::{
    error::{Error, Result},
    guard::Caller,
    routes::{Accounts, Routes, State},
};

pub(super) fn routes() -> Routes {
    Routes::new().routes(routes!(icon))
}

/// Where an app's icon is, if it has one.
pub(super) fn address(catalog: &Catalog, app: &AppName) -> Option<String> {
    Some(format!("/api/apps/{app}/icon?v={}", version(catalog.icon(app.as_str())?)))
}

/// Another build may hash differently, which costs each browser one download.
fn version(icon: &[u8]) -> String {
    let mut hasher = DefaultHasher::new();
    icon.hash(&mut hasher);
    format!("{:x}", hasher.finish())
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
struct Version {
    /// The version in the catalog entry's `icon`. With it, a browser may keep the icon for good.
    v: Option<String>,
}

/// Get an app's icon
#[utoipa::path(
    get, path = "/api/apps/{name}/icon", params(("name" = String, Path), Version),
    responses((status = 200, content_type = "image/png"))
)]
async fn icon(
    agent: State,
    accounts: Accounts,
    caller: Caller,
    Path(name): Path<AppName>,
    Query(Version { v }): Query<Version>,
) -> Result<impl IntoResponse> {
    let is_shown = caller.view(&accounts).await?.shows(&name);
    let icon = agent.catalog().icon(name.as_str()).filter(|_| is_shown).map(<[u8]>::to_vec);
    let icon =
        icon.ok_or_else(|| Error::new(StatusCode::NOT_FOUND, format!("{name} has no icon")))?;
    let is_current = v == Some(version(&icon));
    let caching = if is_current { "private, max-age=31536000, immutable" } else { "no-cache" };
    let headers = [
        (header::CONTENT_TYPE, "image/png"),
        (header::X_CONTENT_TYPE_OPTIONS, "nosniff"),
        (header::CACHE_CONTROL, caching),
    ];
    Ok((headers, icon))
}
