//! Who did what.

use jiff::Timestamp;
use serde::Serialize;
use sqlx::query;
use utoipa::ToSchema;

use crate::column::{get, text};
use crate::{Result, Store};

/// One line of the audit log.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, ToSchema)]
pub struct AuditEntry {
    /// When it happened.
    pub at: Timestamp,
    /// Who did it, if they are known.
    pub actor: Option<String>,
    /// Where they were.
    pub address: Option<String>,
    /// A word for what happened, such as `user-deleted`.
    pub action: String,
    /// Whom or what it happened to.
    pub detail: String,
}

impl Store {
    /// Appends to the audit log.
    pub async fn add_audit_entry(&self, entry: &AuditEntry) -> Result<()> {
        let statement = query(
            "INSERT INTO audit_log (id, happened_at, actor, address, action, detail)
             SELECT COALESCE(MAX(id), 0) + 1, $1, $2, $3, $4, $5 FROM audit_log",
        )
        .bind(entry.at.as_microsecond())
        .bind(entry.actor.as_deref().map(text))
        .bind(entry.address.as_deref().map(text))
        .bind(text(&entry.action))
        .bind(text(&entry.detail));
        self.execute(statement).await?;
        Ok(())
    }

    /// The latest `limit` entries, newest first.
    pub async fn audit_log(&self, limit: u32) -> Result<Vec<AuditEntry>> {
        let select = query("SELECT * FROM audit_log ORDER BY id DESC LIMIT $1");
        let rows = select.bind(i64::from(limit)).fetch_all(&self.pool).await?;
        let read = |row| {
            Ok(AuditEntry {
                at: get(row, "happened_at")?,
                actor: get(row, "actor")?,
                address: get(row, "address")?,
                action: get(row, "action")?,
                detail: get(row, "detail")?,
            })
        };
        rows.iter().map(read).collect()
    }

    /// Keeps the latest `keep` entries of each action, so that a flood of one hides no other.
    pub async fn trim_audit_log(&self, keep: u32) -> Result<()> {
        let delete = query(
            "DELETE FROM audit_log WHERE id IN (
                 SELECT id FROM (
                     SELECT id, ROW_NUMBER() OVER (PARTITION BY action ORDER BY id DESC) AS age
                     FROM audit_log
                 ) AS aged WHERE age > $1
             )",
        );
        self.execute(delete.bind(i64::from(keep))).await?;
        Ok(())
    }
}
