//! Signing in and out, and typing the password again.

use axum::{
    Json,
    extract::{Query, RawQuery},
    http::{HeaderMap, StatusCode, header},
    response::{AppendHeaders, IntoResponse, Redirect, Response},
};
use bloud_identity::accounts::{self, Login, SignIn};
use secrecy::SecretString;
use serde::Deserialize;
use utoipa::{IntoParams, ToSchema};
use utoipa_axum::routes;

use super::{Accounts, Routes, UserView, pages::sign_in as forms};
use crate::{
    cookies::{self, SetCookie},
    error::{Error, Result},
    guard::Caller,
    input::{Encoding, Input, LocalPath},
};

pub(super) fn routes() -> Routes {
    Routes::new()
        .routes(routes!(login_page, login))
        .routes(routes!(second_factor))
        .routes(routes!(callback))
        .routes(routes!(logout))
        .routes(routes!(confirm_page, confirm))
}

pub(super) fn found(location: &str) -> Response {
    (StatusCode::FOUND, [(header::LOCATION, location)]).into_response()
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
struct Onward {
    /// The path on this host to go to afterwards.
    #[serde(default)]
    #[param(value_type = Option<String>)]
    next: LocalPath,
    /// If present, shows Bloud's own form even though another provider is installed.
    local: Option<String>,
}

/// Begin to sign in
///
/// With another provider installed this goes there, unless it is down.
#[utoipa::path(
    get, path = "/auth/login", params(Onward),
    responses((status = 200, content_type = "text/html"), (status = 302))
)]
async fn login_page(
    accounts: Accounts,
    caller: Caller,
    Query(to): Query<Onward>,
) -> Result<Response> {
    if accounts.setup_token().await?.is_some() {
        return Ok(found("/setup"));
    }
    let form = forms::login("", &to.next);
    if to.local.is_some() {
        return Ok(form.into_response());
    }
    Ok(match leave_for_upstream(&accounts, &caller, false, &to.next).await {
        Ok(Some(departure)) => departure,
        Ok(None) => form.into_response(),
        Err(error) => still_usable(form, error),
    })
}

async fn leave_for_upstream(
    accounts: &Accounts,
    caller: &Caller,
    afresh: bool,
    next: &LocalPath,
) -> Result<Option<Response>> {
    let begun = accounts.begin_upstream_sign_in(&caller.actor(), afresh, next.as_str()).await?;
    Ok(begun.map(|(url, ticket)| ([cookies::flow(caller, &ticket)], found(&url)).into_response()))
}

/// A form that says why it is shown in place of the provider's.
fn still_usable(form: crate::html::Page, mut why: Error) -> Response {
    why.message.push_str(", or use your Bloud password");
    (StatusCode::OK, form.failed(why)).into_response()
}

/// What is typed to sign in.
#[derive(Deserialize, ToSchema)]
struct Credentials {
    username: String,
    #[schema(value_type = String, format = Password)]
    password: SecretString,
    /// A code from the authenticator app, or a recovery code.
    code: Option<String>,
    /// For a form, the path to go to afterwards.
    #[serde(default)]
    #[schema(value_type = Option<String>)]
    next: LocalPath,
}

/// Sign in with a password
///
/// A form is answered with a redirect or a page, and JSON with JSON. A missing or wrong second
/// factor is the error `code-required`.
#[utoipa::path(
    post, path = "/auth/login",
    request_body(content((Credentials = "application/json"), (Credentials = "application/x-www-form-urlencoded"))),
    responses((status = 200, body = UserView), (status = 303))
)]
async fn login(
    accounts: Accounts,
    caller: Caller,
    Input(typed, encoding): Input<Credentials>,
) -> Result<Response> {
    let Credentials { username, password, code, next } = typed;
    let login = Login { username: username.clone(), password };
    let outcome = accounts.sign_in(&caller.actor(), login, code.as_deref()).await;
    if encoding == Encoding::Form {
        return answer_form(&accounts, &caller, outcome, &username, code.is_some(), &next).await;
    }
    let SignIn::Done { token, user } = outcome? else {
        let message = "send a current `code` from your authenticator app, or a recovery code";
        return Err(Error::new(StatusCode::UNAUTHORIZED, message).with_code("code-required"));
    };
    let cookie = replace_session(&accounts, &caller, &token).await?;
    Ok(([cookie], Json(UserView::from(&*user))).into_response())
}

/// The second step of the sign-in form.
#[derive(Deserialize, ToSchema)]
struct SecondFactor {
    /// From the page that asked for the code.
    ticket: String,
    code: String,
    #[serde(default)]
    #[schema(value_type = Option<String>)]
    next: LocalPath,
}

