//! The record of who did what.

use std::net::IpAddr;

use super::{Accounts, AuditEntry, Result, User};

/// Who is asking, and from where.
#[derive(Debug, Clone, Default)]
pub struct Actor {
    pub(super) id: Option<i64>,
    name: Option<String>,
    pub(super) address: Option<IpAddr>,
}

impl Actor {
    /// Someone with a shell on the host.
    pub fn shell() -> Self {
        Self { name: Some("(shell)".to_owned()), ..Self::default() }
    }

    /// Someone on the network who is not known.
    pub fn stranger(address: IpAddr) -> Self {
        Self { address: Some(address), ..Self::default() }
    }

    /// The same asker, known to be `user`.
    #[must_use]
    pub fn known_as(&self, user: &User) -> Self {
        Self { id: Some(user.id), name: Some(user.username.clone()), address: self.address }
    }
}

impl Accounts {
    /// Adds to the audit log. What it describes has happened, so a failure is only logged.
    pub async fn record(&self, actor: &Actor, action: &str, detail: &str) {
        let entry = AuditEntry {
            at: self.now(),
            actor: actor.name.clone(),
            address: actor.address.map(|address| address.to_string()),
            action: action.to_owned(),
            detail: detail.to_owned(),
        };
        if let Err(error) = self.store.add_audit_entry(&entry).await {
            tracing::error!("cannot audit {entry:?}: {:#}", anyhow::Error::from(error));
        }
    }

    /// The latest `limit` entries of the audit log, newest first.
    pub async fn audit_log(&self, limit: u32) -> Result<Vec<AuditEntry>> {
        Ok(self.store.audit_log(limit).await?)
    }
}
