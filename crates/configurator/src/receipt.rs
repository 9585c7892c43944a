//! Remembering what a write led to, for APIs that do not show what they were sent.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::Context;
use serde_json::{Value, json};
use sha2::{Digest, Sha256};

use crate::{Result, atomic::deleted, write_atomically};

const FOLDER: &str = "receipts";

/// A hash of the fields last sent to one resource, and of how the app showed them afterwards.
pub(crate) struct Receipt(PathBuf);

impl Receipt {
    pub(crate) fn named(memory: &Path, name: &Value) -> Self {
        Self(memory.join(FOLDER).join(hash(name)))
    }

    pub(crate) fn discard_all(memory: &Path) -> Result<()> {
        let folder = memory.join(FOLDER);
        deleted(&folder, fs::remove_dir_all(&folder))
    }

    /// Whether sending `wanted` again would only lead to what is `shown` already.
    pub(crate) fn covers(&self, wanted: &Value, shown: &Value) -> bool {
        fs::read_to_string(&self.0).is_ok_and(|kept| kept == hash(&json!([wanted, shown])))
    }

    pub(crate) fn keep(&self, wanted: &Value, shown: &Value) -> Result<()> {
        write_atomically(&self.0, hash(&json!([wanted, shown])).as_bytes(), 0o600)
            .map(drop)
            .with_context(|| format!("cannot write {}", self.0.display()))
    }

    pub(crate) fn discard(&self) -> Result<()> {
        deleted(&self.0, fs::remove_file(&self.0))
    }
}

fn hash(value: &Value) -> String {
    hex::encode(Sha256::digest(value.to_string()))
}
