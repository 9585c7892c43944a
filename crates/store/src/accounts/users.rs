//! Accounts, from creation to deletion.

use jiff::Timestamp;
use secrecy::{ExposeSecret, SecretString};
use serde::{Deserialize, Serialize};
use sqlx::any::AnyRow;
use sqlx::{AnyConnection, query, query_scalar};
use utoipa::ToSchema;

use crate::column::{get, get_json, json, text};
use crate::{Result, Store};

/// What someone may do.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Role {
    /// Manages the host and its people, and may use every app.
    Admin,
    /// Uses the apps that their groups allow.
    #[default]
    Member,
}

impl Role {
    /// Its word in JSON and in the database.
    pub fn as_str(self) -> &'static str {
        match self {
            Self::Admin => "admin",
            Self::Member => "member",
        }
    }
}

/// An account.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct User {
    /// Counts from 1, and is never used again.
    pub id: i64,
    /// What apps know them by.
    pub subject: String,
    /// What they sign in with.
    pub username: String,
    /// What they are called.
    pub display_name: String,
    /// Their email address.
    pub email: Option<String>,
    /// What they may do.
    pub role: Role,
    /// The groups that they were put in.
    pub groups: Vec<String>,
    /// Their password's hash. Someone who came from an upstream provider has none.
    pub password_hash: Option<SecretString>,
    /// The key of their second factor.
    pub totp_secret: Option<SecretString>,
    /// Whether no upstream provider has taken on their password since it was set.
    pub password_pending: bool,
    /// The last few addresses that they signed in from.
    pub addresses: Vec<String>,
    /// When it was made.
    pub created_at: Timestamp,
}

/// An account for [`Store::add_user`] to make. The fields are those of [`User`].
#[derive(Debug, Clone, Default)]
#[expect(missing_docs, reason = "documented on `User`")]
pub struct NewUser {
    pub subject: String,
    pub username: String,
    pub display_name: String,
    pub email: Option<String>,
    pub role: Role,
    pub groups: Vec<String>,
    pub password_hash: Option<SecretString>,
    pub created_at: Timestamp,
}

/// Changes to an account. What is absent stays as it is.
#[derive(Debug, Clone, Default, Deserialize, ToSchema)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub struct UserEdit {
    /// What they are called.
    pub display_name: Option<String>,
    /// Their email address. Empty text removes it.
    pub email: Option<String>,
    /// What they may do.
    pub role: Option<Role>,
    /// All of their groups.
    pub groups: Option<Vec<String>>,
}

/// The ground on which an account is made.
#[derive(Debug, Clone, Copy)]
pub enum Admission<'a> {
    /// It is the first.
    First,
    /// Someone with the right to do so asked for it.
    Granted,
    /// It uses up the invitation with this hash.
    Invited(&'a str),
}

/// Why a change to the accounts was not made.
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
pub enum Refusal {
    /// [`Admission::First`], when there is an account.
    #[error("setup is already done")]
    NotFirst,
    /// Someone else has the username.
    #[error("that username already exists")]
    UsernameTaken,
    /// The subject is someone's, or was.
    #[error("that account was deleted")]
    SubjectUsed,
    /// There is no such invitation now.
    #[error("the invitation was used, was withdrawn or has expired")]
    NotInvited,
    /// There is no such account.
    #[error("there is no such user")]
    NoSuchUser,
    /// There would be no admin.
    #[error("the last admin cannot be removed; make someone else an admin first")]
    LastAdmin,
}

impl User {
    pub(super) fn from_row(row: &AnyRow) -> Result<Self> {
        Ok(Self {
            id: get(row, "id")?,
            subject: get(row, "subject")?,
            username: get(row, "username")?,
            display_name: get(row, "display_name")?,
            email: get(row, "email")?,
            role: get(row, "role")?,
            groups: get_json(row, "group_names")?,
            password_hash: get(row, "password_hash")?,
            totp_secret: get(row, "totp_secret")?,
            password_pending: get(row, "hash_pending")?,
            addresses: get_json(row, "addresses")?,
            created_at: get(row, "created_at")?,
        })
    }
}

impl Store {
    /// Whether there is any account.
    pub async fn has_users(&self) -> Result<bool> {
        Ok(query("SELECT id FROM users LIMIT 1").fetch_optional(&self.pool).await?.is_some())
    }

    /// Every account, oldest first.
    pub async fn users(&self) -> Result<Vec<User>> {
        let rows = query("SELECT * FROM users ORDER BY id").fetch_all(&self.pool).await?;
        rows.iter().map(User::from_row).collect()
    }

    /// The account with this id.
    pub async fn user(&self, id: i64) -> Result<Option<User>> {
        by_id(&mut *self.pool.acquire().await?, id).await
    }

    /// The account with exactly this username.
    pub async fn user_named(&self, username: &str) -> Result<Option<User>> {
        self.user_by("SELECT * FROM users WHERE username = $1", username).await
    }

    /// The account with this subject.
    pub async fn user_with_subject(&self, subject: &str) -> Result<Option<User>> {
        self.user_by("SELECT * FROM users WHERE subject = $1", subject).await
    }

    pub(super) async fn user_by(&self, select: &'static str, key: &str) -> Result<Option<User>> {
        let row = query(select).bind(text(key)).fetch_optional(&self.pool).await?;
        row.as_ref().map(User::from_row).transpose()
    }

