//! What apps were given through OpenID Connect.

use jiff::Timestamp;
use serde_json::Value;
use sqlx::query;

use crate::column::{get, get_json, json, now, text};
use crate::{Result, Store};

/// One sign-in to one app, with the tokens that are good for it now.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Grant {
    /// What was granted, and to whom. It never changes.
    pub terms: Value,
    /// What can be exchanged, once, for new tokens. The grant expires with it.
    pub ticket: HashedToken,
    /// The access token, once the first ticket has been exchanged.
    pub access: Option<HashedToken>,
}

/// What is kept of a token.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct HashedToken {
    /// Its hash.
    pub hash: String,
    /// When it stops being good.
    pub expires_at: Timestamp,
}

impl Store {
    /// Adds a grant with its first ticket, and forgets those that have expired.
    pub async fn add_grant(&self, id: &str, terms: &Value, ticket: &HashedToken) -> Result<()> {
        let mut tx = self.write().await?;
        query("DELETE FROM grants WHERE expires_at <= $1").bind(now()).execute(&mut *tx).await?;
        query("INSERT INTO grants (id, terms, ticket_hash, expires_at) VALUES ($1, $2, $3, $4)")
            .bind(text(id))
            .bind(json(terms)?)
            .bind(text(&ticket.hash))
            .bind(ticket.expires_at.as_microsecond())
            .execute(&mut *tx)
            .await?;
        tx.commit().await
    }

    /// The grant with this id, unless it has expired or was revoked.
    pub async fn grant(&self, id: &str) -> Result<Option<Grant>> {
        let found = query("SELECT * FROM grants WHERE id = $1 AND expires_at > $2")
            .bind(text(id))
            .bind(now())
            .fetch_optional(&self.pool)
            .await?;
        let Some(row) = &found else { return Ok(None) };
        let ticket =
            HashedToken { hash: get(row, "ticket_hash")?, expires_at: get(row, "expires_at")? };
        let access = Option::zip(get(row, "access_hash")?, get(row, "access_expires_at")?)
            .map(|(hash, expires_at)| HashedToken { hash, expires_at });
        Ok(Some(Grant { terms: get_json(row, "terms")?, ticket, access }))
    }

    /// Replaces a grant's tokens if its ticket's hash is still `spent`, and says whether it was.
    ///
    /// Of any number of callers with one ticket, one succeeds.
    pub async fn renew_grant(
        &self,
        id: &str,
        spent: &str,
        ticket: &HashedToken,
        access: &HashedToken,
    ) -> Result<bool> {
        let statement = query(
            "UPDATE grants
             SET ticket_hash = $1, expires_at = $2, access_hash = $3, access_expires_at = $4
             WHERE id = $5 AND ticket_hash = $6",
        )
        .bind(text(&ticket.hash))
        .bind(ticket.expires_at.as_microsecond())
        .bind(text(&access.hash))
        .bind(access.expires_at.as_microsecond())
        .bind(text(id))
        .bind(text(spent));
        Ok(self.execute(statement).await? == 1)
    }

    /// Forgets a grant, if it is there.
    pub async fn revoke_grant(&self, id: &str) -> Result<()> {
        self.execute(query("DELETE FROM grants WHERE id = $1").bind(text(id))).await?;
        Ok(())
    }
}
