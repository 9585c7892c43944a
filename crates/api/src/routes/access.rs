//! Groups, the apps that they may use, and the audit log.

use std::collections::BTreeMap;

use axum::{
    Json,
    extract::{Path, Query},
    http::StatusCode,
};
use bloud_identity::{
    Protocol,
    accounts::{AuditEntry, person},
};
use serde::{Deserialize, Serialize};
use utoipa::{IntoParams, ToSchema};
use utoipa_axum::routes;

use super::{Accounts, Routes};
use crate::{error::Result, guard::Caller, input::Input};

pub(super) fn routes() -> Routes {
    Routes::new()
        .routes(routes!(list_groups))
        .routes(routes!(list_access))
        .routes(routes!(set_access, reset_access))
        .routes(routes!(audit_log))
}

/// The groups. One exists while someone is in it.
#[derive(Serialize, ToSchema)]
struct GroupListing {
    /// The usernames in each.
    groups: BTreeMap<String, Vec<String>>,
}

/// List the groups
#[utoipa::path(get, path = "/api/groups", responses((status = 200, body = GroupListing)))]
async fn list_groups(accounts: Accounts) -> Result<Json<GroupListing>> {
    let mut groups = BTreeMap::<_, Vec<_>>::new();
    for user in accounts.users().await? {
        for group in person(&user).groups {
            groups.entry(group).or_default().push(user.username.clone());
        }
    }
    Ok(Json(GroupListing { groups }))
}

/// Who may use one app, besides admins.
#[derive(Serialize, ToSchema)]
#[serde(rename_all = "camelCase")]
pub(super) struct AccessRule {
    pub(super) app: String,
    pub(super) title: String,
    /// Empty means everyone with an account.
    pub(super) groups: Vec<String>,
    /// Whether these are the app's own `required_groups`, and not an admin's choice.
    pub(super) is_default: bool,
}

/// The rule of each app that uses Bloud's sign-in.
#[derive(Serialize, ToSchema)]
struct AccessListing {
    apps: Vec<AccessRule>,
}

pub(super) async fn rules(accounts: &Accounts) -> Result<Vec<AccessRule>> {
    let (wiring, mut rules) = (accounts.wiring(), Vec::new());
    for app in wiring.applications.values().filter(|app| !matches!(app.protocol, Protocol::Open)) {
        let access = accounts.access(app).await?;
        let (app, title) = (app.name.clone(), app.title.clone());
        rules.push(AccessRule { app, title, groups: access.groups, is_default: access.is_default });
    }
    Ok(rules)
}

/// List who may use each app
#[utoipa::path(get, path = "/api/access", responses((status = 200, body = AccessListing)))]
async fn list_access(accounts: Accounts) -> Result<Json<AccessListing>> {
    Ok(Json(AccessListing { apps: rules(&accounts).await? }))
}

/// The groups that may use an app.
#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
struct Audience {
    /// Empty means everyone with an account, and `["admins"]` only admins.
    groups: Vec<String>,
}

/// Choose the groups that may use an app
#[utoipa::path(
    put, path = "/api/access/{app}", params(("app" = String, Path)),
    request_body = Audience, responses((status = 204))
)]
async fn set_access(
    accounts: Accounts,
    caller: Caller,
    Path(app): Path<String>,
    Input(audience, _): Input<Audience>,
) -> Result<StatusCode> {
    accounts.set_access(&caller.actor(), &app, Some(&audience.groups)).await?;
    Ok(StatusCode::NO_CONTENT)
}

/// Go back to the groups that an app asks for itself
#[utoipa::path(delete, path = "/api/access/{app}", params(("app" = String, Path)), responses((status = 204)))]
async fn reset_access(
    accounts: Accounts,
    caller: Caller,
    Path(app): Path<String>,
) -> Result<StatusCode> {
    accounts.set_access(&caller.actor(), &app, None).await?;
    Ok(StatusCode::NO_CONTENT)
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
struct Latest {
    /// How many to list: 100 unless given.
    limit: Option<u16>,
}

/// The end of the audit log.
#[derive(Serialize, ToSchema)]
struct AuditListing {
    /// Newest first.
    entries: Vec<AuditEntry>,
}

/// Read the audit log
#[utoipa::path(get, path = "/api/audit", params(Latest), responses((status = 200, body = AuditListing)))]
async fn audit_log(accounts: Accounts, Query(latest): Query<Latest>) -> Result<Json<AuditListing>> {
    let entries = accounts.audit_log(latest.limit.unwrap_or(100).into()).await?;
    Ok(Json(AuditListing { entries }))
}
