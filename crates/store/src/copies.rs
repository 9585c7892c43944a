//! Copies of a SQLite file, and putting one back.
//!
//! They lie in `<file>.copies/`, and are numbered, since the clock of a small server can go back.

use std::fs::{self, DirBuilder, File};
use std::io;
use std::os::unix::fs::{DirBuilderExt, OpenOptionsExt};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicI64, Ordering};

use bloud_configurator::{rename_durably, write_atomically};
use jiff::Timestamp;
use serde::{Deserialize, Serialize};
use sqlx::{AnyConnection, Connection, Executor, query, query_scalar};

use crate::inspection::{Condition, condition};
use crate::open::file_url;
use crate::schema::History;
use crate::{Error, MIGRATIONS, Result, Store, runs};

/// How many copies of each kind are kept.
const KEPT: usize = 3;

/// Why a copy was made, as the end of its name.
pub(crate) const ROUTINE: &str = "routine.db";
pub(crate) const RESCUED: &str = "rescued.db";

/// The last time that a copy took the place of the database.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct Recovery {
    /// When it did.
    pub at: Timestamp,
    /// What was wrong with the database.
    pub reason: String,
    /// When the copy had been made.
    pub copied_at: Timestamp,
    /// The folder with what was left of the database.
    pub remains: PathBuf,
}

#[derive(Debug)]
pub(crate) struct Copies {
    database: PathBuf,
    folder: PathBuf,
    history: History,
    /// How many rows the store had changed when it last made one.
    changes: AtomicI64,
}

impl Store {
    /// Copies a SQLite database, unless nothing has changed since the last copy.
    ///
    /// It fails with [`Error::Damaged`] rather than copy damage, and also if the file is no longer
    /// at its path. Opening the file again mends that.
    pub async fn keep_copy(&self) -> Result<()> {
        let Some(copies) = &self.copies else { return Ok(()) };
        drop(self.turn().await?);
        let changes = query_scalar("SELECT total_changes()").fetch_one(&self.pool).await?;
        if copies.changes.load(Ordering::Relaxed) != changes {
            self.check().await?;
            let copy = async { copies.make(&mut *self.pool.acquire().await?, ROUTINE).await };
            self.turn().await?.change(copy).await?;
            copies.changes.store(changes, Ordering::Relaxed);
        }
        Ok(())
    }

    /// Reads a SQLite database from end to end, and fails with [`Error::Damaged`] if it is.
    pub async fn check(&self) -> Result<()> {
        let Some(copies) = &self.copies else { return Ok(()) };
        drop(self.turn().await?);
        match condition(&copies.database, self.history).await? {
            Condition::Sound | Condition::Newer(_) => Ok(()),
            Condition::Empty => Err(copies.damage(GONE)),
            Condition::Damaged(reason) => Err(copies.damage(reason)),
        }
    }

    /// Whether [`Store::sqlite`] would begin an empty database: there is no file, and no copy.
    pub fn is_lost(path: &Path) -> bool {
        let is_empty = match fs::metadata(path) {
            Ok(found) => found.len() == 0,
            Err(error) => error.kind() == io::ErrorKind::NotFound,
        };
        is_empty && Copies::of(path, History(MIGRATIONS)).list().is_ok_and(|all| all.is_empty())
    }

    /// The last time that a copy took the place of the database, if one ever has.
    pub fn recovery(&self) -> Option<Recovery> {
        serde_json::from_slice(&fs::read(self.copies.as_ref()?.report()).ok()?).ok()
    }
}

const GONE: &str = "the file is missing or empty";

impl Copies {
    pub(crate) fn of(database: &Path, history: History) -> Self {
        let (database, folder) = (database.to_owned(), with_suffix(database, ".copies"));
        Self { database, folder, history, changes: AtomicI64::new(-1) }
    }

    pub(crate) fn damage(&self, reason: impl Into<String>) -> Error {
        Error::Damaged { path: self.database.clone(), reason: reason.into() }
    }

    fn report(&self) -> PathBuf {
        self.folder.join("recovery.json")
    }

