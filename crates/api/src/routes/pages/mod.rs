//! Pages that work without scripts.

mod account;
mod people;
mod registration;
pub(super) mod sign_in;

use axum::{http::header, response::IntoResponse};
use bloud_identity::accounts::person;
use maud::html;
use utoipa_axum::routes;

use super::{Accounts, Routes};
use crate::{error::Result, guard::Caller, html::Page};

pub(super) fn routes() -> Routes {
    let own = Routes::new().routes(routes!(home)).routes(routes!(style));
    own.merge(account::routes()).merge(people::routes()).merge(registration::routes())
}

/// Show your apps
#[utoipa::path(get, path = "/", responses((status = 200, content_type = "text/html")))]
async fn home(accounts: Accounts, caller: Caller) -> Result<Page> {
    let user = caller.user()?;
    let apps = accounts.apps_of(&person(user)).await?;
    let body = html! {
        ul.apps { @for app in &apps { li { a href={ (app.url) "/" } { (app.title) } } } }
        @if apps.is_empty() {
            @if caller.is_admin() {
                p { "None yet. Install one with " code { "bloud install" } " on the server." }
            } @else {
                p { "None yet. An admin can give you some." }
            }
        }
        nav {
            span { "Signed in as " strong { (user.username) } }
            a href="/auth/account" { "Account" }
            @if caller.is_admin() { a href="/auth/users" { "Users" } }
            form method="post" action="/auth/logout" { button.quiet { "Sign out" } }
        }
    };
    Ok(Page::new("Your apps", body))
}

/// Get the pages' style sheet
#[utoipa::path(get, path = "/auth/style.css", responses((status = 200, content_type = "text/css")))]
async fn style() -> impl IntoResponse {
    let headers = [(header::CONTENT_TYPE, "text/css"), (header::CACHE_CONTROL, "max-age=3600")];
    (headers, include_str!("style.css"))
}
