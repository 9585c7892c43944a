//! Every route, and the OpenAPI document that is made from them.

mod catalog;
mod changes;
mod installed;
mod system;

use std::sync::Arc;

use axum::{Json, Router, routing::get};
use bloud_orchestrator::Agent;
use utoipa::{
    OpenApi,
    openapi::{ContentBuilder, Ref, ResponseBuilder},
};
use utoipa_axum::router::OpenApiRouter;

pub use self::{
    catalog::{CatalogApp, CatalogListing},
    system::{Health, SystemVersions},
};
use crate::ErrorBody;

type Routes = OpenApiRouter<Arc<Agent>>;
type State = axum::extract::State<Arc<Agent>>;

#[derive(OpenApi)]
#[openapi(info(title = "Bloud"), components(schemas(ErrorBody)))]
struct Document;

fn all() -> Routes {
    let groups = [catalog::routes(), changes::routes(), installed::routes(), system::routes()];
    groups.into_iter().fold(Routes::with_openapi(Document::openapi()), Routes::merge)
}

pub(crate) fn router() -> Router<Arc<Agent>> {
    Router::from(all()).route("/api/openapi.json", get(async || Json(openapi())))
}

/// The API's OpenAPI document.
pub fn openapi() -> utoipa::openapi::OpenApi {
    let mut document = all().into_openapi();
    let body = ContentBuilder::new().schema(Some(Ref::from_schema_name("ErrorBody"))).build();
    let error =
        ResponseBuilder::new().description("An error").content("application/json", body).build();
    for path in document.paths.paths.values_mut() {
        let methods =
            [&mut path.get, &mut path.post, &mut path.put, &mut path.patch, &mut path.delete];
        for operation in methods.into_iter().flatten() {
            operation.responses.responses.insert("default".to_owned(), error.clone().into());
        }
    }
    document
}
