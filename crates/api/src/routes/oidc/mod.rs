//! The built-in OpenID Connect provider, over HTTP.
//!
//! Programs get OAuth's errors rather than the API's, and browsers get pages.

#[cfg(test)]
mod tests;

use std::sync::Arc;

use axum::{
    Extension, Json, Router,
    extract::{DefaultBodyLimit, RawQuery},
    http::{HeaderMap, StatusCode, Uri, header},
    response::{IntoResponse, Redirect, Response},
};
use bloud_identity::{
    accounts::signed_in,
    oidc::{self, Authorization, Code, Door, Logout, Provider},
};
use maud::html;
use serde::Serialize;
use utoipa_axum::{router::OpenApiRouter, routes};

use super::{Routes, sign_in::found};
use crate::{
    cookies,
    error::{Error, Result},
    guard::Caller,
    html::Page,
    input::{header_text, with_next},
};

const MAX_FORM: usize = 16 * 1024;

/// The provider, as it is reached through one door. The routes take it as an extension.
#[derive(Clone)]
pub(crate) struct Issuer {
    provider: Arc<Provider>,
    /// Asked each time, as the host's address can change.
    door: Arc<dyn Fn() -> Door + Send + Sync>,
}

impl Issuer {
    /// The issuer at the host's own address.
    pub(crate) fn front(
        provider: Provider,
        host_url: impl Fn() -> String + Send + Sync + 'static,
    ) -> Self {
        Self { provider: Arc::new(provider), door: Arc::new(move || Door::front(&host_url())) }
    }

    fn door(&self) -> Door {
        (self.door)()
    }
}

pub(super) fn routes() -> Routes {
    for_programs()
        .routes(routes!(authorize, authorize_by_form))
        .routes(routes!(end_session, end_session_by_form))
}

/// What `app` is served on its own socket, which it knows as `origin`.
pub(crate) fn back_channel(front: &Issuer, app: &str, origin: &str) -> Router {
    let (front, app, origin) = (front.clone(), app.to_owned(), origin.to_owned());
    let provider = front.provider.clone();
    let issuer = Issuer { provider, door: Arc::new(move || front.door().back(&app, &origin)) };
    Router::from(for_programs()).layer(Extension(issuer))
}

fn for_programs<S: Clone + Send + Sync + 'static>() -> OpenApiRouter<S> {
    OpenApiRouter::new()
        .routes(routes!(discovery))
        .routes(routes!(jwks))
        .routes(routes!(token))
        .routes(routes!(userinfo, userinfo_by_form))
        .layer(DefaultBodyLimit::max(MAX_FORM))
}

/// Describe the OpenID Connect provider
#[utoipa::path(
    get, path = "/oidc/.well-known/openid-configuration",
    responses((status = 200, body = Object))
)]
async fn discovery(issuer: Extension<Issuer>) -> Response {
    document(Ok(issuer.door().discovery()))
}

/// Get the keys that ID tokens are signed with
#[utoipa::path(get, path = "/oidc/jwks", responses((status = 200, body = Object)))]
async fn jwks(issuer: Extension<Issuer>) -> Response {
    document(issuer.provider.keys().await)
}

/// Exchange a code or a refresh token
///
/// The client gives its secret by HTTP Basic or in the form.
#[utoipa::path(
    post, path = "/oidc/token",
    request_body(content = Object, content_type = "application/x-www-form-urlencoded"),
    responses(
        (status = 200, body = Object),
        (status = 400, body = Object, description = "An OAuth error"),
        (status = 401, body = Object, description = "The OAuth error `invalid_client`"),
    )
)]
async fn token(issuer: Extension<Issuer>, headers: HeaderMap, form: String) -> Response {
    let authorization = header_text(&headers, header::AUTHORIZATION);
    document(issuer.provider.exchange(&issuer.door(), authorization, &form).await)
}

/// Get the claims about the owner of an access token
#[utoipa::path(
    get, path = "/oidc/userinfo",
    responses(
        (status = 200, body = Object),
        (status = 401, body = Object, description = "The OAuth error `invalid_token`"),
    )
)]
async fn userinfo(issuer: Extension<Issuer>, headers: HeaderMap) -> Response {
    userinfo_by_form(issuer, headers, String::new()).await
}

/// Get the claims about the owner of an access token, which may be in a form
#[utoipa::path(
    post, path = "/oidc/userinfo",
    request_body(content = Option<Object>, content_type = "application/x-www-form-urlencoded"),
    responses(
        (status = 200, body = Object),
        (status = 401, body = Object, description = "The OAuth error `invalid_token`"),
    )
)]
async fn userinfo_by_form(issuer: Extension<Issuer>, headers: HeaderMap, form: String) -> Response {
    let authorization = header_text(&headers, header::AUTHORIZATION);
    document(issuer.provider.userinfo(&issuer.door(), authorization, &form).await)
}

