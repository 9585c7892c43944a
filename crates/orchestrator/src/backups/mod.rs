//! Backups of apps and of the host, and the proof that they restore.
//!
//! An app's backup is a [`Bundle`](crate::bundle::Bundle). Restoring one is a
//! [transfer](crate::transfer).

mod choice;
mod create;
mod drill;
mod host;
mod settings;
mod status;
mod vault;

use std::path::Path;

use anyhow::{Context, Result};
use bloud_backup::{Backup, Repository};

pub(crate) use self::vault::LOST;
pub use self::{
    settings::{BackupSettings, Frequency},
    status::{AppBackupStatus, BackupStatus},
    vault::NewTarget,
};
use crate::{
    Agent, Error,
    bundle::Bundle,
    data_dir::{create_private, names_in},
    folders::sync,
    space::ensure_room,
};

impl Agent {
    /// Every backup at the target, newest first.
    pub async fn backups(&self) -> Result<Vec<Backup>, Error> {
        Ok(self.open_repository().await?.map(|(_, backups)| backups).unwrap_or_default())
    }

    /// Restores a backup into a bundle, as the step `step`. One without files gets an empty folder.
    pub(crate) async fn fetch(&self, step: i64, backup: &Backup, into: &Bundle) -> Result<()> {
        let (repository, _) = self.open_repository().await?.context("there are no backups")?;
        self.fetch_from(&repository, step, backup, into).await?;
        sync(&into.0).await
    }

    async fn fetch_from(
        &self,
        repository: &Repository,
        step: i64,
        backup: &Backup,
        into: &Bundle,
    ) -> Result<()> {
        let folders = self.folders();
        into.clear(&folders).await?;
        ensure_room(&into.0, backup.size, &format!("fetch the backup of {}", backup.subject))?;
        let meter = self.meter(step);
        let unreadable =
            || format!("cannot read the backup of {}, which may be damaged", backup.subject);
        let fetch = async |id: &str, folder: &Path| {
            repository
                .fetch(id, folder, &|done, total| meter.report(done, total))
                .await
                .with_context(unreadable)
        };
        fetch(&backup.id, &into.state()).await?;
        let Some(files) = &backup.files else { return Ok(create_private(&into.files())?) };
        let parent = into.0.join("fetched");
        fetch(files, &parent).await?;
        let name = names_in(&parent)?.pop().with_context(unreadable)?;
        folders.rename(&parent.join(name), &into.files()).await
    }
}
