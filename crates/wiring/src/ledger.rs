//! What Bloud has put into an app for its providers.
//!
//! An entry is written before the thing is made, and struck out after it is gone. So whenever a
//! process dies, the next one knows what there may be to take back, and that all else is the owner's.

use std::{
    collections::BTreeSet,
    fs, io,
    path::{Path, PathBuf},
};

use anyhow::{Context, Result};
use bloud_catalog::{
    metadata::{FileFormat, FilePath, KeyPath},
    system::{ApiPlace, Link},
};
use bloud_configurator::write_atomically;
use serde::{Deserialize, Serialize};

pub(crate) struct Ledger {
    path: PathBuf,
    entries: Entries,
}

#[derive(Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Entries {
    /// The links that the configurator has been asked to make.
    pub(crate) links: BTreeSet<Link>,
    /// The objects of declared links, oldest first.
    pub(crate) objects: Vec<(Link, ApiPlace)>,
    pub(crate) keys: BTreeSet<LinkedKey>,
}

/// A key that was given a provider's value.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(crate) struct LinkedKey {
    pub(crate) file: FilePath,
    pub(crate) format: FileFormat,
    pub(crate) key: KeyPath,
    /// A hash of that value, which may be a secret.
    pub(crate) hash: String,
}

impl Ledger {
    pub(crate) fn open(memory: &Path) -> Result<Self> {
        let path = memory.join("links.json");
        let context = || format!("cannot read {}", path.display());
        let entries = match fs::read(&path) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => Entries::default(),
            bytes => serde_json::from_slice(&bytes.with_context(context)?).with_context(context)?,
        };
        Ok(Self { path, entries })
    }

    pub(crate) fn entries(&self) -> &Entries {
        &self.entries
    }

    /// Changes the entries, and stores them if they differ.
    pub(crate) fn change(&mut self, change: impl FnOnce(&mut Entries)) -> Result<()> {
        let mut entries = self.entries.clone();
        change(&mut entries);
        if entries != self.entries {
            write_atomically(&self.path, &serde_json::to_vec_pretty(&entries)?, 0o600)
                .with_context(|| format!("cannot write {}", self.path.display()))?;
            self.entries = entries;
        }
        Ok(())
    }
}