    /// Each copy with its number, newest first.
    pub(crate) fn list(&self) -> Result<Vec<(u64, PathBuf)>> {
        let entries = match fs::read_dir(&self.folder) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => return Ok(Vec::new()),
            entries => entries.map_err(self.failure())?,
        };
        let numbered = |entry: fs::DirEntry| {
            Some((entry.file_name().to_str()?.split_once('-')?.0.parse().ok()?, entry.path()))
        };
        let mut copies: Vec<_> = entries.flatten().filter_map(numbered).collect();
        copies.sort_by(|a, b| b.cmp(a));
        Ok(copies)
    }

    pub(crate) async fn make(&self, connection: &mut AnyConnection, kind: &str) -> Result<()> {
        let older = self.list()?;
        let number = older.first().map_or(0, |(number, _)| *number) + 1;
        let draft = self.draft().map_err(self.failure())?;
        let vacuum = query("VACUUM INTO $1").bind(draft.to_string_lossy().into_owned());
        if let Err(error) = vacuum.execute(&mut *connection).await {
            // On a full disk, half a copy would hold the last of the room.
            drop(fs::remove_file(&draft));
            return Err(Error::Copy(error));
        }
        rename_durably(&draft, &self.folder.join(format!("{number:06}-{kind}")))
            .map_err(self.failure())?;
        let alike = older.iter().filter(|(_, path)| path.to_string_lossy().ends_with(kind));
        for (_, path) in alike.skip(KEPT - 1) {
            fs::remove_file(path).map_err(self.failure())?;
        }
        // Damage to the log goes unseen, so nothing is left to the log alone for long.
        connection.execute("PRAGMA wal_checkpoint(PASSIVE)").await?;
        Ok(())
    }

    /// Puts the newest sound copy in the place of a database that is damaged, or is gone.
    pub(crate) async fn mend(&self) -> Result<()> {
        let copies = self.list()?;
        let reason = match condition(&self.database, self.history).await? {
            Condition::Newer(schema) => return Err(self.history.refusal(schema)),
            Condition::Sound => return Ok(()),
            Condition::Empty if copies.is_empty() => return Ok(()),
            Condition::Empty => GONE.to_owned(),
            Condition::Damaged(reason) => reason,
        };
        for (_, copy) in &copies {
            if matches!(condition(copy, self.history).await?, Condition::Sound) {
                return self.restore(copy, reason).await;
            }
        }
        Err(self.damage(format!("{reason}, and {} has no copy that serves", self.folder.display())))
    }

    /// If this is cut short, the database is still damaged or else is gone, and it is done again.
    async fn restore(&self, copy: &Path, reason: String) -> Result<()> {
        let draft = self.draft().map_err(self.failure())?;
        fs::copy(copy, &draft).map_err(self.failure())?;
        let url = file_url(&draft).map_err(self.failure())?;
        let mut connection = AnyConnection::connect(&url).await.map_err(Error::Open)?;
        runs::abandon_all(&mut connection).await?;
        connection.close().await?;

        let swap = || {
            let at = Timestamp::now();
            let remains = self.folder.join(format!("damaged-{}", at.as_millisecond()));
            fs::create_dir_all(&remains)?;
            let copied_at = fs::metadata(copy)?.modified()?.try_into().unwrap_or(at);
            let recovery = Recovery { at, reason, copied_at, remains };
            write_atomically(&self.report(), &serde_json::to_vec(&recovery)?, 0o600)?;
            // The log goes before the copy comes, or SQLite would apply the one to the other.
            for file in ["", "-wal", "-shm", "-journal"].map(|it| with_suffix(&self.database, it)) {
                if let Some(name) = file.file_name().filter(|_| file.exists()) {
                    fs::rename(&file, recovery.remains.join(name))?;
                }
            }
            rename_durably(&draft, &self.database)
        };
        swap().map_err(self.failure())
    }

    /// An empty, private file to write a database to.
    fn draft(&self) -> io::Result<PathBuf> {
        DirBuilder::new().recursive(true).mode(0o700).create(&self.folder)?;
        let draft = std::path::absolute(self.folder.join("draft.tmp"))?;
        // A crash may have left one, and SQLite would roll the new draft back with it.
        drop(fs::remove_file(with_suffix(&draft, "-journal")));
        File::options().create(true).write(true).truncate(true).mode(0o600).open(&draft)?;
        Ok(draft)
    }

    fn failure(&self) -> impl Fn(io::Error) -> Error {
        |source| Error::Copies { folder: self.folder.clone(), source }
    }
}

pub(crate) fn with_suffix(path: &Path, suffix: &str) -> PathBuf {
    let mut path = path.as_os_str().to_owned();
    path.push(suffix);
    path.into()
}