/// Finish the sign-in form with a code
#[utoipa::path(
    post, path = "/auth/second-factor",
    request_body(content = SecondFactor, content_type = "application/x-www-form-urlencoded"),
    responses((status = 303))
)]
async fn second_factor(
    accounts: Accounts,
    caller: Caller,
    Input(typed, _): Input<SecondFactor>,
) -> Result<Response> {
    let outcome = accounts.resume_sign_in(&caller.actor(), &typed.ticket, &typed.code).await;
    answer_form(&accounts, &caller, outcome, "", true, &typed.next).await
}

async fn answer_form(
    accounts: &Accounts,
    caller: &Caller,
    outcome: Result<SignIn, accounts::Error>,
    username: &str,
    had_code: bool,
    next: &LocalPath,
) -> Result<Response> {
    let page = match outcome {
        Ok(SignIn::Done { token, .. }) => {
            let cookie = replace_session(accounts, caller, &token).await?;
            return Ok(([cookie], Redirect::to(next.as_str())).into_response());
        }
        Ok(SignIn::NeedsCode { ticket }) if had_code => forms::second_factor(&ticket, next)
            .failed(Error::new(StatusCode::UNAUTHORIZED, "the code is wrong, or was used before")),
        Ok(SignIn::NeedsCode { ticket }) => forms::second_factor(&ticket, next),
        Err(error) => forms::login(username, next).failed(error),
    };
    Ok(page.into_response())
}

/// Ends the session that the browser had, which it could otherwise never sign out of.
async fn replace_session(
    accounts: &Accounts,
    caller: &Caller,
    token: &SecretString,
) -> Result<SetCookie> {
    if let Some(old) = caller.session() {
        accounts.sign_out(&caller.actor(), old).await?;
    }
    Ok(cookies::session(caller, token))
}

/// Come back from another provider
#[utoipa::path(get, path = "/auth/callback", responses((status = 302)))]
async fn callback(
    accounts: Accounts,
    caller: Caller,
    headers: HeaderMap,
    RawQuery(query): RawQuery,
) -> Result<impl IntoResponse> {
    let ticket = cookies::get(&headers, cookies::FLOW).unwrap_or_default();
    let query = query.unwrap_or_default();
    let (token, next) = accounts.finish_upstream_sign_in(&caller.actor(), ticket, &query).await?;
    let session = replace_session(&accounts, &caller, &token).await?;
    Ok((AppendHeaders([session, cookies::removal(&caller, cookies::FLOW)]), found(&next)))
}

/// Sign out
///
/// Goes on to the other provider's sign-out if one answers, and else to the sign-in page.
#[utoipa::path(post, path = "/auth/logout", responses((status = 303)))]
async fn logout(accounts: Accounts, caller: Caller) -> Result<impl IntoResponse> {
    if let Some(session) = caller.session() {
        accounts.sign_out(&caller.actor(), session).await?;
    }
    let onward = accounts.upstream_sign_out_url().await;
    let onward = Redirect::to(onward.as_deref().unwrap_or("/auth/login"));
    Ok(([cookies::removal(&caller, cookies::SESSION)], onward))
}

/// Begin to confirm who you are
///
/// A session that began at another provider is sent there to type that password.
#[utoipa::path(
    get, path = "/auth/confirm", params(Onward),
    responses((status = 200, content_type = "text/html"), (status = 302))
)]
async fn confirm_page(
    accounts: Accounts,
    caller: Caller,
    Query(to): Query<Onward>,
) -> Result<Response> {
    let session = caller.require_session()?;
    let form = forms::confirm(&session.user, &to.next);
    if !session.via_upstream || to.local.is_some() {
        return Ok(form.into_response());
    }
    Ok(match leave_for_upstream(&accounts, &caller, true, &to.next).await {
        Ok(Some(departure)) => departure,
        Ok(None) => form.into_response(),
        Err(error) => still_usable(form, error),
    })
}

/// The password, again.
#[derive(Deserialize, ToSchema)]
struct Confirmation {
    #[schema(value_type = String, format = Password)]
    password: SecretString,
    /// For a form, the path to go to afterwards.
    #[serde(default)]
    #[schema(value_type = Option<String>)]
    next: LocalPath,
}

/// Confirm the session for five minutes
#[utoipa::path(
    post, path = "/auth/confirm",
    request_body(content((Confirmation = "application/json"), (Confirmation = "application/x-www-form-urlencoded"))),
    responses((status = 204), (status = 303))
)]
async fn confirm(
    accounts: Accounts,
    caller: Caller,
    Input(typed, encoding): Input<Confirmation>,
) -> Result<Response> {
    let session = caller.require_session()?;
    let outcome = accounts.confirm(&caller.actor(), session, &typed.password).await;
    Ok(match (outcome, encoding) {
        (Ok(()), Encoding::Json) => StatusCode::NO_CONTENT.into_response(),
        (Ok(()), Encoding::Form) => Redirect::to(typed.next.as_str()).into_response(),
        (Err(error), Encoding::Json) => return Err(error.into()),
        (Err(error), Encoding::Form) => {
            forms::confirm(&session.user, &typed.next).failed(error).into_response()
        }
    })
}
