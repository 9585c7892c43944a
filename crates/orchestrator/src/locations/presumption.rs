//! The record of a host that has none, as after an upgrade from 0.1.0.

use std::{collections::BTreeMap, path::PathBuf};

use anyhow::Result;
use bloud_catalog::system::System;
use bloud_store::Store;
use serde::Deserialize;

use super::{Locations, Mounts, file, folder::Folder, uses::Uses};
use crate::{DataDir, formats::BACKUP_RECORD, place::Place};

/// What the record of backups knew of disks: the mount points in each subject's folder.
#[derive(Default, Deserialize)]
struct AtLastBackup {
    #[serde(default)]
    mounts: BTreeMap<String, Vec<PathBuf>>,
}

impl Locations {
    /// An installed app has been started, and that made its folder and its volumes.
    pub(super) fn presumed(dir: &DataDir, system: &System) -> Self {
        let mut locations = Self::default();
        for uses in system.apps.values().filter_map(|app| Uses::of(&system.host, app)) {
            let place = Place::of(dir, uses.app.as_str());
            let is_bare =
                !place.folder.exists() || (place.is_empty() && !uses.is_volume(uses.own()));
            if is_bare && uses.has_volumes() {
                locations
                    .folders
                    .insert(uses.own().to_owned(), Folder::presumed(place.folder, None));
            }
        }
        locations
    }

    /// Writes the first record, unless there is one.
    pub(crate) async fn begin(dir: &DataDir, system: &System, store: &Store) -> Result<()> {
        if file(dir).exists() {
            return Ok(());
        }
        let (mut locations, present) = (Self::presumed(dir, system), Mounts::present()?);
        for (subject, points) in BACKUP_RECORD.get::<AtLastBackup>(store).await?.mounts {
            let folder = Place::of(dir, &subject).folder;
            for point in points.into_iter().filter(|point| present.at(point).is_none()) {
                if let Ok(rest) = point.strip_prefix(&folder)
                    && Folder::at(&point).is_some_and(|found| !found.has_data)
                {
                    let key = [subject.as_ref()].into_iter().chain(rest).collect();
                    locations.folders.insert(key, Folder::presumed(point.clone(), Some(point)));
                }
            }
        }
        locations.save(dir)
    }
}
