//! The admin's page for people, invitations and access to apps.

use axum::response::{IntoResponse, Redirect, Response};
use bloud_identity::accounts::{Applicant, Role, User, UserEdit};
use maud::{Markup, html};
use secrecy::SecretString;
use serde::Deserialize;
use utoipa_axum::routes;

use crate::{
    error::Result,
    guard::Caller,
    html::{Page, hidden, new_password_field, username_field},
    input::Input,
    routes::{Accounts, Link, Routes, State, access},
};

const HERE: &str = "/auth/users";

pub(super) fn routes() -> Routes {
    Routes::new().routes(routes!(users_page, submit_users))
}

/// Show the users
#[utoipa::path(get, path = "/auth/users", responses((status = 200, content_type = "text/html")))]
async fn users_page(accounts: Accounts) -> Result<Page> {
    page(&accounts, None).await
}

/// The page's forms, told apart by the button that was pressed.
#[derive(Deserialize)]
#[serde(tag = "action", rename_all = "kebab-case")]
enum Submission {
    Add { username: String, password: SecretString, role: Role, groups: Groups },
    Edit { id: Id, display_name: String, email: String, role: Role, groups: Groups },
    ResetPassword { id: Id, password: SecretString },
    ResetTotp { id: Id },
    Delete { id: Id },
    Invite { role: Role, groups: Groups },
    Withdraw { id: String },
    SetAccess { app: String, groups: Groups },
    ResetAccess { app: String },
}

/// A user's id, which in a form is text.
#[derive(Deserialize)]
#[serde(try_from = "String")]
struct Id(i64);

impl TryFrom<String> for Id {
    type Error = std::num::ParseIntError;

    fn try_from(text: String) -> Result<Self, Self::Error> {
        text.parse().map(Self)
    }
}

/// Names with commas between them.
#[derive(Deserialize)]
#[serde(from = "String")]
struct Groups(Vec<String>);

impl From<String> for Groups {
    fn from(text: String) -> Self {
        Self(text.split(',').filter(|name| !name.trim().is_empty()).map(Into::into).collect())
    }
}

/// Submit a form of the users page
#[utoipa::path(
    post, path = "/auth/users",
    request_body(content = Object, content_type = "application/x-www-form-urlencoded"),
    responses((status = 200, content_type = "text/html"), (status = 303))
)]
async fn submit_users(
    agent: State,
    accounts: Accounts,
    caller: Caller,
    Input(submission, _): Input<Submission>,
) -> Result<Response> {
    Ok(match apply(&agent, &accounts, &caller, submission).await {
        Ok(None) => Redirect::to(HERE).into_response(),
        Ok(news) => page(&accounts, news).await?.into_response(),
        Err(error) => page(&accounts, None).await?.failed(error).into_response(),
    })
}

/// Returns what there is to say that the page would not show by itself.
async fn apply(
    agent: &State,
    accounts: &Accounts,
    caller: &Caller,
    submission: Submission,
) -> Result<Option<Markup>> {
    let actor = &caller.actor();
    match submission {
        Submission::Add { username, password, role, groups } => {
            let applicant = Applicant { username, password, ..Applicant::default() };
            accounts.add_user(actor, &applicant, role, &groups.0).await?;
        }
        Submission::Edit { id, display_name, email, role, groups } => {
            let (display_name, email) = (Some(display_name), Some(email));
            let edit = UserEdit { display_name, email, role: Some(role), groups: Some(groups.0) };
            accounts.edit_user(actor, id.0, edit).await?;
        }
        Submission::ResetPassword { id, password } => {
            accounts.reset_password(actor, id.0, &password).await?;
            return Ok(Some(
                html! { "The password is set, and their sessions and tokens are ended." },
            ));
        }
        Submission::ResetTotp { id } => accounts.disable_totp(actor, id.0).await?,
        Submission::Delete { id } => accounts.delete_user(actor, id.0).await?,
        Submission::Invite { role, groups } => {
            let (_, token) = accounts.invite(actor, role, &groups.0).await?;
            let link = Link::new(agent, "/auth/invitation", &token);
            return Ok(Some(
                html! { "Send this link, which is shown only now: " code { (link.url) } },
            ));
        }
        Submission::Withdraw { id } => accounts.withdraw_invitation(actor, &id).await?,
        Submission::SetAccess { app, groups } => {
            accounts.set_access(actor, &app, Some(&groups.0)).await?;
        }
        Submission::ResetAccess { app } => accounts.set_access(actor, &app, None).await?,
    }
    Ok(None)
}

