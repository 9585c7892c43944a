//! A provider's note of where its server keeps a consumer's database.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::Context;

use crate::{Result, atomic::deleted, write_atomically};

const FOLDER: &str = "holdings";

/// The note for one database. The provider writes it once the database exists, and from then on
/// makes no other in its place. Bloud reads it to learn of a loss without asking the server.
///
/// It lies in the provider's folder, so that it goes wherever the server's files do.
#[doc(hidden)]
pub struct Holding {
    provider: PathBuf,
    note: PathBuf,
}

impl Holding {
    /// The note for `database`, in the folder of its `provider`. It need not exist.
    pub fn of(provider: &Path, database: &str) -> Self {
        let note = provider.join(FOLDER).join(database);
        Self { provider: provider.to_owned(), note }
    }

    /// Whether the provider has made the database before.
    pub fn is_noted(&self) -> bool {
        self.note.exists()
    }

    /// Where the database was, if it is gone although the server's other files are there.
    pub fn loss(&self) -> Option<PathBuf> {
        let place = self.provider.join(fs::read_to_string(&self.note).ok()?);
        (place.try_exists().is_ok_and(|exists| !exists) && place.parent()?.is_dir())
            .then_some(place)
    }

    /// Notes a path in the provider's folder that exists for as long as the database does.
    /// A database that the owner has put elsewhere gets no note.
    pub fn note(&self, place: &str) -> Result<()> {
        if !self.provider.join(place).exists() {
            return self.forget();
        }
        self.write(place)
    }

    /// Notes that the server has no database of that name, though its folder may still be there.
    pub fn note_absence(&self) -> Result<()> {
        match fs::read_to_string(&self.note) {
            Ok(place) if self.loss().is_none() => self.write(&format!("{place}.gone")),
            _ => Ok(()),
        }
    }

    fn write(&self, place: &str) -> Result<()> {
        let written = write_atomically(&self.note, place.as_bytes(), 0o600);
        written.map(drop).with_context(|| format!("cannot write {}", self.note.display()))
    }

    /// Lets the provider go on with the database of that name that it finds, or make a new one.
    pub fn forget(&self) -> Result<()> {
        deleted(&self.note, fs::remove_file(&self.note))
    }

    /// The same for all of a provider's databases.
    pub fn forget_all(provider: &Path) -> Result<()> {
        let folder = provider.join(FOLDER);
        deleted(&folder, fs::remove_dir_all(&folder))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_database_is_lost_only_if_it_was_noted_and_the_server_is_still_there() {
        let folder = tempfile::tempdir().unwrap();
        let (holding, place) = (Holding::of(folder.path(), "notes"), folder.path().join("base/7"));
        holding.note("base/7").unwrap();
        assert!(!holding.is_noted());

        fs::create_dir_all(&place).unwrap();
        holding.note("base/7").unwrap();
        assert_eq!((holding.is_noted(), holding.loss()), (true, None));
        holding.note_absence().unwrap();
        assert!(holding.loss().is_some());
        holding.note("base/7").unwrap();
        fs::remove_dir(&place).unwrap();
        assert_eq!(holding.loss(), Some(place));
        fs::remove_dir(folder.path().join("base")).unwrap();
        assert_eq!(holding.loss(), None);
    }
}
