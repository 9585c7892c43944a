//! Backups as pairs of restic snapshots.

use std::{collections::BTreeSet, fs, io, path::Path, time::Duration};

use bloud_configurator::write_atomically;
use jiff::{Timestamp, tz::TimeZone};
use serde::{Deserialize, Serialize};
use tokio::process::Command;
use utoipa::ToSchema;

use crate::{
    Access, Error, Progress, Result, Retention,
    restic::{INCOMPLETE, finish, sync_disk_of},
};

/// The tags of the two kinds of snapshot. Any other snapshot is the owner's, and is left alone.
const STATE: &str = "bloud-state";
const FILES: &str = "bloud-files";

/// restic would try a server that does not answer for a quarter of an hour.
const PATIENCE: Duration = Duration::from_secs(45);

/// A repository that was seen to exist and to open.
#[derive(Debug, Clone)]
pub struct Repository(Access);

/// One subject as it was at one time.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[non_exhaustive]
pub struct Backup {
    /// The id of the restic snapshot of its state. Any unambiguous beginning of it will do.
    pub id: String,
    /// An app, `_host` for accounts and settings, or `_shared` for the folder that apps share.
    pub subject: String,
    /// When it was finished.
    pub time: Timestamp,
    /// The app's version.
    #[schema(required)]
    pub version: Option<String>,
    /// The bytes that it takes once restored.
    pub size: u64,
    /// The id of the restic snapshot of its files, if it has any.
    #[schema(required)]
    pub files: Option<String>,
    /// The machine that made it.
    pub machine: String,
}

/// Files that are saved, and will be deleted unless a backup names them.
#[derive(Debug, Clone, Deserialize)]
pub struct FilesId {
    #[serde(rename = "snapshot_id")]
    id: String,
    #[serde(rename = "total_bytes_processed")]
    size: u64,
}

/// What a backup is made of.
#[derive(Debug)]
pub struct NewBackup<'a> {
    /// What it is of. It has no comma.
    pub subject: &'a str,
    /// The subject's version. It has no comma.
    pub version: Option<String>,
    /// The folder with its state.
    pub state: &'a Path,
    /// The bytes in that folder.
    pub state_size: u64,
    /// Its files.
    pub files: Option<FilesId>,
}

/// What to make of a file that cannot be read.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Rigour {
    /// Nothing is writing, so it is an error.
    Strict,
    /// Files come and go meanwhile, so it is an error only if it still exists.
    Live,
    /// The folder is going to be read again, so it is left out.
    Preliminary,
}

#[derive(Deserialize)]
struct Snapshot {
    id: String,
    time: Timestamp,
    #[serde(default)]
    tags: Vec<String>,
}

impl Snapshot {
    fn value(&self, name: &str) -> Option<String> {
        self.tags
            .iter()
            .find_map(|tag| tag.strip_prefix(name)?.strip_prefix('='))
            .map(str::to_owned)
    }

    fn is(&self, kind: &str) -> bool {
        self.tags.iter().any(|tag| tag == kind)
    }

    fn backup(&self) -> Option<Backup> {
        Some(Backup {
            id: self.id.clone(),
            subject: self.value("subject").filter(|_| self.is(STATE))?,
            time: self.time,
            version: self.value("version"),
            size: self.value("size")?.parse().ok()?,
            files: self.value("files"),
            machine: self.value("machine")?,
        })
    }
}

impl Repository {
    /// Makes an empty repository. It fails if the target has one.
    pub async fn create(access: Access) -> Result<Self> {
        let target = access.target.clone();
        let late = || Error::Absent { target, reason: "it does not answer".to_owned() };
        tokio::time::timeout(PATIENCE, access.run(&["init"])).await.map_err(|_| late())??;
        let repository = Self(access);
        repository.flush().await?;
        Ok(repository)
    }

