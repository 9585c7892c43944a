//! Each person's own home screen.

use std::collections::BTreeSet;

use axum::{Json, http::StatusCode};
use bloud_catalog::AppName;
use bloud_identity::accounts::Layout;
use utoipa_axum::routes;

use super::{Routes, State};
use crate::{
    error::{Error, Result},
    guard::Caller,
    input::Input,
};

/// How many apps each list of a layout may name.
const MAX_APPS: usize = 500;

pub(super) fn routes() -> Routes {
    Routes::new().routes(routes!(layout, set_layout))
}

/// Get your home screen's layout
#[utoipa::path(get, path = "/api/user/layout", responses((status = 200, body = Layout)))]
async fn layout(agent: State, caller: Caller) -> Result<Json<Layout>> {
    Ok(Json(agent.store().layout(caller.user()?.id).await.map_err(Error::internal)?))
}

/// Replace your home screen's layout
///
/// Each list names at most 500 apps, and each of them once.
#[utoipa::path(
    put, path = "/api/user/layout", request_body = Layout, responses((status = 200, body = Layout))
)]
async fn set_layout(
    agent: State,
    caller: Caller,
    Input(layout, _): Input<Layout>,
) -> Result<Json<Layout>> {
    for (field, apps) in [("order", &layout.order), ("hidden", &layout.hidden)] {
        check(apps)
            .map_err(|why| Error::new(StatusCode::BAD_REQUEST, format!("`{field}`: {why}")))?;
    }
    agent.store().set_layout(caller.user()?.id, &layout).await.map_err(Error::internal)?;
    Ok(Json(layout))
}

fn check(apps: &[String]) -> Result<(), String> {
    if apps.len() > MAX_APPS {
        return Err(format!("it names {} apps, and the limit is {MAX_APPS}", apps.len()));
    }
    let mut seen = BTreeSet::new();
    for app in apps {
        if !seen.insert(app.parse::<AppName>().map_err(|error| error.to_string())?) {
            return Err(format!("it names {app} twice"));
        }
    }
    Ok(())
}
