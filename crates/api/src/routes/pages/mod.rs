//! Pages that work without scripts.

mod invitation;
pub(super) mod sign_in;

use axum::{
    http::{HeaderMap, header},
    response::IntoResponse,
};
use utoipa_axum::routes;

use super::Routes;
use crate::{cookies, html::STYLE};

/// The dashboard keeps the theme that someone chose in this cookie.
const THEME: &str = "bloud_theme";

pub(super) fn routes() -> Routes {
    Routes::new().routes(routes!(style)).merge(invitation::routes())
}

/// Get the pages' style sheet
#[utoipa::path(get, path = "/auth/style.css", responses((status = 200, content_type = "text/css")))]
async fn style(request: HeaderMap) -> impl IntoResponse {
    let sheet = match cookies::get(&request, THEME) {
        Some(theme @ ("light" | "dark")) => format!("{STYLE}:root {{ color-scheme: {theme}; }}\n"),
        _ => STYLE.to_owned(),
    };
    ([(header::CONTENT_TYPE, "text/css")], sheet)
}
