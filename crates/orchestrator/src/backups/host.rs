//! The backup of the host itself: accounts, settings, catalogs, and the keys behind its address.

use std::{fs, path::PathBuf};

use anyhow::{Context, Result};
use bloud_backup::Backup;
use bloud_catalog::system::SecretName;
use bloud_configurator::write_atomically;
use bloud_store::Export;

use crate::{
    Agent,
    agent::Present,
    bundle::{Bundle, Manifest},
    data_dir::{create_private, names_in},
    formats::HOST_MANIFEST,
};

pub(super) const MANIFEST: &str = "host.json";
const ACCOUNTS: &str = "accounts.json";

impl Agent {
    pub(super) async fn describe_host(&self, bundle: &Bundle, present: &Present) -> Result<()> {
        let (folders, state) = (self.folders(), bundle.state());
        bundle.clear(&folders).await?;
        HOST_MANIFEST
            .save(&state.join(MANIFEST), &Manifest::new(&present.wanted, present.number))?;
        let accounts = serde_json::to_vec(&self.store.export().await?)?;
        write_atomically(&state.join(ACCOUNTS), &accounts, 0o600)?;
        let catalogs = ("catalogs", self.lock.dir.catalogs());
        for (name, live) in self.key_folders().into_iter().chain([catalogs]) {
            if live.exists() {
                folders.copy(&live, &state.join(name), &[]).await?;
            }
        }
        Ok(())
    }

    /// Adds the local authorities and DNS credentials, which the address needs before it is served.
    pub(crate) async fn install_keys(&self, bundle: &Bundle) -> Result<()> {
        // The running proxy has this machine's token.
        let token = SecretName::proxy_token();
        for (name, live) in self.key_folders() {
            let kept = bundle.state().join(name);
            create_private(&live)?;
            for entry in names_in(&kept)?.into_iter().filter(|entry| entry != token.name()) {
                let (from, to) = (kept.join(&entry), live.join(&entry));
                if from.is_dir() {
                    self.folders().copy(&from, &to, &[]).await?;
                } else {
                    write_atomically(&to, &fs::read(from)?, 0o600)?;
                }
            }
        }
        self.lock.dir.secrets().give_up_keys()
    }

    /// Replaces accounts, settings and catalogs. This is the last step of a restore.
    pub(crate) async fn install_accounts(&self, bundle: &Bundle, backup: &Backup) -> Result<()> {
        self.catalogs().adopt(&bundle.state().join("catalogs")).await?;
        self.succeed(&backup.machine)?;
        self.store.import(&accounts(bundle)?).await?;
        self.note_restored(backup).await?;
        if let Err(error) = self.set_timers().await {
            tracing::warn!("cannot set the timers: {error:#}");
        }
        Ok(())
    }

    /// Each with its name in a backup.
    fn key_folders(&self) -> [(&'static str, PathBuf); 2] {
        let dir = &self.lock.dir;
        let secrets = dir.secrets().folder(SecretName::proxy_token().app().as_str());
        [("authorities", dir.authorities()), ("secrets", secrets)]
    }
}

pub(super) fn accounts(bundle: &Bundle) -> Result<Export> {
    let accounts = fs::read(bundle.state().join(ACCOUNTS)).context("the backup has no accounts")?;
    serde_json::from_slice(&accounts).context("cannot read the backup's accounts")
}