    /// Opens a repository, and lists its backups, newest first.
    pub async fn open(access: Access) -> Result<(Self, Vec<Backup>)> {
        let absent = |reason: &str| Error::Absent {
            target: access.target.clone(),
            reason: reason.to_owned(),
        };
        if access.target.folder().is_some_and(|folder| !folder.join("config").exists()) {
            return Err(absent("if it is on another disk, see that the disk is mounted"));
        }
        let command = access.command(&["snapshots", "--no-lock"])?;
        let listing = tokio::time::timeout(PATIENCE, finish("snapshots", command, &|_, _| {}));
        let outcome = listing.await.map_err(|_| absent("it does not answer"))??;
        // Only restic 0.17 and later tell these two by their status.
        if outcome.said.contains("wrong password or no key found") {
            return Err(Error::WrongKey(access.target));
        }
        if outcome.status != Some(0)
            && ["unable to open", "Is there a repository"]
                .iter()
                .any(|words| outcome.said.contains(words))
        {
            if let Ok(Some(reason)) = tokio::time::timeout(PATIENCE, access.ssh_failure()).await {
                return Err(Error::Unreachable { target: access.target, reason });
            }
            let reason = outcome.said.split("Is there a repository").next().unwrap_or_default();
            return Err(absent(reason.trim_end_matches([' ', ';'])));
        }
        let backups = backups(&snapshots(&outcome.success()?)?);
        Ok((Self(access), backups))
    }

    /// Saves a folder, but for the given paths in it. What the last save of it had costs little.
    pub async fn save_files(
        &self,
        folder: &Path,
        without: &[&str],
        rigour: Rigour,
        progress: Progress<'_>,
    ) -> Result<FilesId> {
        let (parent, name) = folder.parent().zip(folder.file_name()).ok_or_else(no_folder)?;
        let mut command = self.backup_command(FILES)?;
        for path in without {
            command.arg(format!("--exclude={}", literal(&folder.join(path).to_string_lossy())));
        }
        // By its name, so that the folder's own owner and mode are saved, and nothing above it.
        command.current_dir(parent).arg("--").arg(name);
        let save = async {
            let outcome = finish("backup", command, progress).await?;
            match (rigour, outcome.status) {
                (Rigour::Preliminary, Some(INCOMPLETE)) => Ok(outcome.output),
                (Rigour::Live, Some(INCOMPLETE)) if !outcome.has_skipped => Ok(outcome.output),
                _ => outcome.success(),
            }
        };
        summary(&self.writing(save).await?)
    }

    /// Saves a subject's state, and with that makes its backup.
    pub async fn save(&self, new: NewBackup<'_>, progress: Progress<'_>) -> Result<()> {
        let size = new.state_size + new.files.as_ref().map_or(0, |files| files.size);
        let tags = [
            Some(format!("subject={}", new.subject)),
            Some(format!("size={size}")),
            new.version.map(|version| format!("version={version}")),
            new.files.map(|files| format!("files={}", files.id)),
        ];
        // The files are new each time, and their times and inodes say nothing.
        let mut command = self.backup_command(STATE)?;
        command.arg("--force");
        command.args(tags.iter().flatten().map(|tag| format!("--tag={tag}")));
        command.current_dir(new.state).arg(".");
        self.writing(async { finish("backup", command, progress).await?.success() }).await.map(drop)
    }

    /// One text file of a backup's state.
    pub async fn read(&self, backup: &str, file: &str) -> Result<String> {
        self.0.run(&["dump", "--no-lock", backup, &format!("/{file}")]).await
    }

    /// Restores a snapshot into an empty folder: a backup's `id` gives what was in its state's
    /// folder, and its `files` give one folder. All of it is read from the target, not the cache.
    pub async fn fetch(&self, snapshot: &str, into: &Path, progress: Progress<'_>) -> Result<()> {
        let mut command = self.0.command(&["restore", "--no-lock", "--no-cache", snapshot])?;
        command.arg("--target").arg(into);
        finish("restore", command, progress).await?.success().map(drop)
    }

