//! The pages at which people make their own account: setup, and an invitation.

use axum::{
    extract::Query,
    response::{IntoResponse, Redirect, Response},
};
use bloud_identity::accounts::{self, User};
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
    Routes::new()
        .routes(routes!(setup_page, submit_setup))
        .routes(routes!(invitation_page, accept_invitation))
}

struct Occasion {
    title: &'static str,
    lead: &'static str,
    action: &'static str,
}

const SETUP: Occasion = Occasion {
    title: "Set up Bloud",
    lead: "Make the first account. It manages this server, and signs you in to every app.",
    action: "/auth/setup",
};

const INVITATION: Occasion = Occasion {
    title: "You are invited",
    lead: "Make your account. It signs you in to the apps on this server.",
    action: "/auth/invitation",
};

impl Occasion {
    fn form(&self, token: Option<&str>, username: &str) -> Page {
        let body = html! {
            p { (self.lead) }
            form method="post" action=(self.action) {
                @if let Some(token) = token { (hidden("token", token)) }
                (username_field(username))
                (new_password_field("Password"))
                label { "Email (optional)" input type="email" name="email" autocomplete="email"; }
                button type="submit" { "Create account" }
            }
        };
        Page::new(self.title, body)
    }

    fn answer(
        &self,
        Input(typed, encoding): &Input<Registration>,
        outcome: Result<User, accounts::Error>,
    ) -> Result<Response> {
        if *encoding == Encoding::Json {
            return Ok(axum::Json(UserView::from(&outcome?)).into_response());
        }
        let form = self.form(typed.token.as_deref(), &typed.username);
        Ok(match outcome {
            Ok(_) => Redirect::to("/auth/login").into_response(),
            Err(error) => form.failed(error).into_response(),
        })
    }
}

/// Show the setup form
#[utoipa::path(
    get, path = "/auth/setup", params(LinkQuery),
    responses((status = 200, content_type = "text/html"), (status = 303))
)]
async fn setup_page(
    accounts: Accounts,
    caller: Caller,
    Query(link): Query<LinkQuery>,
) -> Result<Response> {
    if accounts.setup_token().await?.is_none() {
        return Ok(Redirect::to("/").into_response());
    }
    accounts.check_setup(caller.setup_proof(link.token.as_deref())).await?;
    Ok(SETUP.form(link.token.as_deref(), "").into_response())
}

/// Submit the setup form
#[utoipa::path(
    post, path = "/auth/setup",
    request_body(content = Registration, content_type = "application/x-www-form-urlencoded"),
    responses((status = 303))
)]
async fn submit_setup(
    accounts: Accounts,
    caller: Caller,
    input: Input<Registration>,
) -> Result<Response> {
    let proof = caller.setup_proof(input.0.token.as_deref());
    SETUP.answer(&input, accounts.set_up(&caller.actor(), proof, &input.0.applicant()).await)
}

/// Show an invitation's form
#[utoipa::path(
    get, path = "/auth/invitation", params(LinkQuery),
    responses((status = 200, content_type = "text/html"))
)]
async fn invitation_page(accounts: Accounts, Query(link): Query<LinkQuery>) -> Result<Page> {
    accounts.invitation(link.token.as_deref().unwrap_or_default()).await?;
    Ok(INVITATION.form(link.token.as_deref(), ""))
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
    input: Input<Registration>,
) -> Result<Response> {
    let (token, applicant) = (input.0.token.as_deref().unwrap_or_default(), input.0.applicant());
    INVITATION.answer(&input, accounts.accept_invitation(&caller.actor(), token, &applicant).await)
}
