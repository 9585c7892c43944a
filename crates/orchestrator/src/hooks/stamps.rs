//! What hooks leave for the agent to read.
//!
//! Stamps lie in the unit's `RuntimeDirectory`, so systemd deletes them when the app stops, and
//! they can only ever describe the run that is under way.

use std::{fs, path::PathBuf};

use anyhow::{Context, Result};
use bloud_catalog::AppName;
use bloud_configurator::write_atomically;
use bloud_wiring::LinkFailure;

use crate::data_dir::if_present;

#[derive(Clone, Copy)]
pub(crate) enum Stamp {
    Started,
    Prepared,
    Configured,
    FailedLinks,
    /// It may be on a network that its unit does not name.
    Linked,
    /// The addresses that the app was started with, as the env file that its unit names.
    Lan,
    /// What a NixOS module had added to the unit when it started. The module sets it.
    Module,
}

/// The `RuntimeDirectory` of a container's unit.
pub(super) fn runtime_folder(container: &str) -> PathBuf {
    let usual = || format!("/run/user/{}", rustix::process::getuid().as_raw()).into();
    let runtime = PathBuf::from(std::env::var_os("XDG_RUNTIME_DIR").unwrap_or_else(usual));
    runtime.join("bloud").join(container)
}

/// Writes a file in a container's runtime folder, for the unit's next command to read.
pub(super) fn hand_to_unit(container: &str, file: &str, text: &str) -> Result<()> {
    let path = runtime_folder(container).join(file);
    let written = write_atomically(&path, text.as_bytes(), 0o600);
    written.map(drop).with_context(|| format!("cannot write {}", path.display()))
}

pub(crate) struct StampBook(PathBuf);

impl StampBook {
    pub(crate) fn of(app: &AppName) -> Self {
        Self(runtime_folder(app.as_str()))
    }

    fn path(&self, stamp: Stamp) -> PathBuf {
        self.0.join(match stamp {
            Stamp::Started => "started",
            Stamp::Prepared => "prepared",
            Stamp::Configured => "configured",
            Stamp::FailedLinks => "failed-links",
            Stamp::Linked => "linked",
            Stamp::Lan => "lan.env",
            Stamp::Module => "module",
        })
    }

    /// Beside the folder, because it is wanted most after the app has stopped.
    fn failure_path(&self) -> PathBuf {
        self.0.with_extension("failure")
    }

    pub(crate) fn get(&self, stamp: Stamp) -> Option<String> {
        fs::read_to_string(self.path(stamp)).ok()
    }

    /// Does nothing while the app does not run.
    pub(super) fn set(&self, stamp: Stamp, value: &str) -> Result<()> {
        if self.0.is_dir() {
            let path = self.path(stamp);
            write_atomically(&path, value.as_bytes(), 0o600)
                .with_context(|| format!("cannot write {}", path.display()))?;
        }
        Ok(())
    }

    pub(super) fn take(&self, stamp: Stamp) -> Result<Option<String>> {
        let value = self.get(stamp);
        if_present(fs::remove_file(self.path(stamp)))?;
        Ok(value)
    }

    pub(crate) fn failed_links(&self) -> Vec<LinkFailure> {
        let stamp = self.get(Stamp::FailedLinks);
        stamp.and_then(|json| serde_json::from_str(&json).ok()).unwrap_or_default()
    }

    pub(crate) fn failure(&self) -> Option<String> {
        fs::read_to_string(self.failure_path()).ok()
    }

    pub(crate) fn forget_failure(&self) {
        // At worst an old reason shows until the next start.
        drop(fs::remove_file(self.failure_path()));
    }

    /// Keeps the reason of a failure, and passes the outcome on.
    pub(super) fn note<T>(&self, outcome: Result<T>) -> Result<T> {
        if let Err(error) = &outcome {
            // The journal has the reason too.
            drop(write_atomically(&self.failure_path(), format!("{error:#}").as_bytes(), 0o600));
        }
        outcome
    }
}
