//! Where and how Podman keeps images.
//!
//! Podman 4.3 with no `storage.conf`, as on Debian 12, chooses the driver `vfs`. That copies every
//! layer, and the whole image at each start of a container. Its first command records the choice
//! in its database, which from then on overrules the settings.

use std::{
    fs,
    path::{Path, PathBuf},
};

use anyhow::{Context, Result};
use bloud_configurator::write_atomically;
use serde::Deserialize;

use super::Podman;
use crate::folders;

const SYSTEM_SETTINGS: &str = "/etc/containers/storage.conf";

const OVERLAY: &str =
    "# Written by Bloud. Without it Podman would choose vfs, which copies every layer.
[storage]
driver = \"overlay\"
";

/// A part of `podman info`.
#[derive(Clone, Deserialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Storage {
    pub(super) graph_driver_name: String,
    pub(super) graph_root: PathBuf,
    /// The user's `storage.conf`, which need not exist.
    config_file: PathBuf,
}

impl Podman {
    pub(super) async fn storage(&self) -> Result<&Storage> {
        let ask = || async {
            let json = self.run(&["info", "--format={{json .Store}}"]).await?;
            serde_json::from_str(&json).context("cannot read what Podman says of its storage")
        };
        self.storage.get_or_try_init(ask).await
    }

    /// Changes from `vfs` to `overlay`, if nobody chose `vfs` and nothing is stored yet. It has to
    /// come before any other use of Podman. If it fails, apps still run, and the doctor names `vfs`.
    pub(crate) async fn choose_driver(self) {
        // Later versions choose `overlay` themselves.
        if self.release().await.is_ok_and(|release| release < (5, 0))
            && let Err(error) = self.leave_vfs().await
        {
            tracing::warn!("cannot choose Podman's storage driver: {error:#}");
        }
    }

    async fn leave_vfs(&self) -> Result<()> {
        let storage = self.storage().await?;
        let database = storage.graph_root.join("libpod/bolt_state.db");
        let is_chosen = storage.config_file.exists() || Path::new(SYSTEM_SETTINGS).exists();
        let is_unwanted = storage.graph_driver_name == "vfs" && !is_chosen && database.exists();
        if !is_unwanted || self.holds_anything().await? {
            return Ok(());
        }
        // Not every file system can bear an overlay.
        let trial = Scratch::new(self, &storage.graph_root, "overlay").await?;
        let outcome = trial.run(&["images"]).await;
        trial.delete().await?;
        outcome?;
        // In this order, a power cut leaves a store that is changed at the next start.
        fs::remove_file(&database)?;
        folders::sync(&storage.graph_root).await?;
        write_atomically(&storage.config_file, OVERLAY.as_bytes(), 0o644)?;
        tracing::info!("chose overlay for Podman, in {}", storage.config_file.display());
        Ok(())
    }

    async fn holds_anything(&self) -> Result<bool> {
        for listing in ["images --all", "ps --all --external", "volume ls", "pod ps"] {
            let words: Vec<_> = listing.split(' ').chain(["--quiet"]).collect();
            if !self.run(&words).await?.trim().is_empty() {
                return Ok(true);
            }
        }
        Ok(false)
    }
}

/// A second store, on the file system of the real one. There is one at a time.
pub(super) struct Scratch<'a> {
    podman: &'a Podman,
    pub(super) root: PathBuf,
    driver: &'a str,
    /// Podman takes no long path for this.
    run_root: tempfile::TempDir,
}

impl<'a> Scratch<'a> {
    pub(super) async fn new(podman: &'a Podman, store: &Path, driver: &'a str) -> Result<Self> {
        let run_root = tempfile::Builder::new().prefix("bloud-").tempdir_in("/tmp")?;
        let scratch = Self { podman, root: store.join("bloud-scratch"), driver, run_root };
        scratch.delete().await?;
        Ok(scratch)
    }

    pub(super) async fn run(&self, arguments: &[&str]) -> Result<String> {
        let options = [
            format!("--root={}", self.root.display()),
            format!("--runroot={}", self.run_root.path().display()),
            format!("--storage-driver={}", self.driver),
        ];
        let mut command = self.podman.command(&options.each_ref().map(String::as_str));
        command.args(arguments);
        super::finish(command, &[], &format!("podman {}", arguments.join(" "))).await
    }

    pub(super) async fn delete(&self) -> Result<()> {
        // The driver mounts its folder on itself, and a Podman that is killed leaves it so.
        let script = r#"umount --quiet -- "$1/overlay"; rm --recursive --force -- "$1""#;
        let root = self.root.to_string_lossy();
        self.podman.run(&["unshare", "sh", "-c", script, "delete", &root]).await.map(drop)
    }
}
