//! Links that each make one account.

use jiff::Timestamp;
use serde::Serialize;
use sqlx::any::AnyRow;
use sqlx::query;
use utoipa::ToSchema;

use super::Role;
use crate::column::{get, get_json, json, text};
use crate::{Result, Store};

/// An invitation, without its secret.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, ToSchema)]
#[serde(rename_all = "camelCase")]
pub struct Invitation {
    /// What it is withdrawn by.
    pub id: String,
    /// The role that it gives.
    pub role: Role,
    /// The groups that it gives.
    pub groups: Vec<String>,
    /// When it stops working.
    pub expires_at: Timestamp,
}

impl Invitation {
    fn from_row(row: &AnyRow) -> Result<Self> {
        Ok(Self {
            id: get(row, "id")?,
            role: get(row, "role")?,
            groups: get_json(row, "group_names")?,
            expires_at: get(row, "expires_at")?,
        })
    }
}

impl Store {
    /// Stores an invitation, which lasts no longer than `invited_by` is an admin.
    pub async fn add_invitation(
        &self,
        invitation: &Invitation,
        hash: &str,
        invited_by: Option<i64>,
    ) -> Result<()> {
        let statement = query(
            "INSERT INTO invitations (id, hash, invited_by, role, group_names, expires_at)
             VALUES ($1, $2, $3, $4, $5, $6)",
        )
        .bind(text(&invitation.id))
        .bind(text(hash))
        .bind(invited_by)
        .bind(invitation.role.as_str())
        .bind(json(&invitation.groups)?)
        .bind(invitation.expires_at.as_microsecond());
        self.execute(statement).await?;
        Ok(())
    }

    /// The invitations that are open at `now`, oldest first.
    pub async fn invitations(&self, now: Timestamp) -> Result<Vec<Invitation>> {
        let select = query("SELECT * FROM invitations WHERE expires_at > $1 ORDER BY expires_at");
        let rows = select.bind(now.as_microsecond()).fetch_all(&self.pool).await?;
        rows.iter().map(Invitation::from_row).collect()
    }

    /// The invitation with this hash, if it is open at `now`.
    pub async fn invitation(&self, hash: &str, now: Timestamp) -> Result<Option<Invitation>> {
        let select = query("SELECT * FROM invitations WHERE hash = $1 AND expires_at > $2");
        let select = select.bind(text(hash)).bind(now.as_microsecond());
        select.fetch_optional(&self.pool).await?.as_ref().map(Invitation::from_row).transpose()
    }

    /// Withdraws an invitation. False if there is no such invitation.
    pub async fn delete_invitation(&self, id: &str) -> Result<bool> {
        let delete = query("DELETE FROM invitations WHERE id = $1").bind(text(id));
        Ok(self.execute(delete).await? > 0)
    }
}
