//! The disks that hold apps' data and images.

use std::{collections::BTreeSet, os::unix::fs::MetadataExt, path::PathBuf};

use anyhow::Result;
use bloud_catalog::system::System;

use super::{Finding, Patient};
use crate::{
    DataDir,
    data_dir::names_in,
    locations,
    space::{Level, Room, Size},
};

const CHECK: &str = "disk";

/// A disk, known by a folder that Bloud has on it.
pub(crate) struct Disk {
    folder: PathBuf,
    /// Its room, or why it cannot be reached.
    room: Result<Room>,
}

/// Each disk once: the data folder's, those that it links to, and that of the images.
pub(crate) async fn survey(dir: &DataDir, images: Option<PathBuf>) -> Result<Vec<Disk>> {
    let data = dir.path().to_owned();
    let survey = move || {
        let entries = names_in(&data)?.into_iter().filter(|name| !name.starts_with('.'));
        let entries: Vec<_> = entries.map(|name| data.join(name)).collect();
        let (mut disks, mut seen) = (Vec::new(), BTreeSet::new());
        for folder in [data].into_iter().chain(entries).chain(images) {
            // What is missing is for `locations` to tell.
            if folder.metadata().is_ok_and(|found| seen.insert(found.dev())) {
                let folder =
                    folder.read_link().ok().filter(|it| it.is_absolute()).unwrap_or(folder);
                disks.push(Disk { room: Room::of(&folder), folder });
            }
        }
        Ok(disks)
    };
    // A disk on the network can take long to answer.
    tokio::task::spawn_blocking(survey).await?
}

impl Disk {
    /// The id and the title of its alert, should it need one.
    pub(crate) fn headline(&self) -> (String, String) {
        let (state, title) = match self.room.as_ref().map(|room| room.level()) {
            Ok(Level::Full) => ("full", "A disk is full"),
            Ok(_) => ("filling", "A disk is filling up"),
            Err(_) => ("failing", "A disk does not answer"),
        };
        let place = bloud_nixgen::digest([&*self.folder.to_string_lossy()]);
        (format!("disk-{state}-{}", place.get(..8).unwrap_or_default()), title.to_owned())
    }

    pub(crate) fn finding(&self) -> Finding {
        let folder = self.folder.display();
        let room = match &self.room {
            Ok(room) => room,
            Err(error) => {
                let remedy = "see that it is connected, and look for errors with `sudo dmesg`";
                return Finding::failed(CHECK, format!("{error:#}"), remedy);
            }
        };
        let (available, total) = (Size(room.available), Size(room.total));
        let files = room.files.filter(|_| room.level_of_files() > Level::Roomy);
        let files = files.map(|(_, left)| format!(", but room for only {left} more files"));
        let message = format!(
            "the disk of {folder} has {available} free of {total}{}",
            files.unwrap_or_default()
        );
        let remedy = "delete old images with `bloud clean`, move an app's data to another disk \
                      with `bloud move`, or uninstall an app and delete its data";
        match room.level() {
            Level::Roomy => Finding::ok(CHECK, message),
            Level::Filling => Finding::warning(CHECK, message, remedy),
            Level::Full => Finding::failed(CHECK, message, remedy),
        }
    }
}

impl Patient<'_> {
    pub(super) async fn disks(&self) -> Vec<Finding> {
        let findings = async {
            let disks = survey(self.dir, self.runtime.disks().image_folder().await.ok()).await?;
            let missing = locations::alerts(self.dir, &System::resolve(self.wanted)?).await?;
            let missing =
                missing.into_iter().map(|it| Finding::failed(CHECK, it.message, it.remedy));
            anyhow::Ok(disks.iter().map(Disk::finding).chain(missing).collect())
        };
        match findings.await {
            Ok(findings) => findings,
            Err(error) => {
                let message = format!("cannot read {}: {error:#}", self.dir.path().display());
                vec![Finding::failed(CHECK, message, "run this as the user that runs Bloud")]
            }
        }
    }
}
