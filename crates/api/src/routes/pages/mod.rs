//! Pages that work without scripts.

mod account;
mod people;
mod registration;
pub(super) mod sign_in;

use axum::{http::header, response::IntoResponse};
use utoipa_axum::routes;

use super::Routes;

pub(super) fn routes() -> Routes {
    let own = Routes::new().routes(routes!(style));
    own.merge(account::routes()).merge(people::routes()).merge(registration::routes())
}

/// Get the pages' style sheet
#[utoipa::path(get, path = "/auth/style.css", responses((status = 200, content_type = "text/css")))]
async fn style() -> impl IntoResponse {
    let headers = [(header::CONTENT_TYPE, "text/css"), (header::CACHE_CONTROL, "max-age=3600")];
    (headers, include_str!("style.css"))
}
