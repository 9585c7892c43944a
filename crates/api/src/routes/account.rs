//! One's own account.

use axum::{Json, extract::Path, http::StatusCode, response::IntoResponse};
use bloud_identity::accounts::{ApiToken, Enrolment};
use secrecy::{ExposeSecret, SecretString};
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;
use utoipa_axum::routes;

use super::{Accounts, Routes, State, UserView};
use crate::{cookies, error::Result, guard::Caller, input::Input};

pub(super) fn routes() -> Routes {
    Routes::new()
        .routes(routes!(me))
        .routes(routes!(change_password))
        .routes(routes!(offer_totp, enable_totp, disable_totp))
        .routes(routes!(list_tokens, add_token))
        .routes(routes!(revoke_token))
}

/// Your account, and how you are signed in.
#[derive(Serialize, ToSchema)]
#[serde(rename_all = "camelCase")]
struct Me {
    #[serde(flatten)]
    user: UserView,
    /// For how many more seconds you may do what needs the password again. A device's clock may be
    /// wrong, so this is no time of day.
    confirmed_seconds: i64,
    /// Whether the session began at an upstream provider.
    via_upstream: bool,
    /// The host's own address.
    host_url: String,
}

/// Get your account
#[utoipa::path(get, path = "/api/auth/me", responses((status = 200, body = Me)))]
async fn me(agent: State, accounts: Accounts, caller: Caller) -> Result<Json<Me>> {
    let session = caller.session();
    Ok(Json(Me {
        user: caller.user()?.into(),
        confirmed_seconds: session.map_or(0, |session| accounts.confirmed_for(session).as_secs()),
        via_upstream: session.is_some_and(|session| session.via_upstream),
        host_url: agent.live().borrow().system().host.url.to_string(),
    }))
}

/// A password to set.
#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub(super) struct NewPassword {
    /// At least 8 characters.
    #[schema(value_type = String, format = Password)]
    pub(super) password: SecretString,
}

/// Change your password
///
/// It ends all your sessions. The response carries the cookie of a new one.
#[utoipa::path(put, path = "/api/auth/password", request_body = NewPassword, responses((status = 204)))]
async fn change_password(
    accounts: Accounts,
    caller: Caller,
    Input(new, _): Input<NewPassword>,
) -> Result<impl IntoResponse> {
    let session = caller.require_session()?;
    let token = accounts.change_password(&caller.actor(), session, &new.password).await?;
    Ok((StatusCode::NO_CONTENT, [cookies::session(&caller, &token)]))
}

/// A key for an authenticator app.
#[derive(Serialize, ToSchema)]
struct TotpKey {
    /// In base 32.
    secret: String,
    /// The `otpauth:` URI, for a QR code.
    uri: String,
}

/// Get a new key for a second factor
///
/// Nothing changes until it is sent back with a code.
#[utoipa::path(post, path = "/api/auth/totp", responses((status = 200, body = TotpKey)))]
async fn offer_totp(caller: Caller) -> Result<Json<TotpKey>> {
    let Enrolment { secret, uri, .. } = Enrolment::new(caller.user()?)?;
    Ok(Json(TotpKey { secret: secret.expose_secret().into(), uri: uri.expose_secret().into() }))
}

/// A key, and the proof that an authenticator app has it.
#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
struct TotpProof {
    #[schema(value_type = String)]
    secret: SecretString,
    code: String,
}

/// Codes that each stand in for the second factor once. They are shown only now.
#[derive(Serialize, ToSchema)]
#[serde(rename_all = "camelCase")]
struct RecoveryCodes {
    recovery_codes: Vec<String>,
}

/// Turn your second factor on
#[utoipa::path(
    put, path = "/api/auth/totp", request_body = TotpProof,
    responses((status = 200, body = RecoveryCodes))
)]
async fn enable_totp(
    accounts: Accounts,
    caller: Caller,
    Input(proof, _): Input<TotpProof>,
) -> Result<Json<RecoveryCodes>> {
    let codes =
        accounts.enable_totp(&caller.actor(), caller.user()?, &proof.secret, &proof.code).await?;
    let recovery_codes = codes.iter().map(|code| code.expose_secret().into()).collect();
    Ok(Json(RecoveryCodes { recovery_codes }))
}

/// Turn your second factor off
#[utoipa::path(delete, path = "/api/auth/totp", responses((status = 204)))]
async fn disable_totp(accounts: Accounts, caller: Caller) -> Result<StatusCode> {
    accounts.disable_totp(&caller.actor(), caller.user()?.id).await?;
    Ok(StatusCode::NO_CONTENT)
}

/// Your API tokens.
#[derive(Serialize, ToSchema)]
struct TokenListing {
    tokens: Vec<ApiToken>,
}

/// List your API tokens
#[utoipa::path(get, path = "/api/tokens", responses((status = 200, body = TokenListing)))]
async fn list_tokens(accounts: Accounts, caller: Caller) -> Result<Json<TokenListing>> {
    Ok(Json(TokenListing { tokens: accounts.tokens(caller.user()?).await? }))
}

/// A token to make.
#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
struct TokenName {
    /// What it is for.
    name: String,
}

/// A token with its secret.
#[derive(Serialize, ToSchema)]
struct NewToken {
    #[serde(flatten)]
    about: ApiToken,
    /// What to send after `Authorization: Bearer`. It is shown only now.
    token: String,
}

/// Make an API token
///
/// It may do what you may, except whatever needs the password again. It opens no app.
#[utoipa::path(post, path = "/api/tokens", request_body = TokenName, responses((status = 200, body = NewToken)))]
async fn add_token(
    accounts: Accounts,
    caller: Caller,
    Input(new, _): Input<TokenName>,
) -> Result<Json<NewToken>> {
    let (about, token) = accounts.add_token(&caller.actor(), caller.user()?, &new.name).await?;
    Ok(Json(NewToken { about, token: token.expose_secret().into() }))
}

/// Revoke one of your API tokens
#[utoipa::path(delete, path = "/api/tokens/{id}", params(("id" = String, Path)), responses((status = 204)))]
async fn revoke_token(
    accounts: Accounts,
    caller: Caller,
    Path(id): Path<String>,
) -> Result<StatusCode> {
    accounts.revoke_token(&caller.actor(), caller.user()?, &id).await?;
    Ok(StatusCode::NO_CONTENT)
}
