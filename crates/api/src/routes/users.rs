//! Managing people.

use axum::{Json, extract::Path, http::StatusCode};
use bloud_identity::accounts::{Applicant, Invitation, Role, User, UserEdit};
use jiff::Timestamp;
use secrecy::SecretString;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;
use utoipa_axum::routes;

use super::{Accounts, Link, Routes, State, account::NewPassword};
use crate::{error::Result, guard::Caller, input::Input};

pub(super) fn routes() -> Routes {
    Routes::new()
        .routes(routes!(list_users, add_user))
        .routes(routes!(edit_user, delete_user))
        .routes(routes!(reset_password))
        .routes(routes!(reset_totp))
        .routes(routes!(list_invitations, invite))
        .routes(routes!(withdraw_invitation))
}

/// An account.
#[derive(Debug, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct UserView {
    /// Never used for anyone else.
    pub id: i64,
    /// In lower case.
    pub username: String,
    /// What they are called.
    pub display_name: String,
    /// Their email address.
    pub email: Option<String>,
    /// What they may do.
    pub role: Role,
    /// The groups that they were put in. Apps also see `admins` for an admin.
    pub groups: Vec<String>,
    /// Whether they have a password here, and not only at another provider.
    pub has_password: bool,
    /// Whether they have a second factor.
    pub has_totp: bool,
    /// When it was made.
    #[serde(rename = "created_at")]
    pub created_at: Timestamp,
}

impl From<&User> for UserView {
    fn from(user: &User) -> Self {
        Self {
            id: user.id,
            username: user.username.clone(),
            display_name: user.display_name.clone(),
            email: user.email.clone(),
            role: user.role,
            groups: user.groups.clone(),
            has_password: user.password_hash.is_some(),
            has_totp: user.totp_secret.is_some(),
            created_at: user.created_at,
        }
    }
}

/// Every account.
#[derive(Debug, Serialize, Deserialize, ToSchema)]
#[non_exhaustive]
pub struct UserListing {
    /// Oldest first.
    pub users: Vec<UserView>,
}

/// List the accounts
#[utoipa::path(get, path = "/api/users", responses((status = 200, body = UserListing)))]
async fn list_users(accounts: Accounts) -> Result<Json<UserListing>> {
    Ok(Json(UserListing { users: accounts.users().await?.iter().map(Into::into).collect() }))
}

/// An account to make.
#[derive(Deserialize, ToSchema)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
struct NewUser {
    /// 3 to 30 letters, digits or underscores.
    username: String,
    /// At least 8 characters.
    #[schema(value_type = String, format = Password)]
    password: SecretString,
    display_name: Option<String>,
    email: Option<String>,
    #[serde(default)]
    role: Role,
    #[serde(default)]
    groups: Vec<String>,
}

/// Make an account
///
/// A username that exists is a 400. While another provider is installed and down, it is a 503.
#[utoipa::path(post, path = "/api/users", request_body = NewUser, responses((status = 200, body = UserView)))]
async fn add_user(
    accounts: Accounts,
    caller: Caller,
    Input(new, _): Input<NewUser>,
) -> Result<Json<UserView>> {
    let NewUser { username, password, display_name, email, role, groups } = new;
    let applicant = Applicant { username, password, display_name, email };
    let user = accounts.add_user(&caller.actor(), &applicant, role, &groups).await?;
    Ok(Json(UserView::from(&user)))
}

/// Change someone's name, address, role or groups
#[utoipa::path(
    patch, path = "/api/users/{id}", params(("id" = i64, Path)), request_body = UserEdit,
    responses((status = 200, body = UserView))
)]
async fn edit_user(
    accounts: Accounts,
    caller: Caller,
    Path(id): Path<i64>,
    Input(edit, _): Input<UserEdit>,
) -> Result<Json<UserView>> {
    Ok(Json(UserView::from(&accounts.edit_user(&caller.actor(), id, edit).await?)))
}

/// Delete an account
///
/// Deleting yourself is a 403, and deleting the last admin a 409.
#[utoipa::path(delete, path = "/api/users/{id}", params(("id" = i64, Path)), responses((status = 204)))]
async fn delete_user(
    accounts: Accounts,
    caller: Caller,
    Path(id): Path<i64>,
) -> Result<StatusCode> {
    accounts.delete_user(&caller.actor(), id).await?;
    Ok(StatusCode::NO_CONTENT)
}

/// Give someone a new password
///
/// It ends their sessions and revokes their API tokens.
#[utoipa::path(
    put, path = "/api/users/{id}/password", params(("id" = i64, Path)),
    request_body = NewPassword, responses((status = 204))
)]
async fn reset_password(
    accounts: Accounts,
    caller: Caller,
    Path(id): Path<i64>,
    Input(new, _): Input<NewPassword>,
) -> Result<StatusCode> {
    accounts.reset_password(&caller.actor(), id, &new.password).await?;
    Ok(StatusCode::NO_CONTENT)
}

/// Turn someone's second factor off
#[utoipa::path(delete, path = "/api/users/{id}/totp", params(("id" = i64, Path)), responses((status = 204)))]
async fn reset_totp(accounts: Accounts, caller: Caller, Path(id): Path<i64>) -> Result<StatusCode> {
    accounts.disable_totp(&caller.actor(), id).await?;
    Ok(StatusCode::NO_CONTENT)
}

/// The invitations that are open.
#[derive(Serialize, ToSchema)]
struct InvitationListing {
    invitations: Vec<Invitation>,
}

/// List the open invitations
#[utoipa::path(get, path = "/api/invitations", responses((status = 200, body = InvitationListing)))]
async fn list_invitations(accounts: Accounts) -> Result<Json<InvitationListing>> {
    Ok(Json(InvitationListing { invitations: accounts.invitations().await? }))
}

/// What an invitation gives.
#[derive(Default, Deserialize, ToSchema)]
#[serde(default, deny_unknown_fields)]
struct Terms {
    role: Role,
    groups: Vec<String>,
}

/// An invitation with its link, which is shown only now.
#[derive(Serialize, ToSchema)]
struct NewInvitation {
    #[serde(flatten)]
    invitation: Invitation,
    #[serde(flatten)]
    link: Link,
}

/// Make a link with which one person makes an account, within 7 days
#[utoipa::path(
    post, path = "/api/invitations", request_body = Terms,
    responses((status = 200, body = NewInvitation))
)]
async fn invite(
    agent: State,
    accounts: Accounts,
    caller: Caller,
    Input(terms, _): Input<Terms>,
) -> Result<Json<NewInvitation>> {
    let (invitation, token) = accounts.invite(&caller.actor(), terms.role, &terms.groups).await?;
    Ok(Json(NewInvitation { invitation, link: Link::new(&agent, "/auth/invitation", &token) }))
}

/// Withdraw an invitation
#[utoipa::path(delete, path = "/api/invitations/{id}", params(("id" = String, Path)), responses((status = 204)))]
async fn withdraw_invitation(
    accounts: Accounts,
    caller: Caller,
    Path(id): Path<String>,
) -> Result<StatusCode> {
    accounts.withdraw_invitation(&caller.actor(), &id).await?;
    Ok(StatusCode::NO_CONTENT)
}
