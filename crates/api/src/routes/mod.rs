//! Every route, and the OpenAPI document that is made from them.
//!
//! A route answers on TCP only once it has a line in the guard's `policy`.

mod access;
mod account;
mod address;
mod alerts;
mod backups;
mod catalog;
mod changes;
mod dashboard;
pub(crate) mod embedding;
pub(crate) mod events;
mod forward_auth;
mod installed;
mod layout;
mod nixos;
pub(crate) mod oidc;
mod origins;
mod overview;
mod pages;
mod setup;
mod sign_in;
mod system;
mod trust;
mod updates;
mod users;

use std::sync::Arc;

use axum::{Extension, Json, Router, http::Method};
use bloud_orchestrator::Agent;
use utoipa::{
    OpenApi,
    openapi::{ContentBuilder, Ref, ResponseBuilder},
};
use utoipa_axum::{router::OpenApiRouter, routes};

pub(crate) use self::setup::setup_link;
pub use self::{
    address::AddressStatus,
    alerts::Alerts,
    backups::KeyText,
    catalog::{CatalogApp, CatalogListing},
    dashboard::Dashboard,
    setup::Link,
    system::{Health, SystemVersions},
    users::{UserListing, UserView},
};
use crate::{ErrorBody, guard::policy};

type Routes = OpenApiRouter<Arc<Agent>>;
type State = axum::extract::State<Arc<Agent>>;
type Accounts = Extension<Arc<bloud_identity::accounts::Accounts>>;

#[derive(OpenApi)]
#[openapi(info(title = "Bloud"), components(schemas(ErrorBody)))]
struct Document;

const GROUPS: &[fn() -> Routes] = &[
    access::routes,
    account::routes,
    address::routes,
    backups::routes,
    alerts::routes,
    catalog::routes,
    changes::routes,
    dashboard::routes,
    embedding::routes,
    events::routes,
    forward_auth::routes,
    installed::routes,
    layout::routes,
    nixos::routes,
    oidc::routes,
    origins::routes,
    overview::routes,
    pages::routes,
    setup::routes,
    sign_in::routes,
    system::routes,
    trust::routes,
    updates::routes,
    users::routes,
];

/// One at a time: each holds its own copy of the schemas that it uses, which adds up to megabytes.
pub(crate) fn groups() -> impl Iterator<Item = Routes> {
    GROUPS.iter().map(|group| group())
}

fn root() -> Routes {
    Routes::with_openapi(Document::openapi()).routes(routes!(document))
}

pub(crate) fn router() -> Router<Arc<Agent>> {
    groups().map(Router::from).fold(root().into(), Router::merge)
}

/// Get this document
#[utoipa::path(get, path = "/api/openapi.json", responses((status = 200, body = Object)))]
async fn document() -> Json<utoipa::openapi::OpenApi> {
    Json(openapi())
}

/// The API's OpenAPI document.
pub fn openapi() -> utoipa::openapi::OpenApi {
    let mut document = groups().fold(root(), Routes::merge).into_openapi();
    document.components.get_or_insert_default().add_security_schemes_from_iter(policy::schemes());
    let body = ContentBuilder::new().schema(Some(Ref::from_schema_name("ErrorBody"))).build();
    let error =
        ResponseBuilder::new().description("An error").content("application/json", body).build();
    for (path, item) in &mut document.paths.paths {
        for (method, operation) in [
            (Method::GET, &mut item.get),
            (Method::POST, &mut item.post),
            (Method::PUT, &mut item.put),
            (Method::PATCH, &mut item.patch),
            (Method::DELETE, &mut item.delete),
        ] {
            let Some(operation) = operation else { continue };
            operation.responses.responses.insert("default".to_owned(), error.clone().into());
            policy::access(&method, path).describe(operation);
        }
    }
    // OpenAPI has no mark for a parameter that takes the rest of the path.
    let paths = std::mem::take(&mut document.paths.paths).into_iter();
    document.paths.paths = paths.map(|(path, item)| (path.replace("{*", "{"), item)).collect();
    document
}
