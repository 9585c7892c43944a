//! The page at which someone who was invited makes their own account.

use axum::{
    Json,
    extract::Query,
    response::{IntoResponse, Redirect, Response},
};
use maud::html;
use utoipa_axum::routes;

use crate::{
    error::Result,
    guard::Caller,
    html::{Page, hidden, new_password_field, username_field},
    input::{Encoding, Input},
    routes::{
        Accounts, Routes, UserView,
        setup::{LinkQuery, Registration},
    },
};

pub(super) fn routes() -> Routes {
    Routes::new().routes(routes!(invitation_page, accept_invitation))
}

fn form(token: &str, username: &str) -> Page {
    let body = html! {
        p { "Make your account. It signs you in to the apps on this server." }
        form method="post" action="/auth/invitation" {
            (hidden("token", token))
            (username_field(username))
            (new_password_field())
            label { "Email (optional)" input type="email" name="email" autocomplete="email"; }
            button type="submit" { "Create account" }
        }
    };
    Page::new("You are invited", body)
}

/// Show an invitation's form
#[utoipa::path(
    get, path = "/auth/invitation", params(LinkQuery),
    responses((status = 200, content_type = "text/html"))
)]
async fn invitation_page(accounts: Accounts, Query(link): Query<LinkQuery>) -> Result<Page> {
    let token = link.token.as_deref().unwrap_or_default();
    accounts.invitation(token).await?;
    Ok(form(token, ""))
}

/// Accept an invitation
#[utoipa::path(
    post, path = "/auth/invitation",
    request_body(content((Registration = "application/json"), (Registration = "application/x-www-form-urlencoded"))),
    responses((status = 200, body = UserView), (status = 303))
)]
async fn accept_invitation(
    accounts: Accounts,
    caller: Caller,
    Input(typed, encoding): Input<Registration>,
) -> Result<Response> {
    let token = typed.token.as_deref().unwrap_or_default();
    let outcome = accounts.accept_invitation(&caller.actor(), token, &typed.applicant()).await;
    Ok(match (outcome, encoding) {
        (outcome, Encoding::Json) => Json(UserView::from(&outcome?)).into_response(),
        (Ok(_), Encoding::Form) => Redirect::to("/auth/login").into_response(),
        (Err(error), Encoding::Form) => form(token, &typed.username).failed(error).into_response(),
    })
}
