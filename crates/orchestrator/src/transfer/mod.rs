//! Runs that put data at risk: updates, restores, and rollbacks that bring data along.
//!
//! All of them pause the apps concerned, set the present data aside as a snapshot, put any other
//! data in its place, and only then start anything. If that fails, the snapshot goes back.
//!
//! A paused app is written as a stopped one, so no boot starts it on data that is half-way. Steps
//! that move data are taken [once](Recorder::once), and each can be cut short and taken again.

mod advance;
mod pause;
mod plan;
mod relink;
mod revert;
mod snapshots;

use std::{
    collections::{BTreeMap, BTreeSet},
    path::{Path, PathBuf},
};

use anyhow::{Result, ensure};
use bloud_backup::Backup;
use bloud_catalog::{AppName, system::System};
use bloud_store::Failure;
use jiff::Timestamp;
use serde::{Deserialize, Serialize};

pub(crate) use self::plan::Recovery;
use self::relink::Relink;
use crate::{
    Agent,
    agent::Present,
    bundle::Bundle,
    place::Place,
    recorder::Recorder,
    run::{Target, failed},
};

/// The data that a run moves.
#[derive(Serialize, Deserialize)]
pub(crate) struct Transfer {
    /// The name of its folders in each subject's work folder. Later ones sort after earlier ones.
    label: String,
    apps: BTreeMap<AppName, Source>,
    /// The backup of the folder that apps share.
    shared: Option<Backup>,
    /// The backup of accounts and settings.
    host: Option<Backup>,
    /// The apps that get another place for their data.
    relinks: BTreeMap<AppName, Relink>,
}

/// Where the data comes from that an app will start on.
#[derive(Serialize, Deserialize)]
enum Source {
    /// It keeps its own, of which the snapshot is a copy.
    Own,
    /// It is a provider, and gets a dump of all its own in an empty folder.
    Dump,
    Backup(Backup),
    /// A copy of the snapshot in this folder.
    Snapshot(PathBuf),
}

impl Transfer {
    fn new(apps: BTreeMap<AppName, Source>) -> Self {
        let label = Timestamp::now().strftime("%Y-%m-%dT%H-%M-%S%.3fZ").to_string();
        Self { label, apps, shared: None, host: None, relinks: BTreeMap::new() }
    }

    /// The apps whose data it sets aside.
    pub(crate) fn apps(&self) -> BTreeSet<AppName> {
        self.apps.keys().cloned().collect()
    }

    /// The providers that start on a new folder, which knows nothing of what they have lost.
    pub(crate) fn reloaded(&self) -> impl Iterator<Item = &AppName> {
        self.apps.iter().filter(|(_, source)| matches!(source, Source::Dump)).map(|(app, _)| app)
    }
}

/// A transfer that is under way, or is being undone.
pub(crate) struct Mover<'a> {
    agent: &'a Agent,
    recorder: &'a Recorder<'a>,
    transfer: &'a Transfer,
    target: &'a Target,
    present: &'a Present,
    before: System,
    after: System,
}

impl<'a> Mover<'a> {
    pub(crate) fn new(
        recorder: &'a Recorder<'a>,
        transfer: &'a Transfer,
        target: &'a Target,
        present: &'a Present,
    ) -> Result<Self, Failure> {
        let resolve = |wanted| System::resolve(wanted).map_err(failed);
        let (before, after) = (resolve(&present.wanted)?, resolve(&target.wanted)?);
        Ok(Self { agent: recorder.agent, recorder, transfer, target, present, before, after })
    }

    fn place(&self, subject: &str) -> Place {
        Place::of(&self.agent.lock.dir, subject)
    }

    /// The data that a subject had before the run.
    fn snapshot(&self, subject: &str) -> Bundle {
        Bundle(self.place(subject).work.join(&self.transfer.label))
    }

    /// The data that it is to get.
    fn incoming(&self, subject: &str) -> Bundle {
        Bundle(self.place(subject).scratch(&self.transfer.label))
    }

    /// Every subject that has a folder.
    fn subjects(&self) -> impl Iterator<Item = &str> {
        let shared = self.transfer.shared.iter().map(|backup| backup.subject.as_str());
        self.transfer.apps.keys().map(AppName::as_str).chain(shared)
    }

    /// Renames a subject's folder to `away`, and the files of `new` to its place.
    async fn swap(&self, subject: &str, new: &Bundle, away: &Path) -> Result<()> {
        ensure!(new.0.exists(), "{} is missing; see that its disk is mounted", new.0.display());
        let (folders, folder) = (self.agent.folders(), self.place(subject).folder);
        if !new.files().exists() {
            return Ok(());
        }
        if away.exists() {
            // Since the first rename, only generated files can have come here.
            folders.delete(&folder).await?;
        } else if folder.exists() {
            folders.rename(&folder, away).await?;
        }
        folders.rename(&new.files(), &folder).await
    }
}
