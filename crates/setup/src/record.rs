//! What setup was asked for, and which changes are its own to undo.

use std::{fs, path::Path};

use anyhow::{Context, Result, ensure};
use serde::{Deserialize, Serialize};

use crate::{account::UserName, system};

const FILE: &str = "/var/lib/bloud-setup/record.json";
const VERSION: u32 = 1;

#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct Record {
    pub(crate) version: u32,
    pub(crate) user: UserName,
    /// The dashboard's.
    pub(crate) port: u16,
    pub(crate) agent_port: u16,
    pub(crate) made_user: bool,
    pub(crate) enabled_lingering: bool,
    pub(crate) copied_program: bool,
    /// The first port that users could open, before that was lowered.
    pub(crate) ports_began_at: Option<u16>,
}

impl Record {
    pub(crate) fn new(user: UserName) -> Self {
        Self {
            version: VERSION,
            user,
            port: 80,
            agent_port: 3000,
            made_user: false,
            enabled_lingering: false,
            copied_program: false,
            ports_began_at: None,
        }
    }

    /// Whether an undo has something to take back.
    pub(crate) fn has_changes(&self) -> bool {
        self.enabled_lingering || self.copied_program || self.ports_began_at.is_some()
    }

    pub(crate) fn load() -> Result<Option<Self>> {
        let Some(text) = system::read(FILE)? else { return Ok(None) };
        let record: Self = serde_json::from_str(&text).with_context(|| {
            format!(
                "{FILE} is damaged; delete it, and run `bloud setup` with your --user and --port"
            )
        })?;
        ensure!(record.version == VERSION, "{FILE} is from a newer Bloud; use that one");
        Ok(Some(record))
    }

    pub(crate) fn save(&mut self, change: impl FnOnce(&mut Self)) -> Result<()> {
        change(self);
        system::write(FILE, &serde_json::to_vec_pretty(self)?, 0o644)
    }

    pub(crate) fn delete() -> Result<()> {
        system::remove(FILE)?;
        // It stays if someone has put a file of their own in it.
        Path::new(FILE).parent().map(fs::remove_dir);
        Ok(())
    }
}
