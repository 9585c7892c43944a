//! Takes a browser from the dashboard's origin to an app's own.

use axum::{
    extract::{Path, Query},
    http::{HeaderMap, StatusCode, header},
    response::{IntoResponse, Response},
};
use bloud_identity::accounts::Session;
use secrecy::ExposeSecret;
use serde::Deserialize;
use utoipa::IntoParams;
use utoipa_axum::routes;

use super::{Accounts, Routes, State, forward_auth::application, sign_in::found};
use crate::{
    cookies,
    error::{Error, Result},
    guard::Caller,
    input::{LocalPath, header_text, with_next},
    passes::{Kind, Passes},
};

pub(super) fn routes() -> Routes {
    Routes::new()
        .routes(routes!(leave_for_app))
        .routes(routes!(arrive_at_app))
        .routes(routes!(go_on))
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
struct Onward {
    /// The path to go to.
    #[serde(default)]
    #[param(value_type = Option<String>)]
    next: LocalPath,
}

fn passes<'a>(agent: &'a State, accounts: &Accounts, app: &'a str) -> Passes<'a> {
    Passes { key: agent.proxy_token(), app, now: accounts.now() }
}

/// The session behind the pass that a request to `app` carries, if there is one.
pub(super) async fn session_by_pass(
    agent: &State,
    accounts: &Accounts,
    app: &str,
    headers: &HeaderMap,
) -> Result<Option<Session>> {
    let pass = cookies::get(headers, cookies::PASS);
    match pass.and_then(|pass| passes(agent, accounts, app).check(Kind::Pass, pass)) {
        Some(hash) => Ok(accounts.session_with_hash(hash).await?),
        None => Ok(None),
    }
}

/// Go to an app's subdomain, signed in
#[utoipa::path(
    get, path = "/auth/enter/{app}", params(("app" = String, Path), Onward),
    responses((status = 302))
)]
async fn leave_for_app(
    agent: State,
    accounts: Accounts,
    caller: Caller,
    Path(name): Path<String>,
    Query(to): Query<Onward>,
) -> Result<Response> {
    let session = caller.require_session()?;
    let wiring = accounts.wiring();
    let Some(origin) = &application(&wiring, &name)?.own_origin else {
        return Ok(found(to.next.as_str()));
    };
    let ticket = passes(&agent, &accounts, &name).issue(Kind::Ticket, &session.hash);
    let arrival = format!("{origin}/.bloud/enter?ticket={}", ticket.expose_secret());
    Ok(found(&with_next(&arrival, to.next.as_str())))
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
struct Ticket {
    /// From `/auth/enter/{app}`. It holds for a minute.
    ticket: String,
}

/// Trade a ticket for the cookie that opens this subdomain's app
#[utoipa::path(get, path = "/.bloud/enter", params(Ticket, Onward), responses((status = 302)))]
async fn arrive_at_app(
    agent: State,
    accounts: Accounts,
    caller: Caller,
    headers: HeaderMap,
    Query(Ticket { ticket }): Query<Ticket>,
    Query(to): Query<Onward>,
) -> Result<impl IntoResponse> {
    let host = header_text(&headers, header::HOST).unwrap_or_default().to_ascii_lowercase();
    let passes = passes(&agent, &accounts, host.split('.').next().unwrap_or_default());
    let session = passes.check(Kind::Ticket, &ticket).ok_or_else(|| {
        Error::new(StatusCode::BAD_REQUEST, "this link has expired; open the app again")
    })?;
    Ok(([cookies::pass(&caller, &passes.issue(Kind::Pass, session))], found(to.next.as_str())))
}

/// Go to a path on this origin
///
/// The proxy uses it to send a browser past an app's own sign-in page.
#[utoipa::path(get, path = "/.bloud/continue", params(Onward), responses((status = 302)))]
async fn go_on(Query(to): Query<Onward>) -> Response {
    found(to.next.as_str())
}
