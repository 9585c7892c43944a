//! When each app was last backed up and last proven, without asking the target.

use std::{
    collections::{BTreeMap, BTreeSet},
    fs,
    os::unix::fs::MetadataExt,
    path::Path,
};

use anyhow::Result;
use bloud_backup::{Backup, Target};
use bloud_catalog::{
    AppName,
    system::{App, System},
};
use jiff::Timestamp;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::{BackupSettings, vault::Vault};
use crate::{Agent, Error, formats::BACKUP_RECORD, place::HOST};

/// How the backups stand.
#[derive(Debug, Clone, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "camelCase")]
#[expect(clippy::struct_excessive_bools, reason = "each is a field of the API")]
pub struct BackupStatus {
    /// Where they go.
    pub target: Target,
    /// Whether that is the default folder, as no other was chosen.
    pub is_default_target: bool,
    /// Whether the target and its key are lost. No backup is made until they are entered again.
    pub is_target_lost: bool,
    /// Whether that is on the disk with the apps' data, and so would be lost with it.
    pub is_on_this_disk: bool,
    /// Whether the owner has said that the recovery key is in a safe place.
    pub is_key_kept: bool,
    /// When everything was last backed up without a failure.
    #[schema(required)]
    pub last_backup: Option<Timestamp>,
    /// The schedule, and the rest of what the owner has chosen.
    pub settings: BackupSettings,
    /// Each installed app, but for those that only serve others.
    pub apps: Vec<AppBackupStatus>,
}

/// How one app's backups stand.
#[derive(Debug, Clone, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct AppBackupStatus {
    /// The app.
    pub app: AppName,
    /// When it was last backed up.
    #[schema(required)]
    pub last_backup: Option<Timestamp>,
    /// When a drill last restored it and found it healthy.
    #[schema(required)]
    pub last_proven: Option<Timestamp>,
    /// The paths of the host that it can write to. No backup holds them, and no drill proves them.
    pub left_out: BTreeSet<String>,
}

/// What is known of each subject.
#[derive(Default, Serialize, Deserialize)]
pub(super) struct Record {
    pub(super) saved: BTreeMap<String, Timestamp>,
    pub(super) proven: BTreeMap<String, Timestamp>,
}

impl Agent {
    /// How the backups stand.
    pub async fn backup_status(&self) -> Result<BackupStatus, Error> {
        let is_target_lost = self.is_vault_lost();
        let vault = if is_target_lost { Vault::default() } else { self.vault()? };
        let record = self.record().await?;
        let target = self.target_of(&vault);
        let disk = |path: &Path| fs::metadata(path).map(|found| found.dev()).ok();
        let is_beside_data = |folder| disk(folder) == disk(self.lock.dir.path());
        let system = System::resolve(&self.present().await?.wanted).map_err(anyhow::Error::from)?;
        let apps = system.apps.values().filter(|app| !app.metadata.is_system);
        let apps = apps.map(|app| AppBackupStatus {
            app: app.name.clone(),
            last_backup: record.saved.get(app.name.as_str()).copied(),
            last_proven: record.proven.get(app.name.as_str()).copied(),
            left_out: left_out(app),
        });
        Ok(BackupStatus {
            is_target_lost,
            is_default_target: vault.target.is_none(),
            is_on_this_disk: target.folder().is_some_and(|folder| {
                is_beside_data(folder) || (vault.target.is_none() && !folder.exists())
            }),
            is_key_kept: vault.is_key_kept,
            last_backup: record.saved.get(HOST).copied(),
            settings: self.backup_settings().await?,
            apps: apps.collect(),
            target,
        })
    }

    async fn record(&self) -> Result<Record> {
        BACKUP_RECORD.get(&self.store).await
    }

    /// Notes that something was done to a subject just now, in the map that `times` picks.
    pub(super) async fn note_time(
        &self,
        subject: &str,
        times: fn(&mut Record) -> &mut BTreeMap<String, Timestamp>,
    ) -> Result<()> {
        let mut record = self.record().await?;
        times(&mut record).insert(subject.to_owned(), Timestamp::now());
        BACKUP_RECORD.put(&self.store, &record).await
    }

    /// The record in a backup of the host was made before that backup, and so does not know of it.
    pub(super) async fn note_restored(&self, host: &Backup) -> Result<()> {
        let mut record = self.record().await?;
        record.saved.insert(HOST.to_owned(), host.time);
        BACKUP_RECORD.put(&self.store, &record).await
    }

    /// What was proven of one target says nothing about another.
    pub(super) async fn reset_record(&self, backups: &[Backup]) -> Result<()> {
        let saved = backups.iter().rev().map(|backup| (backup.subject.clone(), backup.time));
        let record = Record { saved: saved.collect(), ..Record::default() };
        BACKUP_RECORD.put(&self.store, &record).await
    }
}

fn left_out(app: &App) -> BTreeSet<String> {
    let mounts = app.containers.iter().flat_map(|container| &container.mounts);
    let written = mounts.filter(|mount| mount.within.is_none() && !mount.read_only);
    written.map(|mount| mount.source.clone()).collect()
}
