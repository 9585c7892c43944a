//! The first account.

use axum::{Json, extract::Query};
use bloud_identity::accounts::Applicant;
use bloud_orchestrator::Agent;
use secrecy::{ExposeSecret, SecretString};
use serde::{Deserialize, Serialize};
use utoipa::{IntoParams, ToSchema};
use utoipa_axum::routes;

use super::{Accounts, Routes, State, UserView};
use crate::{
    error::{Error, Result},
    guard::Caller,
    input::Input,
};

pub(super) fn routes() -> Routes {
    Routes::new().routes(routes!(setup_status)).routes(routes!(set_up)).routes(routes!(link))
}

/// A link that holds a secret, and works once. It has no `Debug`.
#[derive(Serialize, Deserialize, ToSchema)]
#[non_exhaustive]
pub struct Link {
    /// The address to open.
    pub url: String,
}

impl Link {
    pub(super) fn new(agent: &Agent, page: &str, token: &SecretString) -> Self {
        Self { url: format!("{}{page}?token={}", agent.host().url, token.expose_secret()) }
    }
}

pub(crate) fn setup_link(agent: &Agent, token: &SecretString) -> Link {
    Link::new(agent, "/setup", token)
}

/// Whether the host has an owner.
#[derive(Serialize, ToSchema)]
#[serde(rename_all = "camelCase")]
struct SetupStatus {
    /// True until there is an account.
    setup_required: bool,
    /// Given if the caller may not make it without the link, or with the token that they sent.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    #[schema(required = false)]
    needs_link: bool,
}

/// Ask whether setup is still to do
#[utoipa::path(
    get, path = "/api/setup/status", params(LinkQuery), responses((status = 200, body = SetupStatus))
)]
async fn setup_status(
    accounts: Accounts,
    caller: Caller,
    Query(link): Query<LinkQuery>,
) -> Result<Json<SetupStatus>> {
    let setup_required = accounts.setup_token().await?.is_some();
    let is_allowed = accounts.check_setup(caller.setup_proof(link.token.as_deref())).await.is_ok();
    Ok(Json(SetupStatus { setup_required, needs_link: setup_required && !is_allowed }))
}

/// Someone who makes their own account, by setup or by invitation.
#[derive(Deserialize, ToSchema)]
#[serde(rename_all = "camelCase")]
pub(super) struct Registration {
    /// 3 to 30 letters, digits or underscores.
    pub(super) username: String,
    /// At least 8 characters.
    #[schema(value_type = String, format = Password)]
    password: SecretString,
    display_name: Option<String>,
    email: Option<String>,
    /// The token of the link.
    pub(super) token: Option<String>,
}

impl Registration {
    pub(super) fn applicant(&self) -> Applicant {
        Applicant {
            username: self.username.clone(),
            password: self.password.clone(),
            display_name: self.display_name.clone(),
            email: self.email.clone(),
        }
    }
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub(super) struct LinkQuery {
    /// The token of the link.
    pub(super) token: Option<String>,
}

/// Make the first account, an admin's
///
/// It needs the setup link's token, but from a private address in the agent's first 15 minutes.
#[utoipa::path(
    post, path = "/api/setup/create-user", params(LinkQuery), request_body = Registration,
    responses((status = 200, body = UserView))
)]
async fn set_up(
    accounts: Accounts,
    caller: Caller,
    Query(link): Query<LinkQuery>,
    Input(typed, _): Input<Registration>,
) -> Result<Json<UserView>> {
    let proof = caller.setup_proof(typed.token.as_deref().or(link.token.as_deref()));
    let user = accounts.set_up(&caller.actor(), proof, &typed.applicant()).await?;
    Ok(Json(UserView::from(&user)))
}

/// Get the setup link
#[utoipa::path(get, path = "/api/setup/link", responses((status = 200, body = Link)))]
async fn link(agent: State, accounts: Accounts) -> Result<Json<Link>> {
    let done = "setup is already done; `bloud users reset-password` lets someone back in";
    let token = accounts.setup_token().await?;
    let token = token.ok_or_else(|| Error::new(axum::http::StatusCode::CONFLICT, done))?;
    Ok(Json(setup_link(&agent, token)))
}
