//! The files of one move, and the record of how far it has come.
//!
//! Every rename stays within one folder, since the folder itself may be a mapped user's. Each
//! method can be repeated, also after it was cut short.

use std::{
    fs::{self, File},
    os::unix::fs::symlink,
    path::{Path, PathBuf},
};

use anyhow::{Context, Result, ensure};
use bloud_catalog::AppName;
use serde::{Deserialize, Serialize};

use crate::{
    DataDir,
    data_dir::{if_present, names_in},
    disks::ensure_mounted,
    formats::MOVE,
};

/// Where an app's data is to go.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct Relocation {
    pub(super) app: AppName,
    /// The app's entry in the data folder: the data itself, or a link to it.
    pub(super) entry: PathBuf,
    /// The data's new place. It is `entry` for a move back into the data folder.
    pub(super) to: PathBuf,
    /// Where its snapshots have been kept. They serve only on the disk that has the data.
    pub(super) snapshots: PathBuf,
    /// Sets this move's files apart from any that another has left.
    token: String,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(super) enum Phase {
    /// The copy is not known to be whole.
    Copying,
    /// It is, and takes the place of the original.
    Switching,
    /// The app starts on the copy.
    Trying,
    /// It has, and the original is being deleted.
    Settled,
    /// The original takes its place again.
    Returning,
}

#[derive(Serialize, Deserialize)]
pub(super) struct Journal {
    pub(super) relocation: Relocation,
    pub(super) phase: Phase,
}

impl Journal {
    fn folder(dir: &DataDir) -> PathBuf {
        dir.agent().join("moves")
    }

    pub(super) fn read(dir: &DataDir, app: &str) -> Result<Option<Self>> {
        MOVE.load(&Self::folder(dir).join(app))
    }

    pub(super) fn all(dir: &DataDir) -> Result<Vec<Self>> {
        let apps = names_in(&Self::folder(dir))?.into_iter().filter(|name| !name.starts_with('.'));
        apps.filter_map(|app| Self::read(dir, &app).transpose()).collect()
    }
}

impl Relocation {
    pub(super) fn new(
        app: AppName,
        entry: PathBuf,
        to: PathBuf,
        snapshots: PathBuf,
    ) -> Result<Self> {
        let token = getrandom::u64().context("no random numbers")?;
        Ok(Self { app, entry, to, snapshots, token: format!("{token:016x}") })
    }

    fn beside(&self, path: &Path, role: &str) -> PathBuf {
        path.with_file_name(format!(".{}-{}-{role}", self.app, self.token))
    }

    /// The folder that the owner chose.
    pub(super) fn folder(&self) -> &Path {
        self.to.parent().unwrap_or(&self.to)
    }

    /// Where the data is before the switch.
    pub(super) fn source(&self) -> Result<PathBuf> {
        ensure_mounted(&self.entry)?;
        fs::canonicalize(&self.entry).with_context(|| format!("{} has no data", self.app))
    }

    /// The copy, until it is whole.
    pub(super) fn draft(&self) -> PathBuf {
        self.beside(&self.to, "new")
    }

    /// What `entry` was, once the copy has taken its place.
    pub(super) fn original(&self) -> PathBuf {
        self.beside(&self.entry, "old")
    }

    /// After a reboot, this tells the chosen disk from the empty folder that it was mounted on.
    fn flag(&self) -> PathBuf {
        self.beside(&self.to, "flag")
    }

    pub(super) fn phase(&self, dir: &DataDir) -> Result<Option<Phase>> {
        let journal = Journal::read(dir, self.app.as_str())?;
        ensure!(
            journal.as_ref().is_none_or(|journal| journal.relocation.token == self.token),
            "an earlier move of {} was never finished; `bloud clean` takes it back",
            self.app
        );
        Ok(journal.map(|journal| journal.phase))
    }

    pub(super) fn enter(&self, dir: &DataDir, phase: Phase) -> Result<()> {
        let path = Journal::folder(dir).join(self.app.as_str());
        MOVE.save(&path, &Journal { relocation: self.clone(), phase })
    }

    pub(super) fn begin(&self, dir: &DataDir) -> Result<()> {
        let flag = self.flag();
        // The chosen folder is never made: it may be gone with its disk.
        File::create(&flag).with_context(|| format!("cannot write {}", flag.display()))?;
        sync_beside(&flag)?;
        self.enter(dir, Phase::Copying)
    }

    pub(super) fn end(&self, dir: &DataDir) -> Result<()> {
        // The disk may be away, and an empty file is no reason to hold the app back.
        drop(fs::remove_file(self.flag()));
        let path = Journal::folder(dir).join(self.app.as_str());
        if_present(fs::remove_file(&path))?;
        sync_beside(&path)
    }

    pub(super) fn is_done(&self) -> bool {
        fs::canonicalize(&self.entry).is_ok_and(|place| place == self.to)
    }

    pub(super) fn ensure_mounted(&self) -> Result<()> {
        ensure!(self.flag().exists(), "the disk of {} is no longer mounted", self.to.display());
        Ok(())
    }

    /// Puts the copy in the original's place.
    pub(super) fn switch(&self) -> Result<()> {
        self.ensure_mounted()?;
        if !is_there(&self.original()) {
            rename(&self.entry, &self.original())?;
        }
        if is_there(&self.draft()) {
            rename(&self.draft(), &self.to)?;
        }
        if !is_there(&self.entry) {
            symlink(&self.to, &self.entry)
                .with_context(|| format!("cannot make {}", self.entry.display()))?;
        }
        sync_beside(&self.entry)
    }

    /// Undoes as much of [`switch`](Self::switch) as was done.
    pub(super) fn switch_back(&self) -> Result<()> {
        if !is_there(&self.original()) {
            return Ok(());
        }
        if self.flag().exists() && !is_there(&self.draft()) && is_there(&self.to) {
            rename(&self.to, &self.draft())?;
        }
        if self.entry.is_symlink() {
            fs::remove_file(&self.entry)?;
        }
        rename(&self.original(), &self.entry)
    }
}

pub(super) fn is_there(path: &Path) -> bool {
    path.symlink_metadata().is_ok()
}

fn rename(from: &Path, to: &Path) -> Result<()> {
    fs::rename(from, to)
        .with_context(|| format!("cannot rename {} to {}", from.display(), to.display()))?;
    sync_beside(to)
}

fn sync_beside(path: &Path) -> Result<()> {
    Ok(File::open(path.parent().unwrap_or(path))?.sync_all()?)
}