    /// Makes an account.
    pub async fn add_user(
        &self,
        new: &NewUser,
        admission: Admission<'_>,
    ) -> Result<Result<User, Refusal>> {
        let mut transaction = self.write().await?;
        if let Some(refusal) = admit(&mut transaction, new, admission).await? {
            return Ok(Err(refusal));
        }
        let row = query(
            "INSERT INTO users (id, subject, username, display_name, email, role, group_names,
                                password_hash, created_at)
             SELECT COALESCE(MAX(id), 0) + 1, $1, $2, $3, $4, $5, $6, $7, $8
             FROM (SELECT id FROM users UNION ALL SELECT id FROM deleted_users) AS used
             RETURNING *",
        )
        .bind(text(&new.subject))
        .bind(text(&new.username))
        .bind(text(&new.display_name))
        .bind(new.email.as_deref().map(text))
        .bind(new.role.as_str())
        .bind(json(&new.groups)?)
        .bind(new.password_hash.as_ref().map(|hash| text(hash.expose_secret())))
        .bind(new.created_at.as_microsecond())
        .fetch_one(&mut *transaction)
        .await?;
        transaction.commit().await?;
        User::from_row(&row).map(Ok)
    }

    /// Changes an account. An admin who becomes a member loses their open invitations.
    pub async fn edit_user(&self, id: i64, edit: UserEdit) -> Result<Result<User, Refusal>> {
        let mut transaction = self.write().await?;
        let Some(user) = by_id(&mut transaction, id).await? else {
            return Ok(Err(Refusal::NoSuchUser));
        };
        if edit.role == Some(Role::Member) {
            if is_last_admin(&mut transaction, &user).await? {
                return Ok(Err(Refusal::LastAdmin));
            }
            let withdraw = query("DELETE FROM invitations WHERE invited_by = $1").bind(id);
            withdraw.execute(&mut *transaction).await?;
        }
        let row = query(
            "UPDATE users SET display_name = $2, email = $3, role = $4, group_names = $5
             WHERE id = $1 RETURNING *",
        )
        .bind(id)
        .bind(text(&edit.display_name.unwrap_or(user.display_name)))
        .bind(edit.email.or(user.email).filter(|email| !email.is_empty()).as_deref().map(text))
        .bind(edit.role.unwrap_or(user.role).as_str())
        .bind(json(&edit.groups.unwrap_or(user.groups))?)
        .fetch_one(&mut *transaction)
        .await?;
        transaction.commit().await?;
        User::from_row(&row).map(Ok)
    }

    /// Deletes an account with its sessions, tokens, codes and invitations.
    pub async fn delete_user(&self, id: i64) -> Result<Result<User, Refusal>> {
        let mut transaction = self.write().await?;
        let Some(user) = by_id(&mut transaction, id).await? else {
            return Ok(Err(Refusal::NoSuchUser));
        };
        if is_last_admin(&mut transaction, &user).await? {
            return Ok(Err(Refusal::LastAdmin));
        }
        for statement in [
            "INSERT INTO deleted_users (id, subject) SELECT id, subject FROM users WHERE id = $1",
            "DELETE FROM users WHERE id = $1",
        ] {
            query(statement).bind(id).execute(&mut *transaction).await?;
        }
        transaction.commit().await?;
        Ok(Ok(user))
    }

    /// The subjects of deleted accounts that no upstream provider has been told of.
    pub async fn subjects_to_deactivate(&self) -> Result<Vec<String>> {
        let select = "SELECT subject FROM deleted_users WHERE deactivated = 0 ORDER BY id";
        let rows = query(select).fetch_all(&self.pool).await?;
        rows.iter().map(|row| Ok(get(row, "subject")?)).collect()
    }

    /// Takes a subject off [`subjects_to_deactivate`](Self::subjects_to_deactivate).
    pub async fn mark_deactivated(&self, subject: &str) -> Result<()> {
        let update = "UPDATE deleted_users SET deactivated = 1 WHERE subject = $1";
        self.execute(query(update).bind(text(subject))).await?;
        Ok(())
    }
}

async fn by_id(connection: &mut AnyConnection, id: i64) -> Result<Option<User>> {
    let row =
        query("SELECT * FROM users WHERE id = $1").bind(id).fetch_optional(connection).await?;
    row.as_ref().map(User::from_row).transpose()
}

async fn is_last_admin(connection: &mut AnyConnection, user: &User) -> Result<bool> {
    let count = query_scalar("SELECT COUNT(*) FROM users WHERE role = 'admin' AND id <> $1");
    let others: i64 = count.bind(user.id).fetch_one(connection).await?;
    Ok(user.role == Role::Admin && others == 0)
}

/// Says what stands in the way of a new account, and uses up its invitation.
async fn admit(
    connection: &mut AnyConnection,
    new: &NewUser,
    admission: Admission<'_>,
) -> Result<Option<Refusal>> {
    match admission {
        Admission::Granted => {}
        Admission::First => {
            let any = query("SELECT id FROM users LIMIT 1");
            if any.fetch_optional(&mut *connection).await?.is_some() {
                return Ok(Some(Refusal::NotFirst));
            }
        }
        Admission::Invited(hash) => {
            let spend = query("DELETE FROM invitations WHERE hash = $1 AND expires_at > $2");
            let spend = spend.bind(text(hash)).bind(new.created_at.as_microsecond());
            if spend.execute(&mut *connection).await?.rows_affected() == 0 {
                return Ok(Some(Refusal::NotInvited));
            }
        }
    }
    for (select, key, refusal) in [
        ("SELECT id FROM deleted_users WHERE subject = $1", &new.subject, Refusal::SubjectUsed),
        ("SELECT id FROM users WHERE username = $1", &new.username, Refusal::UsernameTaken),
        ("SELECT id FROM users WHERE subject = $1", &new.subject, Refusal::SubjectUsed),
    ] {
        if query(select).bind(text(key)).fetch_optional(&mut *connection).await?.is_some() {
            return Ok(Some(refusal));
        }
    }
    Ok(None)
}
