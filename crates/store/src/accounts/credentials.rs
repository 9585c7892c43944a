//! Passwords, second factors and API tokens.

use jiff::Timestamp;
use secrecy::{ExposeSecret, SecretString};
use serde::Serialize;
use sqlx::query;
use utoipa::ToSchema;

use super::User;
use crate::column::{get, text};
use crate::{Result, Store};

/// An API token, without its secret.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, ToSchema)]
#[serde(rename_all = "camelCase")]
pub struct ApiToken {
    /// What it is revoked by.
    pub id: String,
    /// What it is for.
    pub name: String,
    /// When it was made.
    pub created_at: Timestamp,
}

impl Store {
    /// Replaces someone's password, and ends their sessions.
    pub async fn set_password(&self, user: i64, hash: &SecretString) -> Result<()> {
        let mut transaction = self.write().await?;
        let update = query("UPDATE users SET password_hash = $2, hash_pending = 1 WHERE id = $1");
        update.bind(user).bind(text(hash.expose_secret())).execute(&mut *transaction).await?;
        query("DELETE FROM sessions WHERE user_id = $1")
            .bind(user)
            .execute(&mut *transaction)
            .await?;
        transaction.commit().await
    }

    /// Notes whether a provider is still to get someone's password, unless it has been replaced
    /// since they were read.
    pub async fn set_password_pending(&self, user: &super::User, is_pending: bool) -> Result<()> {
        let statement = query(
            "UPDATE users SET hash_pending = $3 WHERE id = $1 AND COALESCE(password_hash, '') = $2",
        )
        .bind(user.id)
        .bind(text(user.password_hash.as_ref().map_or("", ExposeSecret::expose_secret)))
        .bind(i64::from(is_pending));
        self.execute(statement).await?;
        Ok(())
    }

    /// Replaces or removes someone's second factor, and the hashes of their recovery codes.
    pub async fn set_totp(
        &self,
        user: i64,
        secret: Option<&SecretString>,
        recovery_hashes: &[String],
    ) -> Result<()> {
        let mut transaction = self.write().await?;
        query("UPDATE users SET totp_secret = $2, totp_step = 0 WHERE id = $1")
            .bind(user)
            .bind(secret.map(|secret| text(secret.expose_secret())))
            .execute(&mut *transaction)
            .await?;
        let delete = query("DELETE FROM recovery_codes WHERE user_id = $1");
        delete.bind(user).execute(&mut *transaction).await?;
        for hash in recovery_hashes {
            let insert = query("INSERT INTO recovery_codes (hash, user_id) VALUES ($1, $2)");
            insert.bind(text(hash)).bind(user).execute(&mut *transaction).await?;
        }
        transaction.commit().await
    }

    /// Uses up the codes of a time step and all before it. False if they were used up already.
    pub async fn spend_totp_step(&self, user: i64, step: i64) -> Result<bool> {
        let update = query("UPDATE users SET totp_step = $2 WHERE id = $1 AND totp_step < $2");
        Ok(self.execute(update.bind(user).bind(step)).await? > 0)
    }

    /// Uses up a recovery code. False if they have no such code.
    pub async fn spend_recovery_code(&self, user: i64, hash: &str) -> Result<bool> {
        let delete = query("DELETE FROM recovery_codes WHERE user_id = $1 AND hash = $2");
        Ok(self.execute(delete.bind(user).bind(text(hash))).await? > 0)
    }

    /// Gives someone an API token.
    pub async fn add_api_token(&self, user: i64, token: &ApiToken, hash: &str) -> Result<()> {
        let statement = query(
            "INSERT INTO api_tokens (id, hash, user_id, name, created_at)
             VALUES ($1, $2, $3, $4, $5)",
        )
        .bind(text(&token.id))
        .bind(text(hash))
        .bind(user)
        .bind(text(&token.name))
        .bind(token.created_at.as_microsecond());
        self.execute(statement).await?;
        Ok(())
    }

    /// Someone's API tokens, oldest first.
    pub async fn api_tokens(&self, user: i64) -> Result<Vec<ApiToken>> {
        let select = query("SELECT * FROM api_tokens WHERE user_id = $1 ORDER BY created_at, id");
        let rows = select.bind(user).fetch_all(&self.pool).await?;
        let read = |row| {
            let created_at = get(row, "created_at")?;
            Ok(ApiToken { id: get(row, "id")?, name: get(row, "name")?, created_at })
        };
        rows.iter().map(read).collect()
    }

    /// The owner of the API token with this hash.
    pub async fn api_token_owner(&self, hash: &str) -> Result<Option<User>> {
        let select = "SELECT users.* FROM api_tokens JOIN users ON users.id = api_tokens.user_id
                      WHERE hash = $1";
        self.user_by(select, hash).await
    }

    /// Revokes one of someone's API tokens. False if they have no such token.
    pub async fn delete_api_token(&self, user: i64, id: &str) -> Result<bool> {
        let delete = query("DELETE FROM api_tokens WHERE user_id = $1 AND id = $2");
        Ok(self.execute(delete.bind(user).bind(text(id))).await? > 0)
    }
}
