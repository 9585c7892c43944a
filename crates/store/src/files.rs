//! Tells whether a SQLite database's path still leads to the files that the store has open.
//!
//! SQLite goes on writing to a file that was deleted, replaced or mounted over, and reports
//! success. The next agent opens the path, and finds none of those writes.

use std::fs;
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use crate::copies::with_suffix;

/// What has happened to the files behind the store's back.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Loss {
    /// The path leads into another folder, or nowhere.
    Folder,
    /// The folder is there, but a file is missing from it or is another one.
    File,
    /// The file is the same, but another program has written to it.
    Contents,
}

impl Loss {
    pub(crate) fn reason(self) -> &'static str {
        match self {
            Self::Folder => "its folder was moved, deleted or mounted over while it was in use",
            Self::File => "it was deleted or replaced while it was in use",
            Self::Contents => "another program wrote over it while it was in use",
        }
    }
}

#[derive(Debug)]
pub(crate) struct Files {
    folder: Inode,
    database: Inode,
    /// The write-ahead log and its index.
    logs: [Inode; 2],
    /// The database's length and time as the store left it. Unknown while the store is writing.
    stamp: Option<(u64, SystemTime)>,
}

impl Files {
    /// Notes the files of a database that is open.
    pub(crate) fn of(database: &Path) -> std::io::Result<Self> {
        let (database, resolved) = (std::path::absolute(database)?, database.canonicalize()?);
        let mut files = Self {
            folder: Inode::at(database.parent().unwrap_or(&database).to_owned()),
            database: Inode::at(database),
            logs: ["-wal", "-shm"].map(|suffix| Inode::at(with_suffix(&resolved, suffix))),
            stamp: None,
        };
        files.end_change();
        Ok(files)
    }

    pub(crate) fn loss(&self) -> Option<Loss> {
        if !(self.database.is_in_place() && self.logs.iter().all(Inode::is_in_place)) {
            return Some(if self.folder.is_in_place() { Loss::File } else { Loss::Folder });
        }
        (self.stamp.is_some() && self.stamp != self.read_stamp()).then_some(Loss::Contents)
    }

    /// Comes before whatever may move pages from the log into the database, as any commit can.
    pub(crate) fn begin_change(&mut self) {
        self.stamp = None;
    }

    pub(crate) fn end_change(&mut self) {
        self.stamp = self.read_stamp();
    }

    fn read_stamp(&self) -> Option<(u64, SystemTime)> {
        let found = fs::metadata(&self.database.path).ok()?;
        Some((found.len(), found.modified().ok()?))
    }
}

/// A path, and the device and inode that it led to. No other file gets those of an open one.
#[derive(Debug)]
struct Inode {
    path: PathBuf,
    id: Option<(u64, u64)>,
}

impl Inode {
    fn at(path: PathBuf) -> Self {
        Self { id: identify(&path), path }
    }

    fn is_in_place(&self) -> bool {
        identify(&self.path) == self.id
    }
}

fn identify(path: &Path) -> Option<(u64, u64)> {
    fs::metadata(path).ok().map(|found| (found.dev(), found.ino()))
}
