//! When backups are made and proven, what they hold, and how many are kept.

use anyhow::Result;
use bloud_backup::Retention;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::{Agent, Error, TimeOfDay, formats::BACKUP_SETTINGS};

/// What the owner has chosen about backups, apart from their target.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
#[non_exhaustive]
pub struct BackupSettings {
    /// How often everything is backed up.
    pub every: Frequency,
    /// When that begins, by the host's clock. Drills are queued ten minutes later.
    pub at: TimeOfDay,
    /// How often each app's newest backup is proven by a drill.
    pub verify_every: Frequency,
    /// How many backups are kept.
    pub keep: Retention,
    /// Whether the folder that apps share, with downloads and media, is backed up too.
    pub media: bool,
}

/// How often something is done. A week begins on Monday, and a month on its first day.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "kebab-case")]
#[expect(missing_docs, reason = "the names say it")]
#[non_exhaustive]
pub enum Frequency {
    Never,
    Hour,
    Day,
    Week,
    Month,
}

impl Default for BackupSettings {
    fn default() -> Self {
        Self {
            every: Frequency::Day,
            at: TimeOfDay::SMALL_HOURS,
            verify_every: Frequency::Week,
            keep: Retention::default(),
            media: false,
        }
    }
}

impl Agent {
    pub(crate) async fn backup_settings(&self) -> Result<BackupSettings> {
        BACKUP_SETTINGS.get(&self.store).await
    }

    /// Stores the settings, and sets the timers by them.
    pub async fn set_backup_settings(&self, settings: &BackupSettings) -> Result<(), Error> {
        BACKUP_SETTINGS.put(&self.store, settings).await?;
        Ok(self.set_timers().await?)
    }
}
