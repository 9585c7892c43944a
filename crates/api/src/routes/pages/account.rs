//! The page for one's own password, second factor and API tokens.

use axum::response::{IntoResponse, Redirect, Response};
use bloud_identity::accounts::{Enrolment, User};
use maud::{Markup, PreEscaped, html};
use qrcode::{QrCode, render::svg};
use secrecy::{ExposeSecret, SecretString};
use serde::Deserialize;
use utoipa_axum::routes;

use crate::{
    cookies,
    error::{Error, Result},
    guard::Caller,
    html::{Page, code_field, hidden, new_password_field},
    input::Input,
    routes::{Accounts, Routes},
};

const HERE: &str = "/auth/account";

pub(super) fn routes() -> Routes {
    Routes::new().routes(routes!(account_page, submit_account))
}

/// Show your account
#[utoipa::path(get, path = "/auth/account", responses((status = 200, content_type = "text/html")))]
async fn account_page(accounts: Accounts, caller: Caller) -> Result<Page> {
    page(&accounts, caller.user()?, None).await
}

/// The page's forms, told apart by the button that was pressed.
#[derive(Deserialize)]
#[serde(tag = "action", rename_all = "kebab-case")]
enum Submission {
    ChangePassword { password: SecretString },
    OfferTotp,
    EnableTotp { secret: SecretString, code: String },
    DisableTotp,
    AddToken { name: String },
    RevokeToken { id: String },
}

/// Submit a form of the account page
#[utoipa::path(
    post, path = "/auth/account",
    request_body(content = Object, content_type = "application/x-www-form-urlencoded"),
    responses((status = 200, content_type = "text/html"), (status = 303))
)]
async fn submit_account(
    accounts: Accounts,
    caller: Caller,
    Input(submission, _): Input<Submission>,
) -> Result<Response> {
    match apply(&accounts, &caller, submission).await {
        Ok(response) => Ok(response),
        Err(error) => {
            Ok(page(&accounts, caller.user()?, None).await?.failed(error).into_response())
        }
    }
}

async fn apply(accounts: &Accounts, caller: &Caller, submission: Submission) -> Result<Response> {
    let (actor, session) = (caller.actor(), caller.require_session()?);
    let user = &session.user;
    match submission {
        Submission::ChangePassword { password } => {
            let token = accounts.change_password(&actor, session, &password).await?;
            let news =
                html! { "Your password is changed, and you are signed out everywhere else." };
            let page = page(accounts, user, Some(news)).await?;
            return Ok(([cookies::session(caller, &token)], page).into_response());
        }
        Submission::OfferTotp => return Ok(enrolment(&Enrolment::new(user)?)?.into_response()),
        Submission::EnableTotp { secret, code } => {
            let page = match accounts.enable_totp(&actor, user, &secret, &code).await {
                Ok(codes) => recovery_codes(&codes),
                Err(error) => enrolment(&Enrolment::with_secret(user, secret)?)?.failed(error),
            };
            return Ok(page.into_response());
        }
        Submission::AddToken { name } => {
            let (_, token) = accounts.add_token(&actor, user, &name).await?;
            let news = html! { "Copy the token now, as it is shown once: " code { (token.expose_secret()) } };
            return Ok(page(accounts, user, Some(news)).await?.into_response());
        }
        Submission::DisableTotp => accounts.disable_totp(&actor, user.id).await?,
        Submission::RevokeToken { id } => accounts.revoke_token(&actor, user, &id).await?,
    }
    Ok(Redirect::to(HERE).into_response())
}

async fn page(accounts: &Accounts, user: &User, news: Option<Markup>) -> Result<Page> {
    let tokens = accounts.tokens(user).await?;
    let body = html! {
        @if let Some(news) = news { p role="status" { (news) } }
        h2 { "Password" }
        form method="post" action=(HERE) {
            (new_password_field("New password"))
            button name="action" value="change-password" { "Change password" }
        }
        h2 { "Second factor" }
        form.row method="post" action=(HERE) {
            @if user.totp_secret.is_some() {
                span { "Signing in here also takes a code from your authenticator app." }
                button.danger name="action" value="disable-totp" { "Turn off" }
            } @else {
                span { "Signing in here takes only your password." }
                button name="action" value="offer-totp" { "Add an authenticator app" }
            }
        }
        h2 { "API tokens" }
        p { "A token lets a program do what you may, except whatever asks for your password again." }
        @for token in &tokens {
            form.row method="post" action=(HERE) {
                (hidden("id", &token.id))
                span { strong { (token.name) } ", made on " (token.created_at.strftime("%F")) }
                button.danger name="action" value="revoke-token" { "Revoke" }
            }
        }
        form.row method="post" action=(HERE) {
            label { "What the token is for" input name="name" required; }
            button name="action" value="add-token" { "Make a token" }
        }
    };
    Ok(Page::new(format!("Account of {}", user.username), body))
}

fn enrolment(Enrolment { secret, uri, .. }: &Enrolment) -> Result<Page> {
    let code = QrCode::new(uri.expose_secret()).map_err(Error::internal)?;
    let image = code.render::<svg::Color<'_>>().max_dimensions(280, 280).build();
    // It holds only shapes. The XML declaration has no place in HTML.
    let image = image.split_once("?>").map_or(image.as_str(), |(_, element)| element);
    let body = html! {
        p { "Scan this with your authenticator app, and type the code that it shows." }
        a href=(uri.expose_secret()) aria-label="Open in an authenticator app" { (PreEscaped(image)) }
        p { "Or give it the key " code { (secret.expose_secret()) } }
        form method="post" action=(HERE) {
            (hidden("secret", secret.expose_secret()))
            (code_field())
            button name="action" value="enable-totp" { "Turn on" }
        }
    };
    Ok(Page::new("Add an authenticator app", body))
}

fn recovery_codes(codes: &[SecretString]) -> Page {
    let body = html! {
        p { "Keep these somewhere safe. Each stands in for the app once, and they are shown only now." }
        ul { @for recovery in codes { li { code { (recovery.expose_secret()) } } } }
        p { a href="/" { "Done" } }
    };
    Page::new("Recovery codes", body)
}