/// Sign in to an app
///
/// The query is an OpenID Connect authentication request.
#[utoipa::path(
    get, path = "/oidc/authorize",
    responses((status = 302), (status = 403, content_type = "text/html"))
)]
async fn authorize(
    issuer: Extension<Issuer>,
    caller: Caller,
    RawQuery(query): RawQuery,
) -> Result<Response> {
    let session = caller.session().map(signed_in);
    Ok(match issuer.provider.authorize(&query.unwrap_or_default(), session.as_ref()).await? {
        Authorization::Redirect(url) => found(&url),
        Authorization::SignIn { query, afresh } => {
            // A new session would end the old one, and with it the grants of the other apps.
            let page = if afresh { "/auth/confirm" } else { "/auth/login" };
            found(&with_next(page, &format!("/oidc/authorize?{query}")))
        }
        Authorization::Forbidden { title } => {
            let message = format!("you may not use {title}; an admin can let you");
            Page::of_error(&Error::forbidden(message)).into_response()
        }
    })
}

/// Sign in to an app with a form
#[utoipa::path(
    post, path = "/oidc/authorize",
    request_body(content = Object, content_type = "application/x-www-form-urlencoded"),
    responses((status = 303))
)]
async fn authorize_by_form(uri: Uri, form: String) -> Result<Redirect> {
    as_get(&uri, &form)
}

/// Sign out at an app's request
///
/// Without an `id_token_hint` from the browser's session, a page asks the person first.
#[utoipa::path(
    get, path = "/oidc/logout",
    responses((status = 200, content_type = "text/html"), (status = 302))
)]
async fn end_session(
    issuer: Extension<Issuer>,
    caller: Caller,
    RawQuery(query): RawQuery,
) -> Result<Response> {
    let session = caller.session().map(signed_in);
    Ok(match issuer.provider.logout(&query.unwrap_or_default(), session.as_ref()).await? {
        Logout::Done { redirect } => {
            // A request from inside another site comes without the cookie, and must not remove it.
            let removal = session.map(|_| [cookies::removal(&caller, cookies::SESSION)]);
            (removal, found(redirect.as_deref().unwrap_or("/auth/login"))).into_response()
        }
        Logout::Confirm => {
            let body = html! {
                p { "An app asks to sign you out of Bloud." }
                form method="post" action="/auth/logout" { button { "Sign out" } }
                p { a href="/" { "Stay signed in" } }
            };
            Page::new("Sign out?", body).into_response()
        }
    })
}

/// Sign out at an app's request, with a form
#[utoipa::path(
    post, path = "/oidc/logout",
    request_body(content = Object, content_type = "application/x-www-form-urlencoded"),
    responses((status = 303))
)]
async fn end_session_by_form(uri: Uri, form: String) -> Result<Redirect> {
    as_get(&uri, &form)
}

/// A form that another site posts comes without the session's cookie. The same as a GET has it.
fn as_get(uri: &Uri, form: &str) -> Result<Redirect> {
    if form.len() > MAX_FORM || !form.bytes().all(|byte| byte.is_ascii_graphic()) {
        return Err(Error::new(StatusCode::BAD_REQUEST, "the form is too long, or not encoded"));
    }
    Ok(Redirect::to(&format!("{}?{form}", uri.path())))
}

/// An answer to a program.
fn document(outcome: Result<impl Serialize, oidc::Error>) -> Response {
    let response = match outcome {
        Ok(document) => Json(document).into_response(),
        Err(oidc::Error::Refused(refusal)) => {
            let challenge = match refusal.code {
                Code::InvalidClient => Some(r#"Basic realm="Bloud""#),
                Code::InvalidToken => Some(r#"Bearer error="invalid_token""#),
                _ => None,
            };
            let status = challenge.map_or(StatusCode::BAD_REQUEST, |_| StatusCode::UNAUTHORIZED);
            let challenge = challenge.map(|challenge| [(header::WWW_AUTHENTICATE, challenge)]);
            (status, challenge, Json(refusal)).into_response()
        }
        Err(failure) => Error::from(failure).into_response(),
    };
    ([(header::CACHE_CONTROL, "no-store")], response).into_response()
}

impl From<oidc::Error> for Error {
    fn from(error: oidc::Error) -> Self {
        match error {
            oidc::Error::Refused(refusal) => {
                Self::new(StatusCode::BAD_REQUEST, refusal.description)
            }
            oidc::Error::Failed(cause) => {
                // Strangers reach this code, so the cause stays in the log.
                tracing::error!("{cause:#}");
                let message = "something broke; the agent's log says what";
                Self::new(StatusCode::INTERNAL_SERVER_ERROR, message)
            }
        }
    }
}