    /// Deletes the backups that have expired, and saved files that no backup names.
    ///
    /// Other machines' are left alone, but for the backups of the `predecessors` of this one.
    pub async fn prune(&self, retention: Retention, predecessors: &[String]) -> Result<()> {
        let listing =
            finish("snapshots", self.0.command(&["snapshots", "--no-lock"])?, &|_, _| {}).await?;
        // restic leaves out a snapshot that it cannot load, whose files would pass for strays.
        if ["could not load", "failed to load", "Ignoring"]
            .iter()
            .any(|words| listing.said.contains(words))
        {
            return Err(Error::Failed { command: "snapshots".to_owned(), said: listing.said });
        }
        let snapshots = snapshots(&listing.success()?)?;
        let (backups, machine) = (backups(&snapshots), &self.0.machine);
        let mut ours = backups.clone();
        ours.retain(|backup| backup.machine == *machine || predecessors.contains(&backup.machine));
        let expired = retention.expired(&ours, &TimeZone::system());
        let expired: BTreeSet<_> = expired.iter().map(|backup| backup.id.as_str()).collect();
        let staying = backups.iter().filter(|backup| !expired.contains(backup.id.as_str()));
        let named: Vec<_> = staying.filter_map(|backup| backup.files.as_deref()).collect();
        // restic 0.14 gives only the beginning of a new snapshot's id.
        let is_due = |one: &Snapshot| {
            let mut lapsed = ours.iter().filter_map(|backup| backup.files.as_deref());
            one.value("machine").as_ref() == Some(machine)
                || lapsed.any(|id| one.id.starts_with(id))
        };
        let is_stray = |one: &&Snapshot| {
            one.is(FILES) && is_due(one) && !named.iter().any(|id| one.id.starts_with(id))
        };
        let strays: Vec<_> = snapshots.iter().filter(is_stray).map(|one| one.id.as_str()).collect();

        // States go first, so that no backup is ever left without its files.
        let expired = Vec::from_iter(expired);
        for ids in [&expired, &strays].into_iter().filter(|ids| !ids.is_empty()) {
            self.writing(self.0.run(&[&["forget"], &ids[..]].concat())).await?;
        }
        if !expired.is_empty() {
            self.writing(self.0.run(&["prune"])).await?;
        }
        Ok(())
    }

    /// Under one host's name, so that restic finds the last snapshot whatever the machine is called.
    fn backup_command(&self, kind: &str) -> Result<Command> {
        let machine = format!("machine={}", self.0.machine);
        self.0.command(&["backup", "--host=bloud", "--tag", kind, "--tag", &machine])
    }

    /// Does work that locks the repository. A lock is broken only after work of ours that did not
    /// end well, and so may have left it: after a reboot, restic could not tell.
    async fn writing<T>(&self, work: impl Future<Output = Result<T>>) -> Result<T> {
        let (marker, target) = (self.0.home.join("writing"), self.0.target.to_string());
        if fs::read_to_string(&marker).is_ok_and(|written| written == target) {
            self.0.run(&["unlock", "--remove-all"]).await?;
        }
        write_atomically(&marker, target.as_bytes(), 0o600)?;
        let outcome = work.await;
        if outcome.is_ok() {
            self.flush().await?;
        }
        let was_locked_out =
            matches!(&outcome, Err(Error::Failed { said, .. }) if said.contains("lock"));
        if outcome.is_ok() || was_locked_out {
            fs::remove_file(marker)?;
        }
        outcome
    }

    /// Returns once a repository in a folder is on disk. restic syncs the files that it writes,
    /// but not the folders that it makes for them.
    async fn flush(&self) -> Result<()> {
        match self.0.target.folder() {
            Some(folder) => sync_disk_of(folder).await,
            None => Ok(()),
        }
    }
}

fn no_folder() -> io::Error {
    io::Error::new(io::ErrorKind::InvalidInput, "the root folder cannot be saved")
}

fn snapshots(output: &str) -> Result<Vec<Snapshot>> {
    Ok(serde_json::from_str::<Option<_>>(output)?.unwrap_or_default())
}

fn backups(snapshots: &[Snapshot]) -> Vec<Backup> {
    let mut backups: Vec<_> = snapshots.iter().filter_map(Snapshot::backup).collect();
    backups.sort_by_key(|backup| std::cmp::Reverse(backup.time));
    backups
}

fn summary(output: &str) -> Result<FilesId> {
    let summary = output.lines().rfind(|line| line.contains("\"snapshot_id\""));
    Ok(serde_json::from_str(summary.unwrap_or_default())?)
}

/// A pattern of `--exclude` that matches this path alone.
fn literal(path: &str) -> String {
    path.chars().flat_map(|c| r"*?[\".contains(c).then_some('\\').into_iter().chain([c])).collect()
}