async fn page(accounts: &Accounts, news: Option<Markup>) -> Result<Page> {
    let (users, invitations) = (accounts.users().await?, accounts.invitations().await?);
    let rules = access::rules(accounts).await?;
    let body = html! {
        @if let Some(news) = news { p role="status" { (news) } }
        @for user in &users { (user_card(user)) }

        h2 { "Add a user" }
        form #add-user method="post" action=(HERE) {
            (username_field(""))
            (new_password_field("Password"))
            (standing_fields(Role::Member, &[]))
            button name="action" value="add" { "Add user" }
        }

        h2 { "Invitations" }
        p { "With a link, one person chooses their own username and password, within 7 days." }
        @for invitation in &invitations {
            form.row method="post" action=(HERE) {
                (hidden("id", &invitation.id))
                span {
                    (standing(invitation.role, &invitation.groups))
                    ", until " (invitation.expires_at.strftime("%F"))
                }
                button.danger name="action" value="withdraw" { "Withdraw" }
            }
        }
        form.row method="post" action=(HERE) {
            (standing_fields(Role::Member, &[]))
            button name="action" value="invite" { "Make a link" }
        }

        h2 { "Who may use each app" }
        p { "Name groups, or none for everyone. Admins may use every app." }
        @for rule in &rules {
            form.row method="post" action=(HERE) {
                (hidden("app", &rule.app))
                label {
                    (rule.title)
                    input name="groups" value=(rule.groups.join(", ")) placeholder="everyone";
                }
                button name="action" value="set-access" { "Save" }
                @if !rule.is_default {
                    button.quiet name="action" value="reset-access" { "Use the app's default" }
                }
            }
        }
    };
    Ok(Page::new("Users", body))
}

fn user_card(user: &User) -> Markup {
    let id = hidden("id", &user.id.to_string());
    html! {
        details {
            summary { strong { (user.username) } ": " (standing(user.role, &user.groups)) }
            form method="post" action=(HERE) {
                (id)
                label { "Name" input name="display_name" value=(user.display_name) required; }
                label { "Email" input type="email" name="email" value=[user.email.as_ref()]; }
                (standing_fields(user.role, &user.groups))
                button name="action" value="edit" { "Save" }
            }
            form.row method="post" action=(HERE) {
                (id)
                (new_password_field("New password"))
                button.quiet name="action" value="reset-password" { "Reset password" }
            }
            form.row method="post" action=(HERE) {
                (id)
                @if user.totp_secret.is_some() {
                    button.quiet name="action" value="reset-totp" { "Turn second factor off" }
                }
                button.danger name="action" value="delete" { "Delete " (user.username) }
            }
        }
    }
}

fn standing(role: Role, groups: &[String]) -> Markup {
    html! { (role.as_str()) @if !groups.is_empty() { " in " (groups.join(", ")) } }
}

fn standing_fields(role: Role, groups: &[String]) -> Markup {
    html! {
        label {
            "Role"
            select name="role" {
                @for choice in [Role::Member, Role::Admin] {
                    option selected[choice == role] { (choice.as_str()) }
                }
            }
        }
        label { "Groups" input name="groups" value=(groups.join(", ")) placeholder="family, kids"; }
    }
}
