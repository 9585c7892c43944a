//! Signed-in browsers.

use jiff::Timestamp;
use secrecy::ExposeSecret;
use sqlx::query;

use super::User;
use crate::column::{get, json, text};
use crate::{Result, Store};

/// One sign-in.
#[derive(Debug, Clone)]
pub struct Session {
    /// The hash of the secret that the browser holds.
    pub hash: String,
    /// Whose it is.
    pub user: User,
    /// Whether it began at an upstream provider.
    pub via_upstream: bool,
    /// When it began.
    pub started_at: Timestamp,
    /// When a password was last typed for it.
    pub confirmed_at: Option<Timestamp>,
    /// When it ends.
    pub expires_at: Timestamp,
}

impl Store {
    /// Begins a session, and stores its user's `addresses`.
    ///
    /// Returns false, and does nothing, if the user has been deleted or given another password
    /// since they were read.
    pub async fn add_session(&self, session: &Session) -> Result<bool> {
        let Session { user, .. } = session;
        let mut transaction = self.write().await?;
        let updated = query(
            "UPDATE users SET addresses = $3
             WHERE id = $1 AND COALESCE(password_hash, '') = $2",
        )
        .bind(user.id)
        .bind(text(user.password_hash.as_ref().map_or("", ExposeSecret::expose_secret)))
        .bind(json(&user.addresses)?)
        .execute(&mut *transaction)
        .await?;
        if updated.rows_affected() == 0 {
            return Ok(false);
        }
        query(
            "INSERT INTO sessions (hash, user_id, via_upstream, started_at, confirmed_at, expires_at)
             VALUES ($1, $2, $3, $4, $5, $6)",
        )
        .bind(text(&session.hash))
        .bind(user.id)
        .bind(i64::from(session.via_upstream))
        .bind(session.started_at.as_microsecond())
        .bind(session.confirmed_at.map(Timestamp::as_microsecond))
        .bind(session.expires_at.as_microsecond())
        .execute(&mut *transaction)
        .await?;
        transaction.commit().await?;
        Ok(true)
    }

    /// The session with this hash, unless it has ended by `now`.
    pub async fn session(&self, hash: &str, now: Timestamp) -> Result<Option<Session>> {
        if let Some(session) = self.remembered.with(|known| known.sessions.get(hash).cloned()) {
            return Ok((session.expires_at > now).then_some(session));
        }
        let mut connection = self.pool.acquire().await?;
        let select = query(
            "SELECT * FROM sessions JOIN users ON users.id = sessions.user_id
             WHERE hash = $1 AND expires_at > $2",
        );
        let select = select.bind(text(hash)).bind(now.as_microsecond());
        let Some(row) = select.fetch_optional(&mut *connection).await? else { return Ok(None) };
        let session = Session {
            hash: get(&row, "hash")?,
            user: User::from_row(&row)?,
            via_upstream: get(&row, "via_upstream")?,
            started_at: get(&row, "started_at")?,
            confirmed_at: get(&row, "confirmed_at")?,
            expires_at: get(&row, "expires_at")?,
        };
        self.remembered.with(|known| known.sessions.insert(hash.to_owned(), session.clone()));
        Ok(Some(session))
    }

    /// Notes that a password was typed for a session.
    pub async fn confirm_session(&self, hash: &str, now: Timestamp) -> Result<()> {
        let update = query("UPDATE sessions SET confirmed_at = $2 WHERE hash = $1");
        self.execute(update.bind(text(hash)).bind(now.as_microsecond())).await?;
        Ok(())
    }

    /// Ends one session.
    pub async fn end_session(&self, hash: &str) -> Result<()> {
        let statement = query("DELETE FROM sessions WHERE hash = $1").bind(text(hash));
        self.execute(statement).await?;
        Ok(())
    }

    /// Ends the sessions that someone began at an upstream provider, and counts them.
    pub async fn end_upstream_sessions(&self, user: i64) -> Result<u64> {
        let delete = query("DELETE FROM sessions WHERE user_id = $1 AND via_upstream = 1");
        self.execute(delete.bind(user)).await
    }

    /// Ends all of someone's sessions and API tokens, and counts them.
    pub async fn end_sessions_and_tokens(&self, user: i64) -> Result<u64> {
        let (mut transaction, mut ended) = (self.write().await?, 0);
        for delete in
            ["DELETE FROM sessions WHERE user_id = $1", "DELETE FROM api_tokens WHERE user_id = $1"]
        {
            ended += query(delete).bind(user).execute(&mut *transaction).await?.rows_affected();
        }
        transaction.commit().await?;
        Ok(ended)
    }

    /// Deletes the sessions and invitations that have expired by `now`.
    pub async fn delete_expired(&self, now: Timestamp) -> Result<()> {
        let mut transaction = self.write().await?;
        for delete in [
            "DELETE FROM sessions WHERE expires_at <= $1",
            "DELETE FROM invitations WHERE expires_at <= $1",
        ] {
            query(delete).bind(now.as_microsecond()).execute(&mut *transaction).await?;
        }
        transaction.commit().await
    }
}
